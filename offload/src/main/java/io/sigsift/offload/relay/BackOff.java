package io.sigsift.offload.relay;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/**
 * The pauses between tries to connect. They double, and vary so that two guards fall out of step.
 */
final class BackOff {
  private static final long FIRST_MILLIS = 100;
  private static final long LONGEST_MILLIS = 5000;

  private long nextMillis = FIRST_MILLIS;

  long nextMillis() {
    long pause = nextMillis;
    nextMillis = Math.min(LONGEST_MILLIS, 2 * pause);
    return pause - ThreadLocalRandom.current().nextLong(pause / 4);
  }

  /**
   * One that ends at once earns nothing, or a party that hangs up would be called without pause.
   */
  void connectionLasted(long nanos) {
    if (TimeUnit.NANOSECONDS.toMillis(nanos) >= LONGEST_MILLIS) {
      nextMillis = FIRST_MILLIS;
    }
  }
}
