package io.sigsift.jmh;

import io.sigsift.datasets.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

/** The whole {@code verify} command on a generated file, beside a baseline on as many threads. */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4)
@Measurement(iterations = 5)
@Fork(1)
public class Throughput {
  static final int THREADS = Runtime.getRuntime().availableProcessors();

  /**
   * A workload and the bare loop of its algorithm, each sized to take about a second on two cores.
   */
  static final class Contest {
    final Generated generated;
    final BareLoop bare;
    final int bareCount;

    Contest(String description, boolean accelerated) throws IOException, GeneralSecurityException {
      Workload workload = Generated.parse(description);
      String algorithm = workload.mix.get(0).algorithm();
      int count =
          algorithm.startsWith("rsa")
              ? 50_000
              : algorithm.equals("digest") || algorithm.equals("hmac") ? 1_000_000 : 25_000;
      // Long enough for the command's own start, 10 to 50 ms, not to count.
      int packets =
          accelerated
              ? 500_000
              : workload.treeSize >= 32
                  ? 1_000_000
                  : workload.copies > 1 ? 300_000 : Math.min(2 * count, 1_000_000);
      generated = Generated.of(description, packets);
      bare = new BareLoop(BareLoop.CONSCRYPT, algorithm, workload.size);
      bareCount = Generated.scaled(count);
    }

    void againstBare(Pair pair, int threads, String engine) throws Exception {
      pair.measure(
          generated.packets(),
          () -> generated.verify("--threads", Integer.toString(threads), "--engine", engine),
          bareCount,
          () -> bare.run(bareCount, threads));
    }
  }

  /** The default engine on each workload. */
  @State(Scope.Benchmark)
  public static class Workloads {
    @Param({
      "ndn:p256",
      "ndn:ed25519",
      "ndn:rsa2048",
      "ndn:digest",
      "ndn:hmac",
      "ndn:p256 copies=10",
      "ccnx:rsa2048 tree=128 size=1024",
      "ccnx1:rsa2048 size=1024",
      "ccnx1:rsa2048 tree=128 size=1024",
      "dsse:p256 keys=1 size=1024",
      "dsse-0.1.0:p256 keys=1 size=1024"
    })
    public String workload;

    Contest contest;

    @Setup
    public void generate() throws IOException, GeneralSecurityException {
      contest = new Contest(workload, false);
    }
  }

  @Benchmark
  public void againstBareLoop(Workloads state, Pair pair) throws Exception {
    state.contest.againstBare(pair, THREADS, "conscrypt");
  }

  /** Records for every packet, against the same run with only the summary. */
  @Benchmark
  public void jsonlAgainstText(Workloads state, Pair pair) throws Exception {
    Generated generated = state.contest.generated;
    pair.measure(
        generated.packets(),
        () -> generated.verify("--format", "jsonl"),
        generated.packets(),
        generated::verify);
  }

  /** P-256 on more and more workers. */
  @State(Scope.Benchmark)
  public static class Workers {
    @Param({"1", "2", "4", "8"})
    public int threads;

    Contest contest;

    @Setup
    public void generate() throws IOException, GeneralSecurityException {
      contest = new Contest("ndn:p256", false);
    }
  }

  @Benchmark
  public void byThreads(Workers state, Pair pair) throws Exception {
    state.contest.againstBare(pair, state.threads, "conscrypt");
  }

  /** Twenty rules with regular expressions, of which the packets match only the last. */
  @State(Scope.Benchmark)
  public static class Rules {
    private static final String RULE =
        """
        rule { id %s for data
          filter { type name regex %s }
          checker { type customized key-locator { type name hyper-relation {
            k-regex ^(<>*)<KEY><>{1,3}$ k-expand \\\\1 h-relation is-prefix-of p-regex ^(<>*)$ p-expand \\\\1 } } } }
        """;

    Generated generated;
    Path policy;

    @Setup
    public void generate() throws IOException {
      generated = Generated.of("ndn:p256", 25_000);
      policy = write(generated);
    }

    static Path write(Generated generated) throws IOException {
      Stream<String> others =
          IntStream.range(1, 20)
              .mapToObj(
                  i ->
                      i % 2 == 0
                          ? "^<bench><site" + i + "><>*$"
                          : "^[^<KEY><app" + i + ">]*<app" + i + "><>{1,3}$");
      List<String> filters = Stream.concat(others, Stream.of("^<bench><>*$")).toList();
      return Files.write(
          generated.file().resolveSibling("policy.conf"),
          filters.stream().map(filter -> RULE.formatted(filters.indexOf(filter), filter)).toList());
    }
  }

  @Benchmark
  public void policyAgainstDefault(Rules state, Pair pair) throws Exception {
    pair.measure(
        state.generated.packets(),
        () -> state.generated.verify("--policy", state.policy.toString()),
        state.generated.packets(),
        state.generated::verify);
  }

  /** P-256 under {@link ManyRules}, whose file each run reads anew. */
  @State(Scope.Benchmark)
  public static class Site {
    @Param({"conscrypt", "simd"})
    public String engine;

    Generated generated;
    Path config;

    @Setup
    public void generate() throws IOException {
      generated = Generated.of("ndn:p256", engine.equals("simd") ? 500_000 : 50_000);
      config = ManyRules.write(generated);
    }
  }

  @Benchmark
  public void siteRulesAgainstNone(Site state, Pair pair) throws Exception {
    pair.measure(
        state.generated.packets(),
        () -> state.generated.verify("--engine", state.engine, "--config", state.config.toString()),
        state.generated.packets(),
        () -> state.generated.verify("--engine", state.engine));
  }

  /** The simd engine by algorithm and number of keys. Each run builds its tables anew. */
  @State(Scope.Benchmark)
  public static class KeyCounts {
    @Param({"ndn:p256", "ndn:ed25519", "ndn:rsa2048"})
    public String workload;

    @Param({"keys=1", "keys=4", "keys=64", "keys=1024"})
    public String keys;

    Contest contest;

    @Setup
    public void generate() throws IOException, GeneralSecurityException {
      contest = new Contest(workload + " " + keys, true);
    }
  }

  @Benchmark
  public void simdAgainstBareLoop(KeyCounts state, Pair pair) throws Exception {
    state.contest.againstBare(pair, THREADS, "simd");
  }

  /** A new key for every packet, each trusted directly so that no hot root key is involved. */
  @State(Scope.Benchmark)
  public static class ColdKeys {
    Generated generated;

    @Setup
    public void generate() throws IOException {
      generated = Generated.of("ccnx:p256 keys=20000", 20_000);
    }
  }

  @Benchmark
  public void simdAgainstConscryptOnColdKeys(ColdKeys state, Pair pair) throws Exception {
    pair.measure(
        state.generated.packets(),
        () -> state.generated.verify("--engine", "simd"),
        state.generated.packets(),
        state.generated::verify);
  }
}
