package io.sigsift.offload.service;

import io.netty.channel.EventLoop;
import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Ring;
import io.sigsift.Session;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a ring from the event loop, and brings verdicts back to it in order. Sources take turns,
 * and little is in flight, so a flood from one delays the others by a bounded time and never blocks
 * the loop.
 */
public final class Dispatcher {
  /** The input that records and learnt certificates name. */
  private static final String INPUT = "live";

  private static final int BATCH = 64;
  private static final int BATCHES_PER_WORKER = 3;
  private static final int IN_FLIGHT_BYTES = 8 << 20;

  /**
   * A lone packet up to this size is judged on the loop, which saves it three changes of thread.
   */
  private static final int INLINE_BYTES = 16 << 10;

  /** One packet's way through. */
  public interface Ticket {
    int size();

    Packet packet();

    /** Called in order, perhaps on another thread. */
    void judged(Result result);

    /** Called in order, on the loop. */
    void complete();
  }

  /** Someone with packets to verify. */
  public interface Source {
    @Nullable Ticket poll();
  }

  private final EventLoop loop;
  private final Metrics metrics;
  private final Session session;
  private final Ring ring;
  private final int threads;
  private final Consumer<Throwable> onFault;
  private final Runnable afterRound;
  private final Set<Source> ready = new LinkedHashSet<>();
  private final Queue<Ticket> unjudged = new ConcurrentLinkedQueue<>();
  private final Queue<Ticket> inFlight = new ArrayDeque<>();
  private final Queue<Runnable> whenEmpty = new ArrayDeque<>();
  private long inFlightBytes;
  private boolean scheduled;

  /** {@code afterRound} runs on the loop after each run of completed tickets. */
  Dispatcher(
      EventLoop loop,
      Session session,
      int threads,
      Metrics metrics,
      Runnable afterRound,
      Consumer<Throwable> onFault) {
    this.loop = loop;
    this.session = session;
    this.threads = threads;
    this.metrics = metrics;
    this.afterRound = afterRound;
    this.onFault = onFault;
    this.ring = session.openRing(new Returns());
  }

  boolean isIdle() {
    return inFlight.isEmpty() && ready.isEmpty();
  }

  /** The source is asked once the loop has read from every channel that has something. */
  public void wake(Source source) {
    ready.add(source);
    if (!scheduled) {
      scheduled = true;
      loop.execute(() -> round(0));
    }
  }

  /**
   * Runs an action on the loop, at a moment when no ticket is in flight. Any thread may call it.
   */
  CompletableFuture<Void> whenEmpty(Runnable action) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    loop.execute(
        () -> {
          whenEmpty.add(
              () -> {
                action.run();
                done.complete(null);
              });
          round(0);
        });
    return done;
  }

  private void round(int judged) {
    try {
      scheduled = false;
      for (int i = 0; i < judged; i++) {
        inFlightBytes -= inFlight.element().size();
        inFlight.remove().complete();
      }
      while (inFlight.isEmpty() && !whenEmpty.isEmpty()) {
        whenEmpty.remove().run();
      }
      if (whenEmpty.isEmpty()) {
        feed();
      }
      metrics.queued.set(inFlight.size());
      afterRound.run();
    } catch (RuntimeException | Error fault) {
      onFault.accept(fault);
    }
  }

  /** Whatever stops it leaves tickets in flight, whose return starts the next round. */
  private void feed() {
    Ticket first = hasRoom() ? next() : null;
    Ticket second =
        first != null && inFlight.isEmpty() && first.size() <= INLINE_BYTES ? next() : first;
    if (first == null) {
      return;
    }
    if (second == null) {
      first.judged(session.verify(first.packet().from(INPUT)));
      first.complete();
      return;
    }
    int fed = 1;
    submit(first);
    for (Ticket ticket = second.equals(first) ? next() : second;
        ticket != null;
        ticket = hasRoom() ? next() : null) {
      // An idle worker gets a batch at once; busy ones get full batches.
      if (fed == BATCH || (inFlight.size() < threads)) {
        ring.flush();
        fed = 0;
      }
      submit(ticket);
      fed++;
    }
    ring.flush();
  }

  private boolean hasRoom() {
    return inFlight.isEmpty()
        || (inFlight.size() < BATCH * BATCHES_PER_WORKER * threads
            && inFlightBytes < IN_FLIGHT_BYTES
            && ring.hasRoom());
  }

  private void submit(Ticket ticket) {
    inFlight.add(ticket);
    inFlightBytes += ticket.size();
    unjudged.add(ticket);
    ring.queue(ticket.packet().from(INPUT));
  }

  private @Nullable Ticket next() {
    while (!ready.isEmpty()) {
      Source source = ready.iterator().next();
      ready.remove(source);
      Ticket ticket = source.poll();
      if (ticket != null) {
        ready.add(source);
        return ticket;
      }
    }
    return null;
  }

  /**
   * The ring's thread gives each ticket its result, and tells the loop of a run of them at once.
   */
  private final class Returns implements ResultSink {
    private int judged;

    @Override
    public void accept(Result result) {
      unjudged.remove().judged(result);
      judged++;
    }

    @Override
    public void idle() {
      int count = judged;
      judged = 0;
      if (count > 0 && !loop.isShuttingDown()) {
        loop.execute(() -> round(count));
      }
    }

    @Override
    public void failed(Throwable fault) {
      onFault.accept(fault);
    }
  }
}
