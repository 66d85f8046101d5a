package io.sigsift.jmh;

import io.sigsift.Input;
import io.sigsift.Option;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.Workbench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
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
 * The suites' questions, asked of a user's own inputs. {@link Bench} hands over their {@code
 * verify} arguments. Any verdict will do here, but an input that cannot be read ends the run.
 */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3)
@Measurement(iterations = 5)
@Fork(1)
public class Capture {
  /** The property that names a file with the arguments, which reaches forks as no list could. */
  static final String ARGUMENTS = "sigsift.bench.arguments";

  private static final long LEAST_NANOS = 500_000_000;
  private static final Duration LONGEST_PASS = Duration.ofSeconds(10);

  /** The user's options and inputs. */
  @State(Scope.Benchmark)
  public static class Given {
    List<String> arguments;
    List<Input> inputs;
    long records;

    @Setup
    public void read() throws IOException {
      arguments = List.of(Files.readString(Path.of(System.getProperty(ARGUMENTS))).split("\0", -1));
      inputs = new ArrayList<>();
      try (Session session = options(inputs::addAll).build().open(Session.Mode.LAZY_KEYS)) {
        Summary summary = session.verify(inputs, result -> {});
        if (!summary.errors().isEmpty() || summary.records() == 0) {
          throw new IOException(
              summary.errors().isEmpty()
                  ? "there is no packet in the inputs"
                  : summary.errors().get(0));
        }
        records = summary.records();
      }
    }

    Verifier.Builder options() {
      return options(files -> {});
    }

    private Verifier.Builder options(Consumer<List<Input>> files) {
      Verifier.Builder options = Verifier.builder().warnings(warning -> {});
      for (Iterator<String> words = arguments.iterator(); words.hasNext(); ) {
        String word = words.next();
        if (word.equals("-")) {
          throw new IllegalArgumentException("a benchmark reads its input many times; give a file");
        } else if (!word.startsWith("--")) {
          files.accept(Input.files(Path.of(word)));
          continue;
        }
        String[] parts = word.substring("--".length()).split("=", 2);
        boolean takesValue =
            Option.all().stream()
                .anyMatch(
                    option -> option.name().equals(parts[0]) && option.valueLabel().isPresent());
        if (takesValue && parts.length == 1 && !words.hasNext()) {
          throw new IllegalArgumentException(word + " needs a value");
        }
        options.option(parts[0], parts.length == 2 ? parts[1] : takesValue ? words.next() : "true");
      }
      return options;
    }

    double rate(Verifier.Builder options, String engine) throws Exception {
      Workbench bench = Workbench.of(options.build(), inputs);
      return rateOf(() -> bench.time(engine, Long.MAX_VALUE));
    }
  }

  /**
   * The engines that are quick enough for whole captures; {@code -p engine=jdk} takes the other.
   */
  @State(Scope.Benchmark)
  public static class Engines {
    @Param({"conscrypt", "simd"})
    public String engine;

    @Setup
    public void check() {
      if (!Boolean.getBoolean(Generated.BRIEF) && !Workbench.engines().containsKey(engine)) {
        throw new IllegalArgumentException(
            "the engine '" + engine + "' does not run here; choose others with -p engine=NAME");
      }
    }
  }

  /** More and more workers. */
  @State(Scope.Benchmark)
  public static class Workers {
    @Param({"2", "4", "8"})
    public int threads;
  }

  /** Result caches, from tiny to the default. */
  @State(Scope.Benchmark)
  public static class Caches {
    @Param({"64", "4096", "262144"})
    public int entries;
  }

  @Benchmark
  public void againstConscrypt(Given given, Engines chosen, Pair pair) throws Exception {
    pair.subjectPerSecond = given.rate(given.options(), chosen.engine);
    pair.baselinePerSecond = given.rate(given.options(), "conscrypt");
  }

  @Benchmark
  public void againstOneThread(Given given, Workers workers, Pair pair) throws Exception {
    pair.subjectPerSecond = given.rate(given.options().threads(workers.threads), "conscrypt");
    pair.baselinePerSecond = given.rate(given.options().threads(1), "conscrypt");
  }

  @Benchmark
  public void againstNoCache(Given given, Caches caches, Pair pair) throws Exception {
    pair.subjectPerSecond =
        given.rate(given.options().cache(true).cacheSize(caches.entries), "conscrypt");
    pair.baselinePerSecond = given.rate(given.options().cache(false), "conscrypt");
  }

  /** The whole command as a new process, against the same work in this warm JVM. */
  @Benchmark
  public void coldAgainstWarm(Given given, Engines chosen, Pair pair) throws Exception {
    List<String> call =
        Stream.concat(given.arguments.stream(), Stream.of("--engine", chosen.engine)).toList();
    pair.subjectPerSecond =
        (double) given.records * 1e9 / (double) new NewProcess(call, null, null).run();
    pair.baselinePerSecond = given.rate(given.options(), chosen.engine);
  }

  /** Each packet alone on the calling thread, one right after another. */
  @Benchmark
  public void latency(Given given, Engines chosen, Percentiles percentiles) throws Exception {
    Histogram nanos = new Histogram(3);
    Workbench bench = Workbench.of(given.options().engine(chosen.engine).build(), given.inputs);
    percentiles.report(nanos, rateOf(() -> bench.timeEach(LONGEST_PASS, nanos::recordValue)));
  }

  /** Records a second. A small input is verified again until the time is long enough to trust. */
  private static double rateOf(Callable<Workbench.Run> pass) throws Exception {
    System.gc();
    long done = 0;
    long nanos = 0;
    do {
      Workbench.Run run = pass.call();
      done += run.records();
      nanos += run.time().toNanos();
    } while (nanos < LEAST_NANOS && !Boolean.getBoolean(Generated.BRIEF));
    return (double) done * 1e9 / (double) nanos;
  }
}
