package io.sigsift.jmh;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs the benchmarks that JMH's arguments select, then writes JSON, a table and charts. */
public final class Bench {
  private Bench() {}

  /**
   * A first argument {@code --brief} runs each benchmark once on tiny workloads, to show that it
   * works. {@code --soak SECONDS} runs the {@link Soak} instead.
   */
  public static void main(String[] args) throws Exception {
    if (args.length == 2 && args[0].equals("--soak")) {
      Soak.run(Duration.ofSeconds(Long.parseLong(args[1])));
      return;
    }
    boolean brief = args.length > 0 && args[0].equals("--brief");
    CommandLineOptions given =
        new CommandLineOptions(Arrays.copyOfRange(args, brief ? 1 : 0, args.length));
    if (given.shouldHelp() || given.shouldList() || given.shouldListWithParams()) {
      org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, brief ? 1 : 0, args.length));
      return;
    }
    Path folder = Files.createDirectories(Path.of("target", brief ? "bench-brief" : "bench"));
    Path json = folder.resolve("results.json");
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(given)
            // As the launcher has them.
            .jvmArgsPrepend(
                "-XX:+UseSerialGC", "-XX:FreqInlineSize=120", "--enable-native-access=ALL-UNNAMED")
            .shouldFailOnError(true)
            .resultFormat(ResultFormatType.JSON)
            .result(json.toString());
    if (brief) {
      System.setProperty(Generated.BRIEF, "true");
      options
          .forks(0)
          .warmupIterations(0)
          .measurementIterations(1)
          .measurementTime(TimeValue.milliseconds(20));
    }
    Collection<RunResult> results = new Runner(options.build()).run();
    if (brief && given.getIncludes().isEmpty()) {
      Soak.run(Duration.ofMillis(500));
    }
    Map<String, List<Figure>> byBenchmark =
        results.stream()
            .map(Figure::of)
            .collect(
                Collectors.groupingBy(Figure::benchmark, LinkedHashMap::new, Collectors.toList()));
    StringBuilder tables = new StringBuilder();
    for (Map.Entry<String, List<Figure>> benchmark : byBenchmark.entrySet()) {
      Files.writeString(
          folder.resolve(benchmark.getKey() + ".svg"),
          Chart.draw(benchmark.getKey(), benchmark.getValue()));
      tables.append(Figure.table(benchmark.getKey(), benchmark.getValue()));
    }
    Files.writeString(folder.resolve("results.md"), tables);
    System.out.println("\n" + tables + "JSON, tables and charts are in " + folder);
  }
}
