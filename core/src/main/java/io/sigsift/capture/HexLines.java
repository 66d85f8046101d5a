package io.sigsift.capture;

import io.sigsift.ledger.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decodes hex as people paste it, a line at a time: bare or with separators, in C source, or in a
 * dump with an offset before the bytes and a text column after them.
 */
final class HexLines {
  private static final Pattern OFFSET =
      Pattern.compile("(?:0[xX])?(\\p{XDigit}{4,15})(:?)(\\s+|$)");
  private static final String SEPARATORS = " \t,:;-\"'\\";
  private static final int[] RADIXES = {16, 8, 10};

  /** A folded line stands for many, so the folds of a file are bounded by its size. */
  private static final int FOLDED_BYTES_PER_CHARACTER = 1024;

  /**
   * The bytes of a line.
   *
   * @param aside the rest of the line: a comment, or what cannot be a text column
   * @param missingBefore how many bytes its offset says are missing before it
   */
  record Row(byte[] bytes, String aside, long missingBefore) {}

  private int halfByte = -1;
  private boolean inBareHex;

  /** Within a dump: the digits of its offsets, their radix, and the one that should come next. */
  private int offsetDigits;

  private int radix = 16;
  private long nextOffset;
  private byte[] lastRow = {};
  private boolean folded;
  private long foldCredit = 4L * Limits.PACKET_BYTES;

  /** The bytes of a line without spaces at its ends; null if it is no hex. */
  @Nullable Row read(String line) throws IOException {
    foldCredit += (long) FOLDED_BYTES_PER_CHARACTER * line.length();
    if (offsetDigits > 0 && line.equals("*")) {
      folded = true;
      return new Row(new byte[0], "", 0);
    }
    Matcher offset = OFFSET.matcher(line);
    if (offset.lookingAt() && isOffset(offset)) {
      DumpRow row = DumpRow.of(line.substring(offset.end()));
      if (row.bytes().length > 0 || offset.end() == line.length()) {
        return readDumped(offset.group(1), row);
      }
    }
    offsetDigits = 0;
    StringBuilder comments = new StringBuilder();
    String code = withoutComments(line, comments);
    byte[] bytes = readBare(code, false);
    bytes = bytes != null ? bytes : readBare(initialiser(code), true);
    inBareHex = bytes != null;
    return bytes == null ? null : new Row(bytes, comments.toString(), 0);
  }

  boolean isInDump() {
    return offsetDigits > 0;
  }

  /** Forgets a digit that still lacks its second, and says whether there was one. */
  boolean dropHalfByte() {
    boolean any = halfByte >= 0;
    halfByte = -1;
    inBareHex = false;
    return any;
  }

  /** Hex in groups of four looks the same, but for a colon, a wider space or a start at zero. */
  private boolean isOffset(Matcher offset) {
    String digits = offset.group(1);
    boolean followed = !offset.group(3).isEmpty();
    boolean marked = followed && (!offset.group(2).isEmpty() || !offset.group(3).equals(" "));
    boolean zero = followed && Long.parseLong(digits, 16) == 0;
    return digits.length() == offsetDigits || (inBareHex ? marked && zero : marked || zero);
  }

  private Row readDumped(String digits, DumpRow row) throws IOException {
    for (int other : RADIXES) {
      radix = !folded && nextOffset > 0 && parse(digits, other) == nextOffset ? other : radix;
      if (parse(digits, radix) == nextOffset) {
        break;
      }
    }
    long offset = parse(digits, radix) < 0 ? parse(digits, 16) : parse(digits, radix);
    long skipped = offsetDigits == 0 ? 0 : Math.max(0, offset - nextOffset);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    if (folded && lastRow.length > 0) {
      foldCredit -= skipped;
      if (skipped > Limits.PACKET_BYTES || foldCredit < 0) {
        throw new IOException("the folded lines of its hex dump stand for too many bytes");
      }
      for (; skipped >= lastRow.length; skipped -= lastRow.length) {
        bytes.writeBytes(lastRow);
      }
    }
    lastRow = row.bytes();
    bytes.writeBytes(lastRow);
    radix = offset == 0 ? 16 : radix;
    nextOffset = offset + lastRow.length;
    offsetDigits = digits.length();
    folded = false;
    inBareHex = false;
    return new Row(bytes.toByteArray(), row.excess(), Math.min(skipped, Integer.MAX_VALUE));
  }

  /** With {@code prefixed}, every value must begin with {@code 0x} or {@code \x}. */
  private byte @Nullable [] readBare(String text, boolean prefixed) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length() / 2);
    int half = halfByte;
    boolean any = false;
    for (int at = 0; at < text.length(); ) {
      boolean prefix = text.startsWith("\\x", at) || text.regionMatches(true, at, "0x", 0, 2);
      if (!prefix && SEPARATORS.indexOf(text.charAt(at)) >= 0) {
        at++;
        continue;
      }
      int start = prefix ? at + 2 : at;
      for (at = start; at < text.length() && HexFormat.isHexDigit(text.charAt(at)); at++) {
        int digit = HexFormat.fromHexDigit(text.charAt(at));
        if (half >= 0) {
          bytes.write(half << 4 | digit);
        }
        half = half >= 0 ? -1 : digit;
      }
      if (at == start || (prefixed && !prefix)) {
        return null;
      }
      // C may write a small byte with one digit.
      if (prefix && at - start == 1 && half >= 0) {
        bytes.write(half);
        half = -1;
      }
      any = true;
    }
    halfByte = any ? half : halfByte;
    return any ? bytes.toByteArray() : null;
  }

  /** What a line of source has between its brackets or quotes. */
  private static String initialiser(String code) {
    int assignment = code.indexOf('=');
    int start = assignment + 1;
    while (start < code.length() && "{[\"'".indexOf(code.charAt(start)) < 0) {
      start++;
    }
    if (start == code.length() && assignment >= 0) {
      return "";
    }
    int brace = code.indexOf('{');
    int from = brace >= 0 ? brace : assignment >= 0 || code.startsWith("b'") ? start : 0;
    return code.substring(from).replace("(byte)", " ").replaceAll("[{}\\[\\]()]", " ");
  }

  private static String withoutComments(String line, StringBuilder comments) {
    StringBuilder code = new StringBuilder();
    for (int at = 0; at < line.length(); at++) {
      char next = line.charAt(at);
      if (next == '#' || (next == '/' && line.startsWith("//", at))) {
        comments.append(line, at, line.length());
        break;
      }
      if (next == '/' && line.startsWith("/*", at)) {
        int end = line.indexOf("*/", at + 2);
        comments.append(line, at, end < 0 ? line.length() : end).append(' ');
        at = end < 0 ? line.length() : end + 1;
        next = ' ';
      }
      code.append(next);
    }
    // Base64 has slashes too, and must not pass for a little hex with a long comment.
    return code.length() < line.length() && line.indexOf(' ') < 0 ? line : code.toString();
  }

  private static long parse(String digits, int radix) {
    return digits.chars().allMatch(digit -> Character.digit(digit, radix) >= 0)
        ? Long.parseLong(digits, radix)
        : -1;
  }

  static boolean isHex(String word) {
    return !word.isEmpty() && word.chars().allMatch(HexFormat::isHexDigit);
  }
}
