package io.sigsift.pipeline;

import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import com.lmax.disruptor.dsl.Disruptor;
import com.lmax.disruptor.dsl.ProducerType;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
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
public final class Pipeline implements PacketSink, AutoCloseable {
  /** Live input must not queue for long. A file has a deep ring, so that threads seldom switch. */
  private static final int LIVE_SLOTS_PER_WORKER = 8;

  private static final int FILE_SLOTS_PER_WORKER = 32;
  private static final int MAX_SLOTS = 256;

  /** The bytes of oversized packets that may be in the ring together. */
  private static final int OVERSIZED_BYTES = 16 << 20;

  /** The feeder was interrupted, and the packets in the ring got no records. */
  static final class Interrupted extends RuntimeException {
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
  private final Configuration configuration;
  private final Formats formats;
  private final boolean live;
  private final RecordSink sink;

  /** While the workers have a backlog, they wake the ordered stage once in this many batches. */
  private final int batchesPerWaking;

  private @Nullable Batch filling;
  private long sequence = -1;
  private long clockMillis;
  private long oversized;

  /** The batch that the feeder waits to see leave the ring. */
  private volatile long awaited;

  /** Starts the threads. With {@code live}, keys are learnt as they pass and count from then on. */
  public Pipeline(Configuration configuration, Formats formats, boolean live, RecordSink sink) {
    this.configuration = configuration;
    this.formats = formats;
    this.live = live;
    this.sink = sink;
    this.clockMillis = configuration.clockMillis();
    int perWorker = live ? LIVE_SLOTS_PER_WORKER : FILE_SLOTS_PER_WORKER;
    int slots = Math.min(MAX_SLOTS, Integer.highestOneBit(perWorker * configuration.threads()));
    batchesPerWaking = live ? 1 : slots / 4;
    disruptor = new Disruptor<>(Batch::new, slots, this::newThread, ProducerType.SINGLE, waits);
    Worker[] workers = new Worker[configuration.threads()];
    Arrays.setAll(workers, i -> new Worker(formats.newJudges()));
    disruptor.handleEventsWith(workers).then(new OrderedStage());
    ring = disruptor.start();
  }

  @Override
  public void packet(Origin origin, Format format, byte[] bytes, int from, int to) {
    add(origin, format, bytes, from, to, false, null);
  }

  @Override
  public void nack(Origin origin, byte[] bytes, int from, int to) {
    add(origin, Format.NDN, bytes, from, to, true, null);
  }

  @Override
  public void damaged(Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
    add(origin, format, bytes, from, from + Math.min(to - from, Batch.ARENA_BYTES), false, damage);
  }

  /** Whether one more packet of at most a slot's size can be added without waiting. */
  public boolean hasRoom() {
    return ring.hasAvailableCapacity(2);
  }

  /** Publishes a partial batch; call it before waiting for input. */
  public void flush() {
    if (filling != null) {
      filling = null;
      ring.publish(sequence);
    }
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
      sequence = ring.next();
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

  private void add(
      Origin origin,
      Format format,
      byte[] bytes,
      int from,
      int to,
      boolean nack,
      @Nullable Damage damage) {
    int length = to - from;
    if (filling != null && !filling.hasRoomFor(length)) {
      flush();
    }
    Batch batch = filling != null ? filling : nextBatch();
    Packet packet;
    if (length <= Batch.ARENA_BYTES) {
      packet = batch.add(origin, format, bytes, from, to);
    } else if (length < OVERSIZED_BYTES) {
      packet = batch.addInPlace(origin, format, Arrays.copyOfRange(bytes, from, to), 0, length);
    } else {
      // Only lent, but the ring is drained below before the bytes go back.
      packet = batch.addInPlace(origin, format, bytes, from, to);
    }
    packet.nack = nack;
    packet.damage = damage;
    packet.clockMillis =
        origin.clockNanos == Origin.NO_TIME
            ? clockMillis
            : Math.floorDiv(origin.clockNanos, 1_000_000);
    if (live && !nack && damage == null) {
      formats.learn(packet.input, packet.frame, format, bytes, from, to);
    }
    packet.keysKnown = live ? formats.learnt() : Long.MAX_VALUE;
    if (length > Batch.ARENA_BYTES) {
      flush();
      oversized += length;
      if (oversized >= OVERSIZED_BYTES) {
        oversized = 0;
        drain();
      }
    }
  }

  private Batch nextBatch() {
    if (!ring.hasAvailableCapacity(1)) {
      // Waking for every free slot would cost a switch of threads for every batch.
      awaitLeaving(sequence - ring.getBufferSize() / 2);
    }
    throwAnyFault();
    clockMillis = live ? configuration.clockMillis() : clockMillis;
    sequence = ring.next();
    filling = ring.get(sequence);
    return filling;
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

  private void throwAnyFault() {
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
    private final Judges judges;

    Worker(Judges judges) {
      this.judges = judges;
    }

    @Override
    void process(Batch batch, boolean last) {
      if (batch.claimed.compareAndSet(false, true)) {
        batch.prefetch();
        judges.judge(batch.packets, batch.count);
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
      for (int i = 0; i < batch.count; i++) {
        sink.accept(batch.packets[i]);
      }
      batch.clear();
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
