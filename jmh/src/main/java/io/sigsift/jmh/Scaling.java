package io.sigsift.jmh;

import io.sigsift.Input;
import io.sigsift.jmh.stage.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The reader alone on each way of delivery: its rate on ten times the packets, against that on the
 * usual number. The heap is smaller than the larger input, so memory cannot have grown with it.
 */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 3)
@Fork(value = 1, jvmArgsAppend = "-Xmx256m")
@State(Scope.Benchmark)
public class Scaling {
  private static final int USUAL_PACKETS = 30_000;

  @Param public Delivery delivery;

  private final int usual = Generated.scaled(USUAL_PACKETS);
  private Path small;
  private Path large;

  @Setup
  public void write() throws IOException {
    small = Files.createTempDirectory("sigsift-usual");
    large = Files.createTempDirectory("sigsift-tenfold");
    delivery.write(small, usual);
    delivery.write(large, 10 * usual);
  }

  @Benchmark
  public void tenfold(Pair pair) throws Exception {
    pair.measure(10 * usual, () -> read(large, 10 * usual), usual, () -> read(small, usual));
  }

  @TearDown
  public void delete() throws IOException {
    for (Path folder : List.of(small, large)) {
      for (Input file : Input.files(folder)) {
        Files.delete(Path.of(file.label()));
      }
      Files.delete(folder);
    }
  }

  private void read(Path folder, int packets) throws IOException {
    long[] found = {0};
    Reading.files(folder, (bytes, from, to) -> found[0]++);
    // Some deliveries lose a few packets, and some show each twice.
    if (found[0] < packets * 0.9) {
      throw new IllegalStateException(
          delivery + " gave " + found[0] + " of " + packets + " packets");
    }
  }
}
