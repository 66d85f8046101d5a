package io.sigsift.jmh;

import java.io.IOException;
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

/** The library's batch call on the calling thread, against the command with one worker. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 3)
@Measurement(iterations = 7)
@Fork(1)
@State(Scope.Benchmark)
public class Batches {
  private static final int BATCH = 256;

  @Param({"conscrypt", "jdk", "simd"})
  public String engine;

  private Generated generated;

  /** The engines differ a hundredfold in speed, and each should take a second or two. */
  @Setup
  public void load() throws IOException {
    generated =
        Generated.of(
            "ndn:p256", engine.equals("jdk") ? 1500 : engine.equals("simd") ? 100_000 : 25_000);
  }

  /** Each side starts with an empty cache and no tables for keys. */
  @Benchmark
  public void againstTheCommand(Pair pair) throws Exception {
    Judging judging = new Judging(generated, generated.options().engine(engine));
    pair.measure(
        generated.packets(),
        () -> judging.inBatches(judging.open(), BATCH),
        generated.packets(),
        () -> generated.verify("--threads", "1", "--engine", engine));
  }
}
