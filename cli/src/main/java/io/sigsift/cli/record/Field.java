package io.sigsift.cli.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A field whose values repeat, as inputs, addresses and keys do. It remembers their whole encoding,
 * so that writing one is a single copy.
 */
final class Field {
  private static final int SLOTS = 1024;
  private static final int LONGEST_KEPT = 1024;

  private final String before;
  private final byte[] absent;
  private final UnaryOperator<String> quote;
  private final @Nullable String[] values = new String[SLOTS];
  private final byte[][] encodings = new byte[SLOTS][];

  /** {@code before} stands before a value, and {@code absent} in place of both if there is none. */
  Field(String before, String absent, UnaryOperator<String> quote) {
    this.before = before;
    this.absent = absent.getBytes(UTF_8);
    this.quote = quote;
  }

  void write(@Nullable String value, Lines out) {
    if (value == null) {
      if (absent.length > 0) {
        out.append(absent);
      }
      return;
    }
    int slot = value.hashCode() & (SLOTS - 1);
    out.append(value.equals(values[slot]) ? encodings[slot] : encode(value, slot));
  }

  private byte[] encode(String value, int slot) {
    byte[] encoded = (before + quote.apply(value)).getBytes(UTF_8);
    if (encoded.length <= LONGEST_KEPT) {
      values[slot] = value;
      encodings[slot] = encoded;
    }
    return encoded;
  }
}
