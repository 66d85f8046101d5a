package io.sigsift.offload.dispatch;

import io.netty.channel.EventLoop;
import io.sigsift.Result;
import io.sigsift.Session;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Takes tickets on the event loop, and brings their verdicts back to it. The loop owns it. It
 * bounds nothing: whoever adds a ticket holds memory for it until its call.
 */
public final class Dispatcher implements AutoCloseable {
  private record Barrier(long batches, Runnable action) {}

  private final EventLoop loop;
  private final Workers workers;
  private final Runnable afterRound;
  private final Consumer<Throwable> onFault;
  private final Runnable round = this::round;
  private final List<Lane> touched = new ArrayList<>();
  private final Queue<Barrier> barriers = new ArrayDeque<>();
  private long lanes;
  private int unanswered;
  private boolean scheduled;
  private boolean watching;

  /** {@code afterRound} runs on the loop after each run of verdicts. */
  public Dispatcher(
      EventLoop loop,
      Session session,
      int threads,
      Runnable afterRound,
      Consumer<Throwable> onFault) {
    this.loop = loop;
    this.afterRound = afterRound;
    this.onFault = onFault;
    this.workers = new Workers(session, threads, this::wakeLoop, onFault);
  }

  public Lane newLane() {
    return new Lane(lanes++);
  }

  /** The tickets that have not had their call yet. */
  public int size() {
    return unanswered;
  }

  /** The workers get it once the loop has read from every channel that has something. */
  public void add(Lane lane, Ticket ticket) {
    if (lane.fresh.isEmpty()) {
      touched.add(lane);
    }
    lane.fresh.add(ticket);
    lane.unanswered.add(ticket);
    unanswered++;
    wake();
  }

  /** Asks for a round, even if there is no ticket. */
  public void wake() {
    if (!scheduled) {
      scheduled = true;
      loop.execute(round);
    }
  }

  /** Spares the work on those of a lane's tickets that no worker has begun. */
  public void cancel(Lane lane) {
    int count = workers.cancel(lane) + lane.fresh.size();
    lane.fresh.clear();
    touched.remove(lane);
    unanswered -= count;
    for (int i = 0; i < count; i++) {
      lane.unanswered.removeLast().cancelled();
    }
  }

  /** Runs an action once every ticket that a worker has begun by now has had its call. */
  public void afterRunning(Runnable action) {
    barriers.add(new Barrier(workers.batchesBegun(), action));
    wake();
  }

  @Override
  public void close() {
    workers.close();
  }

  private void wakeLoop() {
    try {
      loop.execute(round);
    } catch (RejectedExecutionException closed) {
      // The service has ended, and nobody waits for these verdicts.
    }
  }

  private void round() {
    try {
      // Whoever asks for a round while verdicts are delivered is served by the end of this one.
      scheduled = true;
      if (!touched.isEmpty()) {
        workers.add(touched);
        touched.clear();
      }
      workers.collect().forEach(this::deliver);
      while (!barriers.isEmpty() && workers.hasCollected(barriers.element().batches())) {
        barriers.remove().action().run();
      }
      watchForOverdue();
      scheduled = false;
      afterRound.run();
      if (!touched.isEmpty()) {
        wake();
      }
    } catch (RuntimeException | Error fault) {
      onFault.accept(fault);
    }
  }

  private void deliver(Batch batch) {
    for (int i = 0; i < batch.tickets.size(); i++) {
      batch.tickets.get(i).result = batch.results.get(i);
    }
    for (Batch.Part part : batch.parts) {
      Deque<Ticket> inOrder = part.lane().unanswered;
      for (Ticket first = inOrder.peek();
          first != null && first.result != null;
          first = inOrder.peek()) {
        Result result = first.result;
        first.result = null;
        inOrder.remove();
        unanswered--;
        first.judged(result);
      }
    }
  }

  /** No event marks the moment at which a batch becomes overdue. */
  private void watchForOverdue() {
    if (unanswered > 0 && !watching) {
      watching = true;
      loop.schedule(
          () -> {
            watching = false;
            workers.recruit();
            watchForOverdue();
          },
          Workers.OVERDUE_NANOS,
          TimeUnit.NANOSECONDS);
    }
  }
}
