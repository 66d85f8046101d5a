package io.sigsift.pipeline;

import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Packet;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;

/**
 * Holds back a live record whose key is missing, and all behind it, until the key comes or the wait
 * is over. It stands between the ordered stage and the replay rules, so both still see input order.
 */
final class WaitingRoom implements RecordSink {
  private static final int OVERHEAD_BYTES = 400;

  /** A larger packet is judged again after more certificates, so that junk pays for the hashing. */
  private static final int BYTES_PER_CERTIFICATE = 16 << 10;

  private record Held(Packet packet, long deadlineNanos) {}

  private final Deque<Held> held = new ArrayDeque<>();
  private final Judges judges;
  private final long waitNanos;
  private final RecordSink next;
  private final Coverage coverage;
  private long keysKnown;
  private long weight;

  WaitingRoom(Judges judges, Duration wait, RecordSink next, Coverage coverage) {
    this.judges = judges;
    this.waitNanos = TimeUnit.NANOSECONDS.convert(wait);
    this.next = next;
    this.coverage = coverage;
  }

  @Override
  public synchronized void accept(Packet packet) {
    if (held.isEmpty() && (!packet.awaitsKey || waitNanos == 0)) {
      next.accept(packet);
      return;
    }
    // Whoever has waited too long leaves before this packet's key can count.
    release(false, false);
    keysKnown = packet.keysKnown;
    held.add(new Held(packet.detachJudged(), System.nanoTime() + waitNanos));
    weight += OVERHEAD_BYTES + packet.to - packet.from;
    release(false, false);
  }

  @Override
  public synchronized void idle() {
    next.idle();
  }

  /** Lets out the records that are due, and returns the nanoseconds until the next one is. */
  synchronized long tick() {
    if (!held.isEmpty()) {
      release(false, true);
      next.idle();
    }
    return held.isEmpty() ? Long.MAX_VALUE : held.element().deadlineNanos() - System.nanoTime();
  }

  /** No key can come any more. */
  synchronized void close() {
    release(true, true);
  }

  private void release(boolean all, boolean paused) {
    while (!held.isEmpty()) {
      Packet packet = held.element().packet();
      boolean due = all || held.element().deadlineNanos() - System.nanoTime() <= 0;
      boolean crowded = weight > Limits.WAITING_BYTES;
      long patience = due || crowded || paused ? 0 : packet.to / BYTES_PER_CERTIFICATE;
      if (packet.awaitsKey && keysKnown - packet.keysKnown > patience) {
        packet.keysKnown = keysKnown;
        judges.judge(packet);
      }
      if (packet.awaitsKey && !due) {
        if (!crowded) {
          return;
        }
        coverage.uncheckedBecause(
            "too much traffic came while a key was awaited, so --key-wait was cut short");
      }
      held.remove();
      weight -= OVERHEAD_BYTES + packet.to;
      next.accept(packet);
    }
  }
}
