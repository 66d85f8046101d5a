package io.sigsift.jmh;

import org.HdrHistogram.Histogram;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The latencies under one offered load. JMH reports the public fields beside the score. */
@State(Scope.Thread)
@AuxCounters(AuxCounters.Type.EVENTS)
public class Percentiles {
  public double medianMicros;
  public double p99Micros;
  public double p999Micros;
  public double offeredPerSecond;

  void report(Histogram nanos, double perSecond) {
    medianMicros = (double) nanos.getValueAtPercentile(50) / 1e3;
    p99Micros = (double) nanos.getValueAtPercentile(99) / 1e3;
    p999Micros = (double) nanos.getValueAtPercentile(99.9) / 1e3;
    offeredPerSecond = perSecond;
  }
}
