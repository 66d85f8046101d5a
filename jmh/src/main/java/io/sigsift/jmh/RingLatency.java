package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verdict;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.Pipeline;
import io.sigsift.pipeline.RecordSink;
import io.sigsift.pipeline.Settings;
import io.sigsift.trust.Discovery;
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

  private Configuration configuration;
  private List<byte[]> packets;

  @Setup
  public void load() throws IOException {
    Generated generated = Generated.of("ndn:p256", 512);
    Settings settings = generated.settings();
    settings.cache = false;
    configuration = Configuration.load(settings);
    packets = generated.messages();
  }

  @Benchmark
  public void atOfferedLoad(Percentiles percentiles) {
    AtomicReference<Schedule> current = new AtomicReference<>();
    RecordSink sink =
        packet -> {
          if (packet.verdict != Verdict.VALID) {
            throw new IllegalStateException("a good packet was " + packet.verdict.code());
          }
          requireNonNull(current.get()).answer();
        };
    try (Pipeline pipeline =
        new Pipeline(
            configuration,
            new Formats(configuration, new Coverage(), Discovery.NONE),
            true,
            sink)) {
      Origin origin = new Origin();
      Schedule schedule = new Schedule(perSecond);
      current.set(schedule);
      for (int i = 0; i < schedule.count; i++) {
        if (!schedule.isDue(i)) {
          pipeline.flush();
          schedule.awaitDue(i);
        }
        byte[] packet = packets.get(i % packets.size());
        pipeline.packet(origin, Format.NDN, packet, 0, packet.length);
      }
      pipeline.drain();
      percentiles.report(schedule.nanos, perSecond);
    }
  }
}
