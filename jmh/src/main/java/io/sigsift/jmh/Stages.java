package io.sigsift.jmh;

import io.sigsift.ccnx.SignedObject;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.Hasher;
import io.sigsift.dsse.Envelope;
import io.sigsift.ledger.Coverage;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.Judges;
import io.sigsift.pipeline.Pipeline;
import io.sigsift.pipeline.Settings;
import io.sigsift.pipeline.WholePackets;
import io.sigsift.trust.Discovery;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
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
  private @Nullable Pipeline pipeline;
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
    NdnPacket ndn = new NdnPacket();
    SignedObject ccnx = new SignedObject();
    Hasher hasher = new Hasher();
    byte[] digest = new byte[Hash.MAX_LENGTH];
    work =
        switch (stage) {
          case "read pcap" -> reading(Files.readAllBytes(generated.file()));
          case "ring" -> ring(packets);
          case "decode NDN" ->
              each(packets, bytes -> Objects.hashCode(ndn.decode(bytes, 0, bytes.length)));
          case "decode CCNx leaf" ->
              each(
                  packets,
                  bytes ->
                      Objects.hashCode(ccnx.message.decode(bytes, 0, bytes.length))
                          + Objects.hashCode(ccnx.readSignature()));
          case "parse envelope" ->
              each(packets, bytes -> Envelope.parse(bytes, 0, bytes.length).payloadTo);
          case "hash" ->
              each(
                  packets,
                  bytes -> {
                    hasher.hash(Hash.SHA256, bytes, 0, bytes.length, digest, 0);
                    return digest[0];
                  });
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
    if (pipeline != null) {
      pipeline.close();
    }
  }

  private Pair.Work each(List<byte[]> packets, ToIntFunction<byte[]> step) {
    return () -> packets.forEach(bytes -> sum += step.applyAsInt(bytes));
  }

  private Pair.Work reading(byte[] capture) {
    WholePackets sink = (origin, format, bytes, from, to) -> sum += to - from;
    return () -> Formats.reader(sink, new Coverage()).read("", new ByteArrayInputStream(capture));
  }

  /** Packets that are already known to be damaged pass every stage with next to no work in any. */
  private Pair.Work ring(List<byte[]> packets) throws IOException {
    Configuration configuration = Configuration.load(new Settings());
    Pipeline ring =
        new Pipeline(
            configuration,
            new Formats(configuration, new Coverage(), Discovery.NONE),
            false,
            packet -> {});
    pipeline = ring;
    Origin origin = new Origin();
    return () -> {
      packets.forEach(
          bytes -> ring.damaged(origin, Damage.CUT_SHORT, Format.NDN, bytes, 0, bytes.length));
      ring.drain();
    };
  }

  /** A miss needs an empty cache, so that stage makes a new one for each pass. */
  private Pair.Work judging(Generated generated) throws IOException {
    Settings settings = generated.settings();

    settings.cache = !stage.contains("without");
    settings.policyFile = stage.contains("policy") ? Throughput.Rules.write(generated) : null;
    Judging judging = new Judging(generated, Format.NDN, settings);
    Judges warm = judging.newJudges();
    return () -> judging.judgeAll(stage.contains("miss") ? judging.newJudges() : warm);
  }
}
