package io.sigsift.option;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the values of options. Each IllegalArgumentException says what was expected. */
public final class Syntax {
  private Syntax() {}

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

  /**
   * Where {@code NAME=PATH} splits, or -1: at the last '=', unless only an earlier one leaves an
   * absolute path that exists. A folder's name may have one.
   */
  public static int beforePath(String text, Path folder) {
    int last = text.lastIndexOf('=');
    for (int at = text.lastIndexOf('=', last - 1); at >= 0; at = text.lastIndexOf('=', at - 1)) {
      File whole = new File(text.substring(at + 1));
      if (whole.isAbsolute()
          && whole.exists()
          && !Files.exists(folder.resolve(text.substring(last + 1)))) {
        return at;
      }
    }
    return last;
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
      List<String> words = Stream.of(choices).map(word).toList();
      throw new IllegalArgumentException(
          "'" + text + "' is neither " + String.join(" nor ", words) + Spelling.hint(text, words));
    };
  }
}
