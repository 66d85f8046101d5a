package io.sigsift.capture;

import io.sigsift.message.Origin;

/**
 * How long a capture has run, for timeouts. Frames' own times may step, or come from two clocks in
 * turn; this follows the latest of them, and never goes back.
 */
final class CaptureClock {
  /** An earlier clock that goes on alone for this long has taken over. */
  private static final long TAKEOVER_NANOS = 1_000_000_000L;

  /** Longer than every timeout, and short enough that the sum cannot overflow. */
  private static final long LONGEST_STEP_NANOS = 120_000_000_000L;

  private long elapsedNanos;
  private long latestNanos = Origin.NO_TIME;
  private long behindSinceNanos = Origin.NO_TIME;

  /** The clock was set, so that no time passes between the last frame and this time. */
  void step(long nowNanos) {
    latestNanos = nowNanos;
    behindSinceNanos = Origin.NO_TIME;
  }

  /** Takes a frame's time, and returns the time that has passed since the first. */
  long advance(long nowNanos) {
    if (nowNanos == Origin.NO_TIME) {
      return elapsedNanos;
    }
    if (nowNanos >= latestNanos) {
      pass(latestNanos == Origin.NO_TIME ? nowNanos : latestNanos, nowNanos);
    } else if (behindSinceNanos == Origin.NO_TIME || nowNanos < behindSinceNanos) {
      behindSinceNanos = nowNanos;
    } else if (nowNanos - behindSinceNanos >= TAKEOVER_NANOS) {
      pass(behindSinceNanos, nowNanos);
    }
    return elapsedNanos;
  }

  private void pass(long fromNanos, long nowNanos) {
    long step = nowNanos - fromNanos;
    elapsedNanos += step < 0 ? LONGEST_STEP_NANOS : Math.min(step, LONGEST_STEP_NANOS);
    step(nowNanos);
  }
}
