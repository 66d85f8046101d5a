package io.sigsift.cli.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Result;
import java.util.Arrays;

/** Output in UTF-8 that waits to be written. It grows as needed. */
final class Lines {
  private static final int USUAL_NAME_BYTES = 4096;

  private byte[] bytes = new byte[1024];
  private int length;

  byte[] array() {
    return bytes;
  }

  int length() {
    return length;
  }

  void truncate(int shorter) {
    length = shorter;
  }

  Lines append(char ascii) {
    room(1)[length++] = (byte) ascii;
    return this;
  }

  Lines append(byte[] encoded) {
    System.arraycopy(encoded, 0, room(encoded.length), length, encoded.length);
    length += encoded.length;
    return this;
  }

  Lines append(String text) {
    return append(text.getBytes(UTF_8));
  }

  Lines appendNumber(long positive) {
    int digits = 1;
    for (long bound = 10; digits < 19 && positive >= bound; bound *= 10) {
      digits++;
    }
    return appendNumber(positive, digits);
  }

  /** With leading zeros. */
  Lines appendNumber(long positive, int digits) {
    byte[] out = room(digits);
    int start = length;
    long rest = positive;
    for (int at = start + digits - 1; at >= start; at--) {
      long tens = rest / 10;
      out[at] = (byte) ('0' + rest - 10 * tens);
      rest = tens;
    }
    length = start + digits;
    return this;
  }

  /** Appends a result's name if it is a URI of a usual length, and says whether it was. */
  boolean appendUri(Result result) {
    int end = result.writeUri(room(USUAL_NAME_BYTES), length);
    length = Math.max(length, end);
    return end >= 0;
  }

  private byte[] room(int more) {
    if (more > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
    return bytes;
  }
}
