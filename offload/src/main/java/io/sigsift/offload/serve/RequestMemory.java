package io.sigsift.offload.serve;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;

/**
 * The memory for all connections' unanswered requests. The loop owns it.
 *
 * <p>While less than half is taken, connections read ahead as they like. Past that each reads only
 * the request that it has begun, and first gets room for all of it. Those that find none wait in
 * line, unread, so their clients are pushed back. Half is thus always there for whole requests, and
 * only a client that stalls while others wait is ever cut off.
 */
final class RequestMemory {
  /** One who holds some. */
  interface Holder {
    /** Asks again for the room that it lacked. */
    void retry();
  }

  /** Bytes that count until the connection and every request that points into them has let go. */
  final class Buffer {
    final byte[] bytes;
    private int users = 1;

    private Buffer(int size) {
      bytes = new byte[size];
      count(size);
    }

    void retain() {
      users++;
    }

    void release() {
      if (--users == 0) {
        count(-bytes.length);
      }
    }
  }

  private final long budget;
  private final Executor loop;
  private final Set<Holder> line = new LinkedHashSet<>();
  private long taken;
  private boolean waking;

  RequestMemory(long budget, Executor loop) {
    this.budget = budget;
    this.loop = loop;
  }

  Buffer allocate(int size) {
    return new Buffer(size);
  }

  boolean isScarce() {
    return taken > budget / 2;
  }

  boolean hasLine() {
    return !line.isEmpty();
  }

  boolean isWaiting(Holder holder) {
    return line.contains(holder);
  }

  /** Whether the holder may take this much more now. If not, it joins the line. */
  boolean admits(Holder holder, long more) {
    boolean next = line.isEmpty() || line.iterator().next().equals(holder);
    if (next && taken + more <= budget) {
      return true;
    }
    line.add(holder);
    return false;
  }

  void leaveLine(Holder holder) {
    if (!line.isEmpty() && line.remove(holder)) {
      wakeLater();
    }
  }

  void count(long more) {
    taken += more;
    if (more < 0) {
      wakeLater();
    }
  }

  private void wakeLater() {
    if (!waking && !line.isEmpty()) {
      waking = true;
      loop.execute(this::wake);
    }
  }

  private void wake() {
    for (Holder tried = null; !line.isEmpty() && !line.iterator().next().equals(tried); ) {
      tried = line.iterator().next();
      tried.retry();
    }
    waking = false;
  }
}
