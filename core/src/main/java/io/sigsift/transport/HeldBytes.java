package io.sigsift.transport;

import io.sigsift.message.Origin;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** Bytes of a stream that cannot be cut yet, and the frames that brought them. */
final class HeldBytes {
  private static final byte[] NOTHING = {};
  private static final int ARRIVAL_BYTES = 150;

  /** The frame that brought the bytes before this offset of the stream. */
  private record Arrival(long end, Origin origin) {}

  byte[] bytes = NOTHING;
  int from;
  int to;

  private final Deque<Arrival> arrivals = new ArrayDeque<>(1);

  int length() {
    return to - from;
  }

  long weight() {
    return bytes.length + (long) ARRIVAL_BYTES * arrivals.size();
  }

  /** Adds bytes that end at this offset of the stream. */
  void append(Origin origin, byte[] more, int moreFrom, int moreTo, long end) {
    int count = moreTo - moreFrom;
    if (count == 0) {
      return;
    }
    if (count > bytes.length - to) {
      int length = length();
      bytes = Arrays.copyOfRange(bytes, from, from + Math.max(length + count, 2 * length));
      from = 0;
      to = length;
    }
    System.arraycopy(more, moreFrom, bytes, to, count);
    to += count;
    // Outside captures there is one origin for all.
    Arrival last = arrivals.peekLast();
    boolean same = last != null && last.origin().serial == origin.serial;
    arrivals.add(new Arrival(end, same ? arrivals.removeLast().origin() : origin.copy()));
  }

  /** Lets go of the bytes before an index, which is this offset of the stream. */
  void dropBefore(int index, long offset) {
    from = index;
    while (!arrivals.isEmpty() && arrivals.element().end() <= offset) {
      arrivals.remove();
    }
    if (from == to) {
      bytes = NOTHING;
      from = 0;
      to = 0;
    }
  }

  /** The frame that completed the bytes from {@code start} to {@code end} of the stream. */
  Origin originOf(long start, long end) {
    while (arrivals.size() > 1 && arrivals.element().end() <= start) {
      arrivals.remove();
    }
    for (Arrival arrival : arrivals) {
      if (arrival.end() >= end) {
        return arrival.origin();
      }
    }
    return arrivals.getLast().origin();
  }

  long firstSerial() {
    return arrivals.isEmpty() ? Long.MAX_VALUE : arrivals.element().origin().serial;
  }
}
