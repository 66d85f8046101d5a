package io.sigsift.jmh;

import io.sigsift.Verdict;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time from one packet's bytes to its verdict, on the calling thread and with no cache. */
@BenchmarkMode(Mode.SampleTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 2, time = 1)
@Fork(1)
public class Latency {
  private static final int PACKETS = 512;

  /** Every format and signature type, on the default engine. */
  @State(Scope.Thread)
  public static class Algorithms {
    @Param({
      "ndn:digest",
      "ndn:hmac",
      "ndn:rsa2048",
      "ndn:p256",
      "ndn:p384",
      "ndn:p521",
      "ndn:ed25519",
      "interest:p256",
      "ccnx:rsa2048",
      "ccnx1:digest",
      "ccnx1:hmac",
      "ccnx1:rsa2048",
      "ccnx1:p384",
      "dsse:p256"
    })
    public String workload;

    PacketLoop loop;

    @Setup
    public void load() throws IOException {
      loop = new PacketLoop(Generated.of(workload, PACKETS), "conscrypt", false);
    }
  }

  /** Content sizes on each engine. */
  @State(Scope.Thread)
  public static class Sizes {
    @Param({"conscrypt", "jdk", "simd"})
    public String engine;

    @Param({
      "ndn:p256 size=100",
      "ndn:p256 size=8000",
      "ndn:p384 size=100",
      "ndn:ed25519 size=100",
      "ndn:rsa2048 size=100",
      "ndn:rsa2048 size=8000"
    })
    public String workload;

    PacketLoop loop;

    @Setup
    public void load() throws IOException {
      loop = new PacketLoop(Generated.of(workload, PACKETS), engine, false);
    }
  }

  @Benchmark
  public Verdict byEngineAndSize(Sizes state) {
    return state.loop.verifyNext();
  }

  @Benchmark
  public Verdict byAlgorithm(Algorithms state) {
    return state.loop.verifyNext();
  }
}
