package io.sigsift.jmh;

import com.github.luben.zstd.ZstdOutputStream;
import io.sigsift.datasets.Workload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.ExecutionException;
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

/**
 * The whole command as a new process, by the wall clock. The warm-up only fills the page cache and
 * compiles the baseline. A run is written as its engine, its packets and its workload.
 */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 5)
@Fork(1)
public class Cold {
  private static final String PLAIN = "simd 400000 ndn:p256";
  private static final String MANY_KEYS = "400000 ndn:p256 keys=10000 late=1";

  /** A workload under an engine. */
  private record Run(String engine, int packets, String description) {
    static Run parse(String text) {
      String[] parts = text.split(" ", 3);
      return new Run(parts[0], Integer.parseInt(parts[1]), parts[2]);
    }

    Generated generate() throws IOException {
      return Generated.of(description, packets);
    }

    NewProcess process() throws IOException {
      return generate().newProcess("--engine", engine);
    }
  }

  /** The bare loop of a workload's algorithm, sized to take about a second on two cores. */
  private record Baseline(BareLoop loop, int count) {
    static Baseline of(Run run) throws GeneralSecurityException {
      Workload workload = Generated.parse(run.description());
      String algorithm = workload.mix.get(0).algorithm();
      int count =
          switch (algorithm) {
            case "digest", "hmac" -> 2_000_000;
            case "rsa2048" -> 80_000;
            case "p384" -> 3_000;
            default -> 30_000;
          };
      return new Baseline(
          new BareLoop(BareLoop.CONSCRYPT, algorithm, workload.size), Generated.scaled(count));
    }

    double perSecond() throws InterruptedException, ExecutionException {
      long started = System.nanoTime();
      loop.run(count, Throughput.THREADS);
      return count * 1e9 / (double) (System.nanoTime() - started);
    }
  }

  /** Runs from start to end. */
  @State(Scope.Benchmark)
  public static class Whole {
    @Param({
      PLAIN,
      "simd 100000 ndn:p256",
      "simd 400000 ndn:p256 forge=2",
      "simd " + MANY_KEYS,
      "conscrypt 100000 ndn:p256"
    })
    public String run;

    NewProcess process;
    Baseline baseline;
    int packets;

    @Setup
    public void generate() throws IOException, GeneralSecurityException {
      process = Run.parse(run).process();
      packets = Run.parse(run).generate().packets();
      baseline = Baseline.of(Run.parse(run));
    }
  }

  @Benchmark
  public void wholeCommand(Whole state, Pair pair) throws Exception {
    pair.subjectPerSecond = state.packets * 1e9 / (double) state.process.run();
    pair.baselinePerSecond = state.baseline.perSecond();
  }

  /** A long run, less one of a tenth as many packets. */
  @State(Scope.Benchmark)
  public static class Difference {
    @Param({
      PLAIN,
      "simd 100000 ndn:p384",
      "simd 400000 ndn:ed25519",
      "simd 300000 ndn:rsa2048",
      "conscrypt 100000 ndn:p256",
      "conscrypt 100000 ndn:ed25519",
      "conscrypt 300000 ndn:rsa2048",
      "conscrypt 1000000 ccnx:rsa2048 tree=128 size=1024",
      "conscrypt 200000 ccnx1:rsa2048 size=1024",
      "conscrypt 1000000 ccnx1:rsa2048 tree=128 size=1024",
      "simd 1000000 ccnx1:rsa2048 tree=128 size=1024",
      "conscrypt 1000000 ndn:digest",
      "conscrypt 1000000 ndn:hmac"
    })
    public String run;

    NewProcess longer;
    NewProcess shorter;
    Baseline baseline;
    int packets;

    @Setup
    public void generate() throws IOException, GeneralSecurityException {
      Run whole = Run.parse(run);
      Run tenth = new Run(whole.engine(), whole.packets() / 10, whole.description());
      longer = whole.process();
      shorter = tenth.process();
      packets = whole.generate().packets() - tenth.generate().packets();
      baseline = Baseline.of(whole);
    }
  }

  @Benchmark
  public void startUpExcluded(Difference state, Pair pair) throws Exception {
    long shorter = state.shorter.run();
    pair.subjectPerSecond = state.packets * 1e9 / (double) (state.longer.run() - shorter);
    pair.baselinePerSecond = state.baseline.perSecond();
  }

  /** The same packets, given or asked about in another way. */
  @State(Scope.Benchmark)
  public static class Ways {
    @Param({"pipe", "zstd", "report", "site rules", "no trust"})
    public String way;

    NewProcess plain;
    NewProcess other;
    int packets;

    @Setup
    public void generate() throws IOException {
      Generated generated = Run.parse(PLAIN).generate();
      Path file = generated.file();
      packets = generated.packets();
      plain = Run.parse(PLAIN).process();
      other =
          switch (way) {
            case "pipe" -> new NewProcess(withInput("-"), file, plain.verdicts());
            case "zstd" -> new NewProcess(withInput(compressed(file)), null, plain.verdicts());
            case "report" ->
                generated.newProcess(
                    "--engine", "simd", "--report", file.resolveSibling("report.html").toString());
            case "site rules" ->
                generated.newProcess(
                    "--engine", "simd", "--config", ManyRules.write(generated).toString());
            default -> generated.newProcessWithoutTrust("--engine", "simd");
          };
    }

    private List<String> withInput(String input) {
      String file = plain.arguments().get(plain.arguments().size() - 1);
      return plain.arguments().stream().map(word -> word.equals(file) ? input : word).toList();
    }

    private static String compressed(Path file) throws IOException {
      Path zstd = file.resolveSibling("workload.zst");
      try (OutputStream out = new ZstdOutputStream(Files.newOutputStream(zstd))) {
        Files.copy(file, out);
      }
      return zstd.toString();
    }
  }

  @Benchmark
  public void againstPlainFile(Ways state, Pair pair) throws Exception {
    pair.measure(state.packets, state.other::run, state.packets, state.plain::run);
  }

  /** The simd engine's memory under many keys, beside the default engine's. */
  @Benchmark
  @Warmup(iterations = 0)
  @Measurement(iterations = 3)
  public void memoryOnManyKeys(Footprint footprint) throws Exception {
    footprint.subjectMegabytes = Run.parse("simd " + MANY_KEYS).process().peakMegabytes();
    footprint.baselineMegabytes = Run.parse("conscrypt " + MANY_KEYS).process().peakMegabytes();
  }
}
