package io.sigsift.jmh;

import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * The peak memory of a subject and its baseline. JMH reports the public fields beside the score.
 */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Footprint {
  public double subjectMegabytes;
  public double baselineMegabytes;
}
