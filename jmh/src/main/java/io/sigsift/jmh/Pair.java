package io.sigsift.jmh;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * The rates of a subject and its baseline, taken back to back in each iteration so that a noisy
 * machine slows both alike. JMH reports the public fields beside the score.
 */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Pair {
  public double subjectPerSecond;
  public double baselinePerSecond;

  /** Something to time. */
  interface Work {
    void run() throws Exception;
  }

  void measure(int subjectCount, Work subject, int baselineCount, Work baseline) throws Exception {
    subjectPerSecond = rate(subjectCount, subject);
    baselinePerSecond = rate(baselineCount, baseline);
  }

  private static double rate(int count, Work work) throws Exception {
    // Neither side should pay for what the other, or an earlier run, left on the heap.
    System.gc();
    long start = System.nanoTime();
    work.run();
    return count * 1e9 / (double) (System.nanoTime() - start);
  }
}
