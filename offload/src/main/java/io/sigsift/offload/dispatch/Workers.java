package io.sigsift.offload.dispatch;

import io.netty.util.concurrent.DefaultThreadFactory;
import io.sigsift.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Verifies the lanes' tickets on threads that fetch their own batches. One ring for all would give
 * verdicts in one order, and so let the slowest packet set everyone's pace.
 *
 * <ul>
 *   <li><b>Fair in time.</b> The lane that has been served the least goes next (start-time fair
 *       queueing). One that was idle has saved nothing up.
 *   <li><b>Short turns.</b> A batch is sized to take about a millisecond, by what the lane's last
 *       packets took, and two while no other lane waits.
 *   <li><b>No waiting behind a costly packet.</b> A batch that is overdue gives up its place to a
 *       spare thread, which serves only lanes that have none running.
 *   <li><b>Batches of several lanes</b> fill the engine when each has little. Only plain packets of
 *       cheap lanes join one.
 *   <li><b>Certificates count in order.</b> A lane is out of the line while one of its batches is
 *       taken in, and may then be verified on several threads at once.
 * </ul>
 */
final class Workers {
  static final long OVERDUE_NANOS = 5_000_000;

  private static final long BATCH_NANOS = 1_000_000;

  /** Less work than this takes longer to hand to another thread than to do. */
  private static final long TRIFLE_NANOS = 150_000;

  /** The library judges more than this in several steps, before it has taken all in. */
  private static final int BATCH_TICKETS = 256;

  private static final int BATCH_BYTES = 180 << 10;

  /** A lane with no more tickets than this shares its batch. */
  private static final int FEW_TICKETS = 8;

  private static final int SPARE_THREADS = 8;

  private final ExecutorService pool =
      Executors.newCachedThreadPool(new DefaultThreadFactory("sigsift-worker", true));
  private final Session session;
  private final int threads;
  private final Runnable whenReturned;
  private final Consumer<Throwable> onFault;

  private final NavigableSet<Lane> line = new TreeSet<>();

  /** The oldest comes first. */
  private final List<Batch> running = new ArrayList<>();

  private List<Batch> returned = new ArrayList<>();
  private long clockNanos;
  private long batches;
  private int waitingTickets;
  private boolean recruiting;

  /** {@code whenReturned} runs on a worker, when there is something to {@link #collect}. */
  Workers(Session session, int threads, Runnable whenReturned, Consumer<Throwable> onFault) {
    this.session = session;
    this.threads = threads;
    this.whenReturned = whenReturned;
    this.onFault = onFault;
  }

  /** Takes the lanes' fresh tickets. If they are a trifle, the calling thread verifies them. */
  void add(List<Lane> lanes) {
    Batch trifle = enlist(lanes);
    if (trifle != null) {
      verify(trifle);
      synchronized (this) {
        finish(trifle);
        recruit();
      }
    }
  }

  synchronized List<Batch> collect() {
    if (returned.isEmpty()) {
      return List.of();
    }
    List<Batch> all = returned;
    returned = new ArrayList<>();
    return all;
  }

  /** Takes back the tickets that no worker has, and says how many they are. */
  synchronized int cancel(Lane lane) {
    int count = lane.waiting.size();
    line.remove(lane);
    lane.waiting.clear();
    waitingTickets -= count;
    return count;
  }

  synchronized long batchesBegun() {
    return batches;
  }

  /** Whether the first so many batches have all been collected. */
  synchronized boolean hasCollected(long count) {
    return Stream.concat(running.stream(), returned.stream())
        .allMatch(batch -> batch.number > count);
  }

  /** Starts a thread if there is a lane and a place for it, as when a batch has become overdue. */
  synchronized void recruit() {
    if (!recruiting && !pool.isShutdown() && nextLane() != null) {
      recruiting = true;
      pool.execute(this::work);
    }
  }

  synchronized void close() {
    pool.shutdown();
  }

  private synchronized @Nullable Batch enlist(List<Lane> lanes) {
    boolean alone = running.isEmpty() && waitingTickets == 0;
    long nanos = 0;
    for (Lane lane : lanes) {
      lane.waiting.addAll(lane.fresh);
      waitingTickets += lane.fresh.size();
      nanos += lane.fresh.size() * lane.ticketNanos;
      lane.fresh.clear();
      alone = alone && canShare(lane);
      queue(lane);
    }
    if (alone && (waitingTickets == 1 || nanos <= TRIFLE_NANOS)) {
      return nextBatch(1);
    }
    recruit();
    return null;
  }

