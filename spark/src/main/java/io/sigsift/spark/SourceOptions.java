package io.sigsift.spark;

import io.sigsift.ConfigFile;
import io.sigsift.Option;
import io.sigsift.Verifier;
import java.io.File;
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
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The options of the data source: those of {@code sigsift verify}, without their dashes. A name
 * with a label, such as {@code trust.1}, adds one value as it stands.
 */
final class SourceOptions {
  private static final Set<String> REPEATABLE =
      Option.all().stream()
          .filter(Option::isRepeatable)
          .map(Option::name)
          .collect(Collectors.toSet());

  final Verifier.Builder verifier = Verifier.builder().warnings(DriverLog::warn);
  String path = "";

  /** Whether anything unchecked, or an input without packets, fails the job. */
  boolean strict;

  private final Set<String> given = new HashSet<>();
  private final List<ConfigFile> configs = new ArrayList<>();

  SourceOptions(Map<String, String> options) {
    new TreeMap<>(options)
        .forEach(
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

  private void set(String key, String value) {
    if (key.equals("path")) {
      path = value;
    } else if (key.equals("strict")) {
      strict = value.equalsIgnoreCase("true");
      if (!strict && !value.equalsIgnoreCase("false")) {
        throw new IllegalArgumentException("neither true nor false");
      }
    } else {
      String labelled = key.replaceFirst("\\..*", "");
      String name = isRepeatable(labelled) ? labelled : key;
      given.add(name);
      for (String one : isRepeatable(key) ? split(name, value) : List.of(value)) {
        if (name.equals("config")) {
          readConfig(one);
        } else {
          verifier.option(name, one);
        }
      }
    }
  }

  static boolean isRepeatable(String name) {
    return REPEATABLE.contains(name.toLowerCase(Locale.ROOT));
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
   * their own, and so may the name of a file.
   */
  static List<String> split(String name, String text) {
    List<String> pieces = List.of(text.split(",", -1));
    List<String> values = new ArrayList<>();
    for (int from = 0; from < pieces.size(); ) {
      int to = name.equals("accept") ? endOfRule(pieces, from) : endOfFileName(pieces, from);
      values.add(String.join(",", pieces.subList(from, to)));
      from = to;
    }
    return values;
  }

  private static int endOfRule(List<String> pieces, int from) {
    int last = from;
    while (last < pieces.size() - 1 && !pieces.get(last).contains("=")) {
      last++;
    }
    return last + 1;
  }

  /** The most pieces that together name a file, perhaps after one {@code NAME=}; at least one. */
  private static int endOfFileName(List<String> pieces, int from) {
    int afterName = pieces.get(from).lastIndexOf('=') + 1;
    for (int to = pieces.size(); to > from + 1; to--) {
      String joined = String.join(",", pieces.subList(from, to));
      if (new File(joined).exists() || new File(joined.substring(afterName)).exists()) {
        return to;
      }
    }
    return from + 1;
  }
}
