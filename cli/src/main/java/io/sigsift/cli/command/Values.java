package io.sigsift.cli.command;

import io.sigsift.DsseVersion;
import io.sigsift.Option;
import io.sigsift.Verdict;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.offload.service.Address;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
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

  /** As the library reads it. */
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

  /** A constant by its word, in any case. */
  static <T> T oneOf(String text, T[] choices, Function<T, String> word) {
    List<String> words = Stream.of(choices).map(word).toList();
    int place = words.indexOf(text.toLowerCase(Locale.ROOT));
    if (place < 0) {
      throw new IllegalArgumentException(
          "'" + text + "' is not one of " + String.join(", ", words) + hint(text, words));
    }
    return choices[place];
  }

  /** The end of an error message: a question, or nothing. */
  public static String hint(String word, Collection<String> choices) {
    return Option.closest(word, choices).map(meant -> "; did you mean '" + meant + "'?").orElse("");
  }

  /** A DSSE version by its word in records. */
  static final class Pae implements CommandLine.ITypeConverter<DsseVersion> {
    @Override
    public DsseVersion convert(String text) {
      return converted(text, word -> oneOf(word, DsseVersion.values(), DsseVersion::code));
    }
  }

  /** A verdict by its word in records. */
  static final class VerdictCode implements CommandLine.ITypeConverter<Verdict> {
    @Override
    public Verdict convert(String text) {
      return converted(text, word -> oneOf(word, Verdict.values(), Verdict::code));
    }
  }

  /** The value of {@code --format}. */
  static final class Format implements CommandLine.ITypeConverter<OutputFormat> {
    @Override
    public OutputFormat convert(String text) {
      return converted(
          text,
          word ->
              oneOf(word, OutputFormat.values(), format -> format.name().toLowerCase(Locale.ROOT)));
    }
  }

  /** A path that is not empty. */
  static final class File implements CommandLine.ITypeConverter<Path> {
    @Override
    public Path convert(String text) {
      return converted(text, Values::path);
    }
  }

  /** Where {@code serve} listens. */
  static final class ServeAddress implements CommandLine.ITypeConverter<Address> {
    @Override
    public Address convert(String text) {
      return converted(text, address -> Address.parse(address, "unix", "tcp"));
    }
  }

  /** The local side of {@code guard}. */
  static final class LocalAddress implements CommandLine.ITypeConverter<Address> {
    @Override
    public Address convert(String text) {
      return converted(text, address -> Address.parse(address, "udp", "tcp", "unix"));
    }
  }

  /** Its upstream side. */
  static final class GuardAddress implements CommandLine.ITypeConverter<Address> {
    @Override
    public Address convert(String text) {
      return converted(text, address -> Address.parse(address, "udp", "tcp"));
    }
  }
}
