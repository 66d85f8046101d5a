package io.sigsift.cli.profile;

import java.io.IOException;
import java.time.Duration;

/**
 * How long a profile measures.
 *
 * @param rounds how often each engine is timed
 * @param runTime about the longest that one timed run takes
 */
public record Effort(int rounds, Duration runTime) {
  /** Repeating a small input for longer than this makes the JVM no warmer. */
  private static final Duration LONGEST_WARM_UP = Duration.ofSeconds(5);

  private static final int MOST_ROUNDS = 1000;
  private static final Duration LONGEST_RUN = Duration.ofDays(30);

  public Effort {
    if (rounds < 1 || rounds > MOST_ROUNDS) {
      throw new IllegalArgumentException("--rounds must be from 1 to " + MOST_ROUNDS);
    }
    if (runTime.toMillis() < 1 || runTime.compareTo(LONGEST_RUN) > 0) {
      throw new IllegalArgumentException("--run-time must be from 1ms to 30d");
    }
  }

  /** The time for one part of the profile that has no rounds. */
  Duration allRounds() {
    return runTime.multipliedBy(rounds);
  }

  /** Repeats some work for about the time of one run, and at least once. */
  void warmUp(Work work) throws IOException {
    long until = System.nanoTime() + Math.min(runTime.toNanos(), LONGEST_WARM_UP.toNanos());
    do {
      work.run();
    } while (System.nanoTime() - until < 0);
  }

  interface Work {
    void run() throws IOException;
  }
}
