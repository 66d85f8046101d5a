package io.sigsift.option;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the values of options. Each IllegalArgumentException says what was expected. */
public final class Syntax {
  private static final Pattern SPAN = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?)(ms|s|m|h|d)?");

  private Syntax() {}

  /** ISO 8601, extended or basic; without an offset it is UTC. */
  public static Instant time(String text) {
    String extended =
        text.strip()
            .toUpperCase(Locale.ROOT)
            .replace(' ', 'T')
            .replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)", "$1-$2-$3")
            .replaceFirst("T(\\d\\d)(\\d\\d)(\\d\\d)", "T$1:$2:$3")
            .replaceFirst("(T.*[+-]\\d\\d)(\\d\\d)$", "$1:$2");
    try {
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              extended.contains("T") ? extended : extended + "T00:00",
              OffsetDateTime::from,
              LocalDateTime::from);
      return time instanceof LocalDateTime local
          ? local.toInstant(ZoneOffset.UTC)
          : Instant.from(time);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an ISO 8601 time such as 2026-12-21T12:00:00Z", e);
    }
  }

  /** A number with a unit; seconds if it has none. */
  public static Duration duration(String text) {
    Matcher span = SPAN.matcher(text);
    if (!span.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a duration such as 500ms, 60s, 5m, 2h or 365d");
    }
    long unit =
        switch (Objects.requireNonNullElse(span.group(2), "s")) {
          case "ms" -> 1;
          case "m" -> 60_000;
          case "h" -> 3_600_000;
          case "d" -> 86_400_000;
          default -> 1000;
        };
    return Duration.ofMillis(Math.round(Double.parseDouble(span.group(1)) * (double) unit));
  }

  public static long unsigned(String text) {
    try {
      return Long.parseUnsignedLong(text);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("'" + text + "' is not a number from 0 to 2^64 - 1", e);
    }
  }

  public static int number(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("'" + text + "' is not a whole number below 2^31", e);
    }
  }

  /** An empty path would mean the working directory, and with it every key that lies there. */
  public static Path path(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("a path is empty");
    }
    return Path.of(text);
  }

  public static Function<String, Boolean> either(String yes, String no) {
    return oneOf(new Boolean[] {true, false}, value -> value ? yes : no);
  }

  /** A constant by its name, in any case. */
  public static <E extends Enum<E>> Function<String, E> oneOf(E[] choices) {
    return oneOf(choices, choice -> choice.name().toLowerCase(Locale.ROOT));
  }

  public static <T> Function<String, T> oneOf(T[] choices, Function<T, String> word) {
    return text -> {
      for (T choice : choices) {
        if (word.apply(choice).equalsIgnoreCase(text)) {
          return choice;
        }
      }
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is neither "
              + Stream.of(choices).map(word).collect(Collectors.joining(" nor ")));
    };
  }
}
