package io.sigsift.capture;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the bytes that a line of prose quotes: behind a label, in quotes or in a comment. */
final class Quotations {
  private static final Pattern WORD = Pattern.compile("(?:0[xX])?+(\\p{Alnum}++)");
  private static final Pattern BASE64_WORD = Pattern.compile("[A-Za-z0-9+/_-]{8,}+");
  private static final String ESCAPES = "tnr";
  private static final String ESCAPED = "\t\n\r";
  private static final int SHORTEST_RUN = 6;

  private Quotations() {}

  /** Each run of hex, each word of base64 and any string with escapes, decoded. */
  static List<byte[]> in(String line) {
    List<byte[]> runs = hexRuns(line);
    for (Matcher word = BASE64_WORD.matcher(line); word.find(); ) {
      runs.add(fromBase64(word.group()));
    }
    int escape = line.indexOf("\\x");
    if (escape >= 0) {
      int quote = Math.max(line.lastIndexOf('\'', escape), line.lastIndexOf('"', escape));
      runs.add(unescape(line, quote + 1, quote < 0 ? '\n' : line.charAt(quote)));
    }
    return runs;
  }

  /** Takes both alphabets, with or without padding. */
  static byte[] fromBase64(String word) {
    String plain = word.replace('-', '+').replace('_', '/').replace("=", "");
    return Base64.getDecoder()
        .decode(plain.substring(0, plain.length() - (plain.length() % 4 == 1 ? 1 : 0)));
  }

  private static List<byte[]> hexRuns(String line) {
    List<byte[]> runs = new ArrayList<>();
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    for (Matcher word = WORD.matcher(line + " end"); word.find(); ) {
      String digits =
          (word.start(1) > word.start() && word.group(1).length() == 1 ? "0" : "") + word.group(1);
      if (digits.length() % 2 == 0 && HexLines.isHex(digits)) {
        run.writeBytes(HexFormat.of().parseHex(digits));
      } else {
        if (run.size() >= SHORTEST_RUN) {
          runs.add(run.toByteArray());
        }
        run.reset();
      }
    }
    return runs;
  }

  /** A string as Python and C write bytes. */
  private static byte[] unescape(String line, int from, char quote) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int at = from; at < line.length() && line.charAt(at) != quote; at++) {
      char next = line.charAt(at);
      if (next != '\\' || at + 1 == line.length()) {
        bytes.write(next);
      } else if (line.charAt(++at) == 'x'
          && at + 3 <= line.length()
          && HexLines.isHex(line.substring(at + 1, at + 3))) {
        bytes.write(HexFormat.fromHexDigits(line, at + 1, at + 3));
        at += 2;
      } else {
        int known = ESCAPES.indexOf(line.charAt(at));
        bytes.write(known < 0 ? line.charAt(at) : ESCAPED.charAt(known));
      }
    }
    return bytes.toByteArray();
  }
}
