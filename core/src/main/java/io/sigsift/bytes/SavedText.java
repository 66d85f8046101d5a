package io.sigsift.bytes;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;

/** Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark. */
public final class SavedText {
  private SavedText() {}

  /** The encoding of text that starts with these bytes and with an ASCII character. */
  public static Charset charset(byte[] bytes, int from, int to) {
    int first = to - from < 2 ? 0x2020 : BigEndian.u16(bytes, from);
    if (first == 0xfeff || (first >> 8 == 0 && first != 0)) {
      return UTF_16BE;
    }
    return first == 0xfffe || ((first & 0xff) == 0 && first != 0) ? UTF_16LE : UTF_8;
  }

  /** The text without its byte-order mark. */
  public static String decode(byte[] bytes, int from, int to) {
    String text = new String(bytes, from, to - from, charset(bytes, from, to));
    return text.startsWith("\ufeff") ? text.substring(1) : text;
  }

  /**
   * Whether the text shows that it was decoded in the wrong encoding. What it meant is then lost,
   * and as a name it would match nothing.
   */
  public static boolean isMangled(String text) {
    return text.indexOf('\ufffd') >= 0 || !UTF_8.newEncoder().canEncode(text);
  }

  /** Whether decoded bytes look like text rather than binary data. */
  public static boolean isText(String decoded) {
    return decoded
        .chars()
        .limit(1024)
        .noneMatch(c -> c < ' ' && !Character.isWhitespace(c) && c != 0x1a);
  }
}
