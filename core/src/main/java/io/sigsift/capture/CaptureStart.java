package io.sigsift.capture;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Origin;
import java.util.HashSet;
import java.util.Set;

/**
 * Tells which frames may carry the tail of a packet that began before the capture: the first
 * between two parties, within the capture's first second. Any later loss must be reported.
 */
final class CaptureStart {
  private static final long WINDOW_NANOS = 1_000_000_000L;
  private static final int MAX_PARTIES = 4096;

  private final Set<Long> seen = new HashSet<>();
  private long startNanos;
  private boolean open;

  void begin(long timeNanos) {
    seen.clear();
    startNanos = timeNanos;
    open = true;
  }

  /** A hash that collides only makes a tail count as a loss. */
  boolean isFirst(long parties, long timeNanos) {
    open = open && timeNanos - startNanos <= WINDOW_NANOS && seen.size() < MAX_PARTIES;
    return open && seen.add(parties);
  }

  boolean isFirst(Origin origin) {
    return open
        && isFirst(
            BigEndian.mix(origin.link + origin.source.hashCode()) + origin.destination.hashCode(),
            origin.timeNanos);
  }
}
