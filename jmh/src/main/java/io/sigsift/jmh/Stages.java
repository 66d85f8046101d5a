package io.sigsift.jmh;

import io.sigsift.Packet;
import io.sigsift.Reason;
import io.sigsift.Ring;
import io.sigsift.Session;
import io.sigsift.Verifier;
import io.sigsift.jmh.stage.Reading;
import io.sigsift.jmh.stage.Steps;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Each stage of a 1,100-byte P-256 packet's way, alone. With {@code -prof gc} it shows their
 * allocation.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 2, time = 1)
@Fork(1)
@State(Scope.Thread)
public class Stages {
  private static final int PACKETS = 32_768;

  @Param({
    "read pcap",
    "ring",
    "decode NDN",
    "decode CCNx leaf",
    "parse envelope",
    "hash",
    "judge on a cache hit",
    "the same with a 20-rule policy",
    "judge on a cache miss",
    "judge without cache"
  })
  public String stage;

  private Pair.Work work;
  private @Nullable Session ringSession;
  private long sum;

  @Setup
  public void prepare() throws IOException {
    Generated generated =
        Generated.of(
            stage.contains("CCNx")
                ? "ccnx:rsa2048 tree=128"
                : stage.contains("envelope") ? "dsse:ed25519" : "ndn:p256",
            PACKETS);
    List<byte[]> packets = generated.ownPackets();
    work =
        switch (stage) {
          case "read pcap" -> reading(Files.readAllBytes(generated.file()));
          case "ring" -> ring(packets);
          case "decode NDN" -> each(packets, Steps.decodeNdn());
          case "decode CCNx leaf" -> each(packets, Steps.decodeCcnx());
          case "parse envelope" -> each(packets, Steps.parseEnvelope());
          case "hash" -> each(packets, Steps.hash());
          default -> judging(generated);
        };
  }

  @Benchmark
  @OperationsPerInvocation(PACKETS)
  public long perPacket() throws Exception {
    work.run();
    return sum;
  }

  @TearDown
  public void close() {
    if (ringSession != null) {
      ringSession.close();
    }
  }

  private Pair.Work each(List<byte[]> packets, ToIntFunction<byte[]> step) {
    return () -> packets.forEach(bytes -> sum += step.applyAsInt(bytes));
  }

  private Pair.Work reading(byte[] capture) {
    return () -> Reading.bytes(capture, (bytes, from, to) -> sum += to - from);
  }

  /** Packets that are already known to be damaged pass every stage with next to no work in any. */
  private Pair.Work ring(List<byte[]> packets) throws IOException {
    ringSession = Verifier.builder().build().open();
    ringSession.keepPackets(result -> false);
    Ring ring = ringSession.openRing(result -> {});
    List<Packet> damaged =
        packets.stream().map(bytes -> Packet.of(bytes).damaged(Reason.CUT_SHORT)).toList();
    return () -> {
      damaged.forEach(ring::queue);
      ring.drain();
    };
  }

  /** A miss needs an empty cache, so that stage makes a new one for each pass. */
  private Pair.Work judging(Generated generated) throws IOException {
    Verifier.Builder options = generated.options().cache(!stage.contains("without"));
    if (stage.contains("policy")) {
      options.policy(Throughput.Rules.write(generated));
    }
    Judging judging = new Judging(generated, options);
    Session warm = judging.open();
    return () -> judging.oneByOne(stage.contains("miss") ? judging.open() : warm);
  }
}
