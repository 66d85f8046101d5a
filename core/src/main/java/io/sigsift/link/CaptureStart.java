package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.message.Origin;

/**
 * Tells which frames may carry the tail of a packet that began before the capture: the first
 * between two parties, within the capture's first second. Any later loss must be reported.
 */
final class CaptureStart {
  private static final long WINDOW_NANOS = 1_000_000_000L;
  private static final int MAX_PARTIES = 4096;

  /** Hashes with their lowest bit set, in open addressing; the table is never over half full. */
  private long[] seen = {};

  private int count;
  private long startNanos;
  private boolean open;

  void begin(long timeNanos) {
    seen = new long[2 * MAX_PARTIES];
    count = 0;
    startNanos = timeNanos;
    open = true;
  }

  /** A hash that collides only makes a tail count as a loss. */
  boolean isFirst(long parties, Origin origin) {
    open = open && origin.timeNanos - startNanos <= WINDOW_NANOS && count < MAX_PARTIES;
    return open
        && add(BigEndian.mix(BigEndian.mix(origin.link + origin.captureInterface) + parties) | 1);
  }

  boolean isFirst(Origin origin) {
    return open
        && isFirst(BigEndian.mix(origin.source.hashCode()) + origin.destination.hashCode(), origin);
  }

  private boolean add(long hash) {
    int slot = (int) (hash >>> 32) & (seen.length - 1);
    while (seen[slot] != 0 && seen[slot] != hash) {
      slot = (slot + 1) & (seen.length - 1);
    }
    if (seen[slot] == hash) {
      return false;
    }
    seen[slot] = hash;
    count++;
    return true;
  }
}
