package io.sigsift.bytes;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;

/** A growing buffer of UTF-8, so that records are printed without making strings. */
public final class Text {
  private static final byte[] UPPER_HEX = "0123456789ABCDEF".getBytes(US_ASCII);
  private static final byte[] LOWER_HEX = "0123456789abcdef".getBytes(US_ASCII);
  private static final boolean[] UNRESERVED = unreserved();

  private byte[] bytes;
  private int length;

  public Text() {
    this(new byte[128], 0);
  }

  /** Goes on in an array from this place, and moves to a larger one if that fills up. */
  public Text(byte[] bytes, int length) {
    this.bytes = bytes;
    this.length = length;
  }

  public byte[] array() {
    return bytes;
  }

  public int length() {
    return length;
  }

  public void truncate(int newLength) {
    length = newLength;
  }

  public Text append(char ascii) {
    reserve(1);
    bytes[length++] = (byte) ascii;
    return this;
  }

  public Text append(byte[] source, int from, int to) {
    reserve(to - from);
    System.arraycopy(source, from, bytes, length, to - from);
    length += to - from;
    return this;
  }

  public Text append(byte[] source) {
    return append(source, 0, source.length);
  }

  public Text append(String text) {
    return append(text.getBytes(UTF_8));
  }

  public Text appendUnsigned(long number) {
    if (number < 0) {
      return append(Long.toUnsignedString(number));
    }
    int digits = 1;
    for (long bound = 10; digits < 19 && number >= bound; bound *= 10) {
      digits++;
    }
    reserve(digits);
    long rest = number;
    for (int i = length + digits - 1; i >= length; i--) {
      bytes[i] = (byte) ('0' + rest % 10);
      rest /= 10;
    }
    length += digits;
    return this;
  }

  public Text appendHex(byte[] source, int from, int to) {
    reserve(2 * (to - from));
    for (int i = from; i < to; i++) {
      bytes[length++] = LOWER_HEX[(source[i] >> 4) & 15];
      bytes[length++] = LOWER_HEX[source[i] & 15];
    }
    return this;
  }

  /** Appends a name component as NDN and CCNx URIs both write it. */
  public Text appendComponent(byte[] source, int from, int to) {
    reserve(3 * (to - from) + 3);
    byte[] out = bytes;
    int at = length;
    boolean onlyPeriods = true;
    for (int i = from; i < to; i++) {
      byte value = source[i];
      onlyPeriods &= value == '.';
      if (UNRESERVED[value & 0xff]) {
        out[at++] = value;
      } else {
        out[at++] = '%';
        out[at++] = UPPER_HEX[(value >> 4) & 15];
        out[at++] = UPPER_HEX[value & 15];
      }
    }
    length = at;
    return onlyPeriods ? append('.').append('.').append('.') : this;
  }

  /** Reads what {@link #appendComponent} writes. */
  public static byte[] parseComponent(String text) {
    if (text.chars().allMatch(c -> c == '.')) {
      if (text.length() < 3) {
        throw new IllegalArgumentException(
            "a component is empty, '.' or '..'; write an empty one as '...'");
      }
      return text.substring(3).getBytes(US_ASCII);
    }
    if (SavedText.isMangled(text)) {
      throw new IllegalArgumentException(
          "it was not read as UTF-8; percent-encode each byte beyond ASCII");
    }
    byte[] in = text.getBytes(UTF_8);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < in.length; i++) {
      if (in[i] == '%'
          && i + 2 < in.length
          && HexFormat.isHexDigit(in[i + 1])
          && HexFormat.isHexDigit(in[i + 2])) {
        out.write(HexFormat.fromHexDigit(in[i + 1]) << 4 | HexFormat.fromHexDigit(in[i + 2]));
        i += 2;
      } else {
        out.write(in[i]);
      }
    }
    return out.toByteArray();
  }

  @Override
  public String toString() {
    return new String(bytes, 0, length, UTF_8);
  }

  private void reserve(int more) {
    if (more > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, length + more));
    }
  }

  private static boolean[] unreserved() {
    boolean[] table = new boolean[256];
    for (int c = 0; c < 128; c++) {
      table[c] = Character.isLetterOrDigit(c) || "-._~".indexOf(c) >= 0;
    }
    return table;
  }
}
