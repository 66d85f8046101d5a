package io.sigsift.jmh;

import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/**
 * Offers packets at a fixed rate. Latency counts from when a packet was due, not from when it could
 * be sent, so a stall is charged to every packet that it delays: there is no coordinated omission.
 */
final class Schedule {
  final Histogram nanos = new Histogram(3);
  final int count;

  private final double intervalNanos;
  private final long startNanos = System.nanoTime();
  private int answered;

  /** Two seconds of load. */
  Schedule(double perSecond) {
    this.count = Generated.scaled((int) (2 * perSecond));
    this.intervalNanos = 1e9 / perSecond;
  }

  boolean isDue(int packet) {
    return System.nanoTime() >= due(packet);
  }

  void awaitDue(int packet) {
    while (!isDue(packet)) {
      LockSupport.parkNanos(due(packet) - System.nanoTime());
    }
  }

  /** Answers come in order, on one thread. */
  void answer() {
    nanos.recordValue(System.nanoTime() - due(answered++));
  }

  private long due(int packet) {
    return startNanos + (long) (packet * intervalNanos);
  }
}
