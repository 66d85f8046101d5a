package io.sigsift.spark;

import io.sigsift.Option;
import io.sigsift.Verifier;
import java.time.Instant;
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

  SourceOptions(Map<String, String> options) {
    // Spark gives each task a core. One clock for all, so that every executor agrees.
    verifier.threads(1).at(Instant.now());
    options.forEach(
        (name, value) -> {
          try {
            set(name.toLowerCase(Locale.ROOT), value);
          } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                "option " + name + "=" + value + ": " + e.getMessage(), e);
          }
        });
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
      // Spark keeps one value for a name, so commas stand in for repeating it.
      for (String one : REPEATABLE.contains(name) ? value.split(",", -1) : new String[] {value}) {
        verifier.option(name, one);
      }
    }
  }
}