  private void work() {
    try {
      Batch batch = after(null);
      while (batch != null) {
        verify(batch);
        batch = after(batch);
      }
    } catch (RuntimeException | Error fault) {
      onFault.accept(fault);
    }
  }

  /** A worker's next batch, if there is one. */
  private @Nullable Batch after(@Nullable Batch done) {
    boolean news = false;
    Batch next;
    synchronized (this) {
      if (done == null) {
        recruiting = false;
      } else {
        news = returned.isEmpty();
        finish(done);
      }
      next = pool.isShutdown() ? null : nextBatch(Math.max(1, threads - running.size()));
      recruit();
    }
    if (news) {
      whenReturned.run();
    }

    return next;
  }

  private void verify(Batch batch) {
    batch.results = session.verifyAll(batch.packets, () -> takenIn(batch));
  }

  private synchronized void takenIn(Batch batch) {
    for (Batch.Part part : batch.parts) {
      part.lane().takingIn = false;
      queue(part.lane());
    }
    recruit();
  }

  private void finish(Batch batch) {
    long took = System.nanoTime() - batch.startNanos;
    long each = Math.max(1, took / batch.tickets.size());
    for (Batch.Part part : batch.parts) {
      Lane lane = part.lane();
      line.remove(lane);
      lane.runningBatches--;
      lane.servedNanos += each * part.tickets() - part.chargedNanos();
      lane.ticketNanos = (lane.ticketNanos + each) / 2;
      // Who made a shared batch slow shows when each has had one alone.
      lane.cheap = each < BATCH_NANOS && (batch.parts.size() == 1 || took < OVERDUE_NANOS);
      queue(lane);
    }
    running.remove(batch);
    returned.add(batch);
  }

  private void queue(Lane lane) {
    if (!lane.takingIn && !lane.waiting.isEmpty() && !line.contains(lane)) {
      lane.servedNanos = Math.max(lane.servedNanos, clockNanos);
      line.add(lane);
    }
  }

  /** The first lane that may start a batch now. */
  private @Nullable Lane nextLane() {
    if (line.isEmpty() || running.size() < threads) {
      return line.isEmpty() ? null : line.first();
    }
    // All but the newest few must be overdue.
    Batch last = running.get(running.size() - threads);
    if (running.size() >= threads + SPARE_THREADS
        || System.nanoTime() - last.startNanos < OVERDUE_NANOS) {
      return null;
    }
    return line.stream().filter(lane -> lane.runningBatches == 0).findFirst().orElse(null);
  }

  /** It leaves their part of the work to the other free places. */
  private @Nullable Batch nextBatch(int places) {
    Lane lane = nextLane();
    if (lane == null) {
      return null;
    }
    int most = Math.min(BATCH_TICKETS, (waitingTickets + places - 1) / places);
    Batch batch = new Batch(++batches);
    clockNanos = Math.max(clockNanos, lane.servedNanos);
    boolean shared = canShare(lane);
    do {
      fill(batch, lane, most);
      lane = line.isEmpty() ? null : line.first();
    } while (shared && lane != null && canShare(lane) && hasRoom(batch, lane, most));
    running.add(batch);
    return batch;
  }

  private void fill(Batch batch, Lane lane, int most) {
    line.remove(lane);
    int taken = 0;
    do {
      batch.add(lane.waiting.remove());
      batch.expectedNanos += lane.ticketNanos;
      taken++;
    } while (lane.cheap && !lane.waiting.isEmpty() && hasRoom(batch, lane, most));
    waitingTickets -= taken;
    lane.servedNanos += taken * lane.ticketNanos;
    lane.takingIn = true;
    lane.runningBatches++;
    batch.parts.add(new Batch.Part(lane, taken, taken * lane.ticketNanos));
  }

  private boolean hasRoom(Batch batch, Lane lane, int most) {
    return batch.expectedNanos < (line.isEmpty() ? 2 * BATCH_NANOS : BATCH_NANOS)
        && batch.tickets.size() < (batch.expectedNanos < TRIFLE_NANOS / 2 ? BATCH_TICKETS : most)
        && batch.bytes + lane.waiting.element().packet.length() <= BATCH_BYTES;
  }

  private static boolean canShare(Lane lane) {
    if (!lane.cheap || lane.waiting.size() > FEW_TICKETS) {
      return false;
    }
    for (Ticket ticket : lane.waiting) {
      if (!ticket.plain) {
        return false;
      }
    }
    return true;
  }
}
