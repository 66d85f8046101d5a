package io.sigsift.bytes;

import java.io.Serializable;
import java.util.function.Predicate;

/**
 * How a format prints the names of its packets, and reads those that pick records. It has no state.
 */
public interface NameNotation extends Notation, Serializable {
  /** Whether it prints only ASCII, without quotes, commas, backslashes or control characters. */
  default boolean isUri() {
    return false;
  }

  /** The test of a printed name: is it this one, or below it? */
  Predicate<String> under(String prefix);

  /** The test of a printed name: is it the one that a user means by this text? */
  Predicate<String> exactly(String wanted);

  /** {@link #under} for URIs, which match by whole components. */
  static Predicate<String> byComponents(String prefix) {
    String closed = prefix.endsWith("/") ? prefix : prefix + "/";
    return name -> (name + "/").startsWith(closed);
  }
}
