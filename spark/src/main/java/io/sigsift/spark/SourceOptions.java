package io.sigsift.spark;

import io.sigsift.ConfigFile;
import io.sigsift.Option;
import io.sigsift.Verifier;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The options of the data source: those of {@code sigsift verify}, without their dashes. */
final class SourceOptions {
  private static final Set<String> REPEATABLE =
      Option.all().stream()
          .filter(Option::isRepeatable)
          .map(Option::name)
          .collect(Collectors.toSet());

  final Verifier.Builder verifier = Verifier.builder();
  String path = "";

  /** Whether frames that cannot be read, or a limit, fail the job instead of earning a warning. */
  boolean strict;

  private final Set<String> given = new HashSet<>();
  private final List<ConfigFile> configs = new ArrayList<>();

  SourceOptions(Map<String, String> options) {
    options.forEach(
        (name, value) -> {
          try {
            set(name.toLowerCase(Locale.ROOT), value);
          } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                "option " + name + "=" + value + ": " + e.getMessage(), e);
          }
        });
    // Spark gives each task a core. One clock for all, so that every executor agrees.
    if (!isSet("threads")) {
      verifier.threads(1);
    }
    if (!isSet("at")) {
      verifier.at(Instant.now());
    }
    if (path.isEmpty()) {
      throw new IllegalArgumentException("give one file, folder or glob to load()");
    }
  }

  private void set(String name, String value) {
    if (name.equals("path")) {
      path = value;
    } else if (name.equals("strict")) {
      strict = value.equalsIgnoreCase("true");
      if (!strict && !value.equalsIgnoreCase("false")) {
        throw new IllegalArgumentException("neither true nor false");
      }
    } else {
      given.add(name);
      for (String one : REPEATABLE.contains(name) ? split(name, value) : List.of(value)) {
        if (name.equals("config")) {
          readConfig(one);
        } else {
          verifier.option(name, one);
        }
      }
    }
  }

  private boolean isSet(String name) {
    return given.contains(name) || configs.stream().anyMatch(config -> config.sets(name));
  }

  private void readConfig(String file) {
    try {
      ConfigFile config = ConfigFile.read(Path.of(file));
      configs.add(config);
      verifier.config(config);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  /**
   * Spark keeps one value for a name, so commas stand in for repeating it. A rule's verdicts have
   * their own.
   */
  private static List<String> split(String name, String text) {
    List<String> values = new ArrayList<>();
    for (String piece : text.split(",", -1)) {
      int last = values.size() - 1;
      if (name.equals("accept") && last >= 0 && !values.get(last).contains("=")) {
        values.set(last, values.get(last) + "," + piece);
      } else {
        values.add(piece);
      }
    }
    return values;
  }
}
