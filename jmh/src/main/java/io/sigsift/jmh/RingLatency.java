package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.Packet;
import io.sigsift.ResultSink;
import io.sigsift.Ring;
import io.sigsift.Session;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The time from a P-256 packet's arrival to its record, through the ring, at fixed offered loads.
 */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 2)
@Measurement(iterations = 3)
@Fork(1)
@State(Scope.Benchmark)
public class RingLatency {
  @Param({"1000", "5000", "10000", "15000"})
  public int perSecond;

  private Judging judging;

  @Setup
  public void load() throws IOException {
    Generated generated = Generated.of("ndn:p256", 512);
    judging = new Judging(generated, generated.options().cache(false));
  }

  @Benchmark
  public void atOfferedLoad(Percentiles percentiles) {
    AtomicReference<Schedule> current = new AtomicReference<>();
    List<Packet> packets = judging.packets();
    ResultSink sink =
        result -> {
          Judging.requireGood(result);
          requireNonNull(current.get()).answer();
        };
    try (Session session = judging.open();
        Ring ring = session.openRing(sink)) {
      Schedule schedule = new Schedule(perSecond);
      current.set(schedule);
      for (int i = 0; i < schedule.count; i++) {
        if (!schedule.isDue(i)) {
          ring.flush();
          schedule.awaitDue(i);
        }
        ring.queue(packets.get(i % packets.size()));
      }
      ring.drain();
      percentiles.report(schedule.nanos, perSecond);
    }
  }
}
