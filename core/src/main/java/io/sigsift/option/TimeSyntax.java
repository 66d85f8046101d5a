package io.sigsift.option;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Times and durations as people type them. Each IllegalArgumentException says what was expected.
 */
public final class TimeSyntax {
  private static final Pattern SPAN =
      Pattern.compile("\\s*(\\d{1,12}(?:\\.\\d{1,9})?)\\s*([a-z]*)\\s*");

  /** Eight digits alone are a date. */
  private static final Pattern EPOCH =
      Pattern.compile("@\\d{1,11}(\\.\\d{1,9})?|\\d{1,11}\\.\\d{1,9}|\\d{9,11}");

  private static final long DAY_MILLIS = 86_400_000;

  private TimeSyntax() {}

  /** ISO 8601, in UTC unless it has an offset; Unix time; or a word such as now or "2h ago". */
  public static Instant time(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    Instant today = Instant.now().truncatedTo(ChronoUnit.DAYS);
    try {
      if (word.endsWith("ago")) {
        return Instant.now().minus(duration(word.substring(0, word.length() - "ago".length())));
      }
      if (EPOCH.matcher(word).matches()) {
        BigDecimal seconds = new BigDecimal(word.replace("@", ""));
        return Instant.ofEpochSecond(
            seconds.longValue(), seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue());
      }
      return switch (word) {
        case "now" -> Instant.now();
        case "today" -> today;
        case "yesterday" -> today.minusMillis(DAY_MILLIS);
        default -> iso(word);
      };
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time such as 2026-12-21T12:00:00Z, 1798113600, now or '2h ago'",
          e);
    }
  }

  /** Numbers with units, which add up; a lone number is in seconds. */
  public static Duration duration(String text) {
    if (text.indexOf('M') >= 0 && text.matches(".*[\\d ]M(?![a-zA-Z]).*")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a duration: write min for minutes, or mo for months");
    }
    Matcher part = SPAN.matcher(text.toLowerCase(Locale.ROOT));
    double millis = 0;
    int end = 0;
    do {
      boolean found = part.region(end, part.regionEnd()).lookingAt();
      boolean alone = found && end == 0 && part.end() == part.regionEnd();
      long unit = !found ? 0 : alone && part.group(2).isEmpty() ? 1000 : millisIn(part.group(2));
      if (unit == 0) {
        throw new IllegalArgumentException(
            "'" + text + "' is not a duration such as 500ms, 90s, 1h30m, 14d or 10y");
      }
      millis += Double.parseDouble(part.group(1)) * (double) unit;
      end = part.end();
    } while (end < part.regionEnd());
    return Duration.ofMillis(Math.round(millis));
  }

  private static long millisIn(String unit) {
    return switch (unit) {
      case "ms", "msec", "millisecond", "milliseconds" -> 1;
      case "s", "sec", "secs", "second", "seconds" -> 1000;
      case "m", "min", "mins", "minute", "minutes" -> 60_000;
      case "h", "hr", "hrs", "hour", "hours" -> 3_600_000;
      case "d", "day", "days" -> DAY_MILLIS;
      case "w", "week", "weeks" -> 7 * DAY_MILLIS;
      case "mo", "month", "months" -> 30 * DAY_MILLIS;
      case "y", "yr", "year", "years" -> 365 * DAY_MILLIS;
      default -> 0;
    };
  }

  /** Extended or basic. */
  private static Instant iso(String text) {
    String extended =
        text.toUpperCase(Locale.ROOT)
            .replaceFirst(" ?(UTC|GMT)$", "")
            .replaceFirst(" (?=[+-]\\d\\d:?\\d\\d$)", "")
            .replace(' ', 'T')
            .replaceFirst("^(\\d{4})(\\d\\d)(\\d\\d)", "$1-$2-$3")
            .replaceFirst("T(\\d\\d)(\\d\\d)(\\d\\d)", "T$1:$2:$3")
            .replaceFirst("(T.*[+-]\\d\\d)(\\d\\d)$", "$1:$2");
    TemporalAccessor time =
        DateTimeFormatter.ISO_DATE_TIME.parseBest(
            extended.contains("T") ? extended : extended + "T00:00",
            OffsetDateTime::from,
            LocalDateTime::from);
    return time instanceof LocalDateTime local
        ? local.toInstant(ZoneOffset.UTC)
        : Instant.from(time);
  }
}
