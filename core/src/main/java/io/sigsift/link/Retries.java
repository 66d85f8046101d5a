package io.sigsift.link;

import io.sigsift.bytes.Bytes;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** The 802.11 data frames of the last second. One that is forgotten early is merely read twice. */
final class Retries {
  static final long WINDOW_NANOS = 1_000_000_000L;

  private static final int OVERHEAD_BYTES = 150;

  /** A body, under its transmitter and sequence number. */
  private record Sent(long number, Bytes body) implements Comparable<Sent> {
    @Override
    public int compareTo(Sent other) {
      return number != other.number
          ? Long.compare(number, other.number)
          : body.compareTo(other.body);
    }

    long weight() {
      return OVERHEAD_BYTES + (long) body.array().length;
    }
  }

  private record Seen(long timeNanos, long elapsedNanos) {}

  private final Map<Sent, Seen> recent = new LinkedHashMap<>();
  private long weight;

  /** Notes a frame, and says whether it is a retry of one with the same number and body. */
  boolean isRepeat(long number, boolean retry, byte[] bytes, int from, int to, Origin origin) {
    Sent sent = new Sent(number, Bytes.copyOf(bytes, from, to));
    Seen before = recent.remove(sent);
    weight += before == null ? sent.weight() : 0;
    recent.put(sent, new Seen(origin.timeNanos, origin.elapsedNanos));
    for (Iterator<Map.Entry<Sent, Seen>> oldestFirst = recent.entrySet().iterator();
        oldestFirst.hasNext();
        oldestFirst.remove()) {
      Map.Entry<Sent, Seen> oldest = oldestFirst.next();
      if (weight <= Limits.FRAGMENT_BYTES
          && origin.elapsedNanos - oldest.getValue().elapsedNanos() <= WINDOW_NANOS) {
        break;
      }
      weight -= oldest.getKey().weight();
    }
    return retry
        && before != null
        && Math.abs(origin.timeNanos - before.timeNanos()) <= WINDOW_NANOS;
  }

  void clear() {
    recent.clear();
    weight = 0;
  }
}
