package io.sigsift.cli.command;

import io.sigsift.DsseVersion;
import io.sigsift.Option;
import io.sigsift.Verdict;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine;

/** Reads the values of options, with errors that say what was expected. */
public final class Values {
  private Values() {}

  /** An empty path would mean the working directory. */
  static Path path(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("a path is empty");
    }
    return Path.of(text);
  }

  /** Gives picocli the library's words for a wrong value. */
  static <T> T converted(String text, Function<String, T> reader) {
    try {
      return reader.apply(text);
    } catch (IllegalArgumentException e) {
      throw new CommandLine.TypeConversionException(e.getMessage());
    }
  }

  /** ISO 8601. */
  public static final class Time implements CommandLine.ITypeConverter<Instant> {
    @Override
    public Instant convert(String text) {
      return converted(text, Option::parseTime);
    }
  }

  /** A number with a unit. */
  static final class Span implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return converted(text, Option::parseDuration);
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
