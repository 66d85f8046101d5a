package io.sigsift.jmh;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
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
import org.openjdk.jmh.annotations.Warmup;

/**
 * The mean cost of a 1,024-byte CCNx object under RSA-2048, by the size of its Merkle tree or
 * manifest.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(1)
@State(Scope.Thread)
public class Merkle {
  private static final int OBJECTS = 16_384;

  @Param({"cached", "uncached"})
  public String cache;

  @Param({"1", "2", "8", "32", "128", "1024"})
  public int leaves;

  @Param({"ccnx", "ccnx1"})
  public String format;

  private Judging judging;

  @Setup
  public void generate() throws IOException {
    Generated generated = Generated.of(format + ":rsa2048 size=1024 tree=" + leaves, OBJECTS);
    judging = new Judging(generated, generated.options().cache(cache.equals("cached")));
  }

  /** Each call starts with empty caches, so that every root is verified once in it. */
  @Benchmark
  @OperationsPerInvocation(OBJECTS)
  public void perObject() {
    judging.oneByOne(judging.open());
  }
}
