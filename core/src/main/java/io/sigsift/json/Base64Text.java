package io.sigsift.json;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decodes base64 where it lies in JSON: either alphabet, padded or not, with escapes and line ends.
 */
public final class Base64Text {
  private static final byte[] VALUES = values();

  private Base64Text() {}

  /** The bytes of a whole string, or null if it is not base64. */
  public static byte @Nullable [] decode(byte[] text) {
    return decode(text, 0, text.length);
  }

  /** The same for a range. */
  public static byte @Nullable [] decode(byte[] text, int from, int to) {
    byte[] out = new byte[room(to - from)];
    int end = decode(text, from, to, out, 0);
    return end < 0 ? null : Arrays.copyOf(out, end);
  }

  /** The same for a string whose escapes a parser has resolved. */
  public static byte @Nullable [] decode(String text) {
    return text.indexOf('\\') >= 0 ? null : decode(text.getBytes(UTF_8));
  }

  public static int room(int characters) {
    return characters / 4 * 3 + 2;
  }

  /** Returns where the output ends, or -1 if the text is not base64. */
  public static int decode(byte[] text, int from, int to, byte[] out, int start) {
    int written = start;
    int bits = 0;
    int pending = 0;
    int padding = 0;
    for (int at = from; at < to; ) {
      for (; pending == 0 && at + 4 <= to; at += 4) {
        int group =
            VALUES[text[at] & 0xff] << 18
                | VALUES[text[at + 1] & 0xff] << 12
                | VALUES[text[at + 2] & 0xff] << 6
                | VALUES[text[at + 3] & 0xff];
        if (group < 0 || padding > 0) {
          break;
        }
        out[written++] = (byte) (group >> 16);
        out[written++] = (byte) (group >> 8);
        out[written++] = (byte) group;
      }
      if (at == to) {
        break;
      }
      int character = text[at++] & 0xff;
      if (character == '\\' && at < to) {
        character = unescape(text, at, to);
        at += text[at] == 'u' ? 5 : 1;
      }
      if (character == '=') {
        padding++;
      } else if (character != '\n' && character != '\r') {
        if (padding > 0 || character >= VALUES.length || VALUES[character] < 0) {
          return -1;
        }
        bits = bits << 6 | VALUES[character];
        pending = (pending + 1) % 4;
        if (pending != 1) {
          out[written++] = (byte) (bits >> (2 * (-pending & 3)));
        }
      }
    }
    return pending == 1 || (padding > 0 && padding != (-pending & 3)) ? -1 : written;
  }

  /** Escapes that can mean nothing in base64 come back as a backslash. */
  private static int unescape(byte[] text, int at, int to) {
    return switch (text[at]) {
      case '/' -> '/';
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 'u' ->
          to - at > 4
                  && IntStream.rangeClosed(1, 4).allMatch(i -> HexFormat.isHexDigit(text[at + i]))
              ? HexFormat.fromHexDigits(new String(text, at + 1, 4, US_ASCII))
              : '\\';
      default -> '\\';
    };
  }

  private static byte[] values() {
    byte[] values = new byte[256];
    Arrays.fill(values, (byte) -1);
    String alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int i = 0; i < alphabet.length(); i++) {
      values[alphabet.charAt(i)] = (byte) i;
    }
    values['-'] = values['+'];
    values['_'] = values['/'];
    return values;
  }
}
