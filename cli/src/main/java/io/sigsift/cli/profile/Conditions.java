package io.sigsift.cli.profile;

import io.sigsift.Verifier;
import io.sigsift.Workbench;
import io.sigsift.cli.terminal.Version;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The machine, versions and options, without which no figure can be compared or repeated. */
public final class Conditions {
  private static final String CONSCRYPT = "org.conscrypt.version.";

  private Conditions() {}

  /** The machine and the versions, as names and values. */
  public static Map<String, String> ofMachine() {
    return flatten(machineAndVersions());
  }

  static Map<String, String> flatten(List<Table> tables) {
    Map<String, String> facts = new LinkedHashMap<>();
    for (Table table : tables) {
      for (int i = 0; i < table.columns.size(); i++) {
        facts.put(table.key + "." + table.columns.get(i).key(), table.show(table.rows.get(0), i));
      }
    }
    return facts;
  }

  private static List<Table> machineAndVersions() {
    Table machine =
        new Table("machine", "Machine", Table.Shape.FACTS)
            .fact("processor", "processor", Unit.TEXT, processor())
            .fact(
                "processors", "processors", Unit.COUNT, Runtime.getRuntime().availableProcessors())
            .fact("system", "system", Unit.TEXT, properties("os.name", "os.version", "os.arch"))
            .fact(
                "heap_megabytes",
                "heap limit, MB",
                Unit.COUNT,
                Runtime.getRuntime().maxMemory() / 1_000_000);
    Table versions =
        new Table("versions", "Versions", Table.Shape.FACTS)
            .fact("sigsift", "sigsift", Unit.TEXT, Version.number())
            .fact("java", "Java", Unit.TEXT, properties("java.vm.name", "java.runtime.version"))
            .fact("conscrypt", "Conscrypt", Unit.TEXT, conscrypt())
            .fact(
                "simd",
                "simd engine",
                Unit.TEXT,
                Workbench.engines().getOrDefault("simd", "does not run here"));
    return List.of(machine, versions);
  }

  static List<Table> of(Verifier verifier, List<String> inputs, Effort effort) {
    List<String> given = new ArrayList<>();
    verifier
        .rules()
        .options()
        .forEach((name, values) -> values.forEach(value -> given.add("--" + name + "=" + value)));
    Table options =
        new Table("options", "Options", Table.Shape.FACTS)
            .fact("inputs", "inputs", Unit.TEXT, inputs)
            .fact("given", "given", Unit.TEXT, given)
            .fact("engine", "engine", Unit.TEXT, verifier.engine())
            .fact("threads", "threads", Unit.COUNT, verifier.threads())
            .fact("cache_size", "cache size", Unit.COUNT, verifier.cacheSize())
            .fact("rounds", "rounds", Unit.COUNT, effort.rounds())
            .fact("run_time_ms", "run time, ms", Unit.COUNT, effort.runTime().toMillis())
            .fact("java", "Java's", Unit.TEXT, javaOptions())
            .fact(
                "date",
                "measured",
                Unit.TEXT,
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString());
    return Stream.concat(machineAndVersions().stream(), Stream.of(options)).toList();
  }

  private static String properties(String... names) {
    return Stream.of(names).map(System::getProperty).collect(Collectors.joining(" "));
  }

  /** Some virtual machines hide the model's name, but not its numbers. */
  private static String processor() {
    Map<String, String> facts = new HashMap<>();
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      lines
          .takeWhile(line -> !line.isBlank())
          .map(line -> line.split("\\s*:\\s*", 2))
          .filter(fact -> fact.length == 2)
          .forEach(fact -> facts.put(fact[0], fact[1]));
    } catch (IOException | UncheckedIOException notLinux) {
      return Objects.requireNonNullElse(
          System.getenv("PROCESSOR_IDENTIFIER"), properties("os.arch"));
    }
    return facts.getOrDefault("model name", properties("os.arch"))
        + (facts.containsKey("cpu family")
            ? " (family " + facts.get("cpu family") + ", model " + facts.get("model") + ")"
            : "");
  }

  private static String conscrypt() {
    Properties about = new Properties();
    try (InputStream in =
        ClassLoader.getSystemResourceAsStream("org/conscrypt/conscrypt.properties")) {
      if (in == null) {
        return "unknown";
      }
      about.load(in);
    } catch (IOException e) {
      return "unknown";
    }
    return Stream.of("major", "minor", "patch")
        .map(part -> about.getProperty(CONSCRYPT + part))
        .collect(Collectors.joining("."));
  }

  /** Only those that tune the JVM. A property may hold a password, and a profile gets published. */
  private static List<String> javaOptions() {
    return ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(option -> option.matches("-X(?!log|X:SharedArchiveFile).*|-Dsigsift\\.simd.*"))
        .toList();
  }
}
