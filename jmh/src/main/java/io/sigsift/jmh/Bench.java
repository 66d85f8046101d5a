package io.sigsift.jmh;

import io.sigsift.Input;
import io.sigsift.cli.profile.Conditions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.results.format.ResultFormatType;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs the benchmarks that JMH's arguments select, then writes JSON, CSV, tables and charts. */
public final class Bench {
  /** The module's folder. The working folder is the user's, since their inputs start there. */
  static final Path HOME =
      Path.of(System.getProperty("sigsift.bench.home", ".")).toAbsolutePath().normalize();

  private static final String OWN_INPUTS = Capture.class.getName() + "\\.";

  private Bench() {}

  /**
   * A first argument {@code --brief} runs each benchmark once on tiny workloads, to show that it
   * works. {@code --soak SECONDS} runs the {@link Soak} instead. What follows {@code --} are
   * options and inputs as for {@code verify}, and selects the {@link Capture} suite.
   */
  public static void main(String[] args) throws Exception {
    if (args.length == 2 && args[0].equals("--soak")) {
      Soak.run(Duration.ofSeconds(Long.parseLong(args[1])));
      return;
    }
    boolean brief = args.length > 0 && args[0].equals("--brief");
    int divide = List.of(args).contains("--") ? List.of(args).indexOf("--") : args.length;
    String[] ofJmh = Arrays.copyOfRange(args, brief ? 1 : 0, divide);
    CommandLineOptions given = new CommandLineOptions(ofJmh);
    if (given.shouldHelp() || given.shouldList() || given.shouldListWithParams()) {
      org.openjdk.jmh.Main.main(ofJmh);
      return;
    }
    Path folder =
        Files.createDirectories(HOME.resolve("target").resolve(brief ? "bench-brief" : "bench"));
    List<String> javaOptions =
        new ArrayList<>(
            // As the launcher has them.
            List.of(
                "-XX:+UseSerialGC",
                "-XX:FreqInlineSize=120",
                "--enable-native-access=ALL-UNNAMED"));
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(given)
            .shouldFailOnError(true)
            .resultFormat(ResultFormatType.JSON)
            .result(folder.resolve("results.json").toString());
    if (divide < args.length) {
      javaOptions.add(handOver(List.of(args).subList(divide + 1, args.length), folder));
      options.exclude("^(?!" + OWN_INPUTS + ")");
    } else {
      options.exclude(OWN_INPUTS);
    }
    if (brief) {
      System.setProperty(Generated.BRIEF, "true");
      options
          .forks(0)
          .warmupIterations(0)
          .measurementIterations(1)
          .measurementTime(TimeValue.milliseconds(20));
    }
    try {
      Collection<RunResult> results =
          new Runner(options.jvmArgsPrepend(javaOptions.toArray(String[]::new)).build()).run();
      if (brief && given.getIncludes().isEmpty() && divide == args.length) {
        Soak.run(Duration.ofMillis(500));
      }
      write(results.stream().map(Figure::of).toList(), String.join(" ", args), folder);
    } catch (NoBenchmarksException e) {
      refuse("no benchmark matches; -l lists them, and only Capture goes with -- INPUT");
    }
  }

  /** Tries the user's arguments, and returns the Java option by which a fork finds them. */
  private static String handOver(List<String> arguments, Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("arguments"), String.join("\0", arguments));
    System.setProperty(Capture.ARGUMENTS, file.toString());
    try {
      if (arguments.isEmpty()) {
        refuse("give options and inputs after --, as for 'sigsift verify'");
      }
      new Capture.Given().read();
    } catch (IOException | IllegalArgumentException e) {
      refuse(Input.describe(e));
    }
    return "-D" + Capture.ARGUMENTS + "=" + file;
  }

  private static void refuse(String cause) {
    System.err.println("jmh/run: " + cause);
    System.exit(2);
  }

  private static void write(List<Figure> figures, String call, Path folder) throws IOException {
    Map<String, String> conditions = new LinkedHashMap<>(Conditions.ofMachine());
    conditions.put("arguments", call);
    Map<String, List<Figure>> byBenchmark =
        figures.stream()
            .collect(
                Collectors.groupingBy(Figure::benchmark, LinkedHashMap::new, Collectors.toList()));
    StringBuilder tables = new StringBuilder();
    conditions.forEach((name, value) -> tables.append("- " + name + ": " + value + "\n"));
    tables.append('\n');
    for (Map.Entry<String, List<Figure>> benchmark : byBenchmark.entrySet()) {
      Files.writeString(
          folder.resolve(benchmark.getKey() + ".svg"),
          Chart.draw(benchmark.getKey(), benchmark.getValue()));
      tables.append(Figure.table(benchmark.getKey(), benchmark.getValue()));
    }
    Files.writeString(folder.resolve("results.md"), tables);
    Files.writeString(folder.resolve("results.csv"), Figure.csv(conditions, figures));
    System.out.println(
        "\n"
            + "Quote the tables below, which have medians. JMH's own, above, adds up each counter"
            + " over the iterations.");
    System.out.println("\n" + tables + "JSON, CSV, tables and charts are in " + folder);
  }
}
