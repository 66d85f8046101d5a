package io.sigsift.pipeline;

import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.dsl.Disruptor;
import com.lmax.disruptor.dsl.ProducerType;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The Disruptor ring with its workers and ordered stage. One thread at a time may feed it.
 *
 * <p>Every worker sees every batch and the first to claim one judges it, so a slow batch holds up
 * no other worker. After a fault the stages pass batches on untouched: the ring keeps turning, and
 * the feeder gets the fault from its next call. An interrupt of the feeder is such a fault.
 */
public final class Pipeline extends Intake implements AutoCloseable {
  /** Live input must not queue for long. A file has a deep ring, so that threads seldom switch. */
  private static final int LIVE_SLOTS_PER_WORKER = 8;

  private static final int FILE_SLOTS_PER_WORKER = 32;
  private static final int MAX_SLOTS = 256;

  /** The bytes of oversized packets that may be in the ring together. */
  private static final int OVERSIZED_BYTES = 16 << 20;

  /** The feeder was interrupted, and the packets in the ring got no records. */
  public static final class Interrupted extends RuntimeException {
    Interrupted() {
      super("interrupted");
    }
  }

  private final ParkingWaitStrategy waits = new ParkingWaitStrategy();
  private final Doorbell freed = new Doorbell();
  private final List<Thread> threads = new ArrayList<>();
  private final AtomicReference<@Nullable Throwable> fault = new AtomicReference<>();
  private final Disruptor<Batch> disruptor;
  private final RingBuffer<Batch> ring;

  private final RecordSink sink;

  /** While the workers have a backlog, they wake the ordered stage once in this many batches. */
  private final int batchesPerWaking;

  private long sequence = -1;

  private long oversized;

  /** The batch that the feeder waits to see leave the ring. */
  private volatile long awaited;

  /** Starts the threads. With {@code live}, keys are learnt as they pass and count from then on. */
  public Pipeline(Knowledge knowledge, boolean live, RecordSink sink) {
    super(knowledge, live);
    this.sink = sink;
    Worker[] workers = new Worker[knowledge.configuration().run().threads()];
    Arrays.setAll(workers, i -> new Worker());
    int perWorker = live ? LIVE_SLOTS_PER_WORKER : FILE_SLOTS_PER_WORKER;
    int slots = Math.min(MAX_SLOTS, Integer.highestOneBit(perWorker * workers.length));
    batchesPerWaking = live ? 1 : slots / 4;
    disruptor = new Disruptor<>(Batch::new, slots, this::newThread, ProducerType.SINGLE, waits);
    disruptor.handleEventsWith(workers).then(new OrderedStage());
    ring = disruptor.start();
  }

  /** Whether one more packet of at most a slot's size can be added without waiting. */
  public boolean hasRoom() {
    return ring.hasAvailableCapacity(2);
  }

  /** Whether the calling thread is one of the ring's own, which must never wait for it. */
  public boolean ownsCurrentThread() {
    return threads.contains(Thread.currentThread());
  }

  /** Returns when every packet so far has reached the sink, or throws what a stage threw. */
  public void drain() {
    awaitEmptyRing();
    throwAnyFault();
  }

  /** Lets the packets in the ring through, then ends the threads. */
  @Override
  public void close() {
    // Halting misses a thread that has not started, so a last batch must pass them all.
    if (sequence < 0) {
      sequence = claim();
      ring.publish(sequence);
    }
    awaitEmptyRing();
    disruptor.halt();
    waits.signalOrderedStage();
    try {
      for (Thread thread : threads) {
        thread.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  Message place(
      Batch batch,
      Origin origin,
      Tag tag,
      @Nullable Damage damage,
      byte[] bytes,
      int from,
      int to) {
    int length = to - from;
    if (length <= Batch.ARENA_BYTES) {
      return batch.copyIn(origin, tag, damage, bytes, from, to);
    }
    // The largest are only lent, but the ring is drained before their bytes go back.
    return length < OVERSIZED_BYTES
        ? batch.borrow(origin, tag, damage, Arrays.copyOfRange(bytes, from, to), 0, length)
        : batch.borrow(origin, tag, damage, bytes, from, to);
  }

  @Override
  void afterOversized(int length) {
    oversized += length;
    if (oversized >= OVERSIZED_BYTES) {
      oversized = 0;
      drain();
    }
  }

  @Override
  Batch nextBatch() {
    if (!ring.hasAvailableCapacity(1)) {
      // Waking for every free slot would cost a switch of threads for every batch.
      awaitLeaving(sequence - ring.getBufferSize() / 2);
    }
    throwAnyFault();
    sequence = claim();
    return ring.get(sequence);
  }

  @Override
  void publish(Batch batch) {
    ring.publish(sequence);
  }

  /**
   * Feeders may take turns under a lock, which {@code next()} asserts against. There is always
   * room.
   */
  private long claim() {
    try {
      return ring.tryNext();
    } catch (InsufficientCapacityException e) {
      throw new IllegalStateException("the ring is full", e);
    }
  }

  private void awaitEmptyRing() {
    flush();
    awaitLeaving(sequence);
  }

  private void awaitLeaving(long batch) {
    awaited = batch;
    freed.await(() -> ring.getMinimumGatingSequence() >= batch, this::abandon);
  }

  private void abandon() {
    fail(new Interrupted());
  }

  private void fail(Throwable thrown) {
    if (fault.compareAndSet(null, thrown)) {
      sink.failed(thrown);
    }
  }

  public boolean hasFailed() {
    return fault.get() != null;
  }

  /** Throws what a stage threw, or {@link Interrupted} if the calling thread is. */
  public void throwAnyFault() {
    if (Thread.currentThread().isInterrupted()) {
      abandon();
    }
    Throwable thrown = fault.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown != null) {
      throw thrown instanceof RuntimeException unchecked
          ? unchecked
          : new IllegalStateException(thrown);
    }
  }

  private Thread newThread(Runnable stage) {
    Thread thread = new Thread(stage, "sigsift-" + threads.size());
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }

  /** A handler that publishes its progress after every batch, and that no fault can end. */
  private abstract class Stage implements EventHandler<Batch> {
    private Sequence progress = new Sequence();

    @Override
    public void setSequenceCallback(Sequence callback) {
      progress = callback;
    }

    @Override
    public void onEvent(Batch batch, long sequence, boolean last) {
      try {
        if (fault.get() == null) {
          process(batch, last);
        }
      } catch (Throwable thrown) {
        fail(thrown);
      }
      progress.setVolatile(sequence);
      announce(sequence);
    }

    abstract void process(Batch batch, boolean last);

    abstract void announce(long sequence);
  }

  private final class Worker extends Stage {
    private final BatchJudge judge = new BatchJudge();

    @Override
    void process(Batch batch, boolean last) {
      if (batch.claimed.compareAndSet(false, true)) {
        batch.prefetch();
        judge.judge(batch);
      }
    }

    @Override
    void announce(long sequence) {
      if (sequence % batchesPerWaking == 0 || sequence >= ring.getCursor()) {
        waits.signalOrderedStage();
      }
    }
  }

  private final class OrderedStage extends Stage {

    @Override
    void process(Batch batch, boolean last) {
      batch.handTo(sink);
      if (last) {
        sink.idle();
      }
    }

    @Override
    void announce(long sequence) {
      if (sequence >= awaited) {
        freed.ring();
      }
    }
  }
}
