package io.sigsift.cli;

import io.sigsift.DsseVersion;
import io.sigsift.Verdict;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Reads the values of options, with errors that say what was expected. */
final class Values {
  private static final Pattern SPAN = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?)(ms|s|m|h|d)?");

  private Values() {}

  /** ISO 8601, extended or basic; without an offset it is UTC. */
  static final class Time implements CommandLine.ITypeConverter<Instant> {
    @Override
    public Instant convert(String text) {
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
        throw new CommandLine.TypeConversionException(
            "'" + text + "' is not an ISO 8601 time such as 2026-12-21T12:00:00Z");
      }
    }
  }

  /** A number with a unit; seconds if it has none. */
  static final class Span implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      Matcher span = SPAN.matcher(text);
      if (!span.matches()) {
        throw new CommandLine.TypeConversionException(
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
  }

  /** A number from 0 to 2^64 - 1. */
  static final class Unsigned implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      try {
        return Long.parseUnsignedLong(text);
      } catch (NumberFormatException e) {
        throw new CommandLine.TypeConversionException(
            "'" + text + "' is not a number from 0 to 2^64 - 1");
      }
    }
  }

  /** A DSSE version by its word in records. */
  static final class Pae implements CommandLine.ITypeConverter<DsseVersion> {
    @Override
    public DsseVersion convert(String text) {
      return Stream.of(DsseVersion.values())
          .filter(version -> version.code().equals(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new CommandLine.TypeConversionException(
                      "'" + text + "' is neither v1 nor 0.1.0"));
    }
  }

  /** A verdict by its word in records. */
  static final class VerdictCode implements CommandLine.ITypeConverter<Verdict> {
    @Override
    public Verdict convert(String text) {
      return Stream.of(Verdict.values())
          .filter(verdict -> verdict.code().equals(text))
          .findFirst()
          .orElseThrow(
              () ->
                  new CommandLine.TypeConversionException(
                      "'"
                          + text
                          + "' is not one of "
                          + Stream.of(Verdict.values()).map(Verdict::code).toList()));
    }
  }
}
