package io.sigsift.capture;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A row of a hex dump, parted from its text column, which may look like hex too.
 *
 * @param bytes its bytes
 * @param excess what follows them, if that cannot be their text column
 */
record DumpRow(byte[] bytes, String excess) {
  private static final Pattern WORD = Pattern.compile("\\S++");

  /** Bars around the text column, or a space in its middle. */
  private static final int TEXT_EXTRAS = 2;

  /** With fewer bytes, what follows them may spell them by chance. */
  private static final int SHORTEST_SPELT = 4;

  /** No dump is wider, so that what is said of the column stays cheap to test. */
  private static final int WIDEST_ROW = 256;

  /** Reads what follows the offset of a row. */
  static DumpRow of(String row) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int previousEnd = 0;
    for (Matcher word = WORD.matcher(row); word.find(); previousEnd = word.end()) {
      int gap = word.start() - previousEnd;
      boolean fitsColumn =
          bytes.size() <= WIDEST_ROW && row.length() - word.start() <= bytes.size() + TEXT_EXTRAS;
      if (!isBytes(word.group())
          || (fitsColumn
              && bytes.size() > 0
              && isText(row.substring(word.start()), gap, bytes.toByteArray()))) {
        break;
      }
      bytes.writeBytes(HexFormat.of().parseHex(word.group()));
    }
    String rest = row.substring(previousEnd).strip();
    byte[] found = bytes.toByteArray();
    boolean column =
        rest.length() <= found.length + TEXT_EXTRAS
            && (!HexLines.isHex(rest) || spells(rest, found));
    return new DumpRow(found, column ? "" : rest);
  }

  /** Two spaces may also part the halves of a row, and pasting may have left only one. */
  private static boolean isText(String rest, int gap, byte[] bytes) {
    if (gap == 1) {
      return bytes.length >= SHORTEST_SPELT && spells(rest, bytes);
    }
    return gap > 2
        || spells(rest, bytes)
        || !WORD.matcher(rest).results().allMatch(word -> isBytes(word.group()));
  }

  private static boolean spells(String text, byte[] bytes) {
    StringBuilder shown = new StringBuilder();
    for (byte value : bytes) {
      shown.append(value >= ' ' && value <= '~' ? (char) value : '.');
    }
    // Some programs show a space as a period.
    String bare = text.replace(" ", "");
    return bare.equals(shown.toString().replace(" ", ""))
        || bare.equals(shown.toString().replace(' ', '.'));
  }

  private static boolean isBytes(String word) {
    return word.length() % 2 == 0 && HexLines.isHex(word);
  }
}
