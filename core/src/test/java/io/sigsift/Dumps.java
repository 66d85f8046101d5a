package io.sigsift;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;

/** Bytes in the forms of hex that people paste. */
public final class Dumps {
  private static final HexFormat SPACED = HexFormat.ofDelimiter(" ");

  private Dumps() {}

  /** Every form, by name. */
  public static Map<String, String> all(byte[] bytes) {
    String stream = HexFormat.of().formatHex(bytes);
    Map<String, String> forms = new LinkedHashMap<>();
    forms.put("stream", stream);
    forms.put("prefixed", "0x" + stream.toUpperCase(Locale.ROOT) + "\r\n");
    forms.put("wrapped inside bytes", stream.replaceAll(".{75}", "$0\n"));
    forms.put("groups of four", stream.replaceAll(".{4}", "$0 ").replaceAll(".{20}", "$0\n"));
    forms.put("a byte to a line", HexFormat.ofDelimiter("\n").formatHex(bytes));
    forms.put("colons", "Frame 12, in hex\n" + HexFormat.ofDelimiter(":").formatHex(bytes));
    forms.put("label", "payload=" + stream + " # from the log");
    forms.put(
        "escaped",
        rows(
            bytes,
            16,
            (at, row) -> "\"" + HexFormat.of().withPrefix("\\x").formatHex(row) + "\" \\"));
    forms.put(
        "C",
        "static const unsigned char pkt[0x94] = {\n"
            + rows(
                bytes,
                8,
                (at, row) ->
                    HexFormat.ofDelimiter(", ").withPrefix("0x").formatHex(row).replace("0x0", "0x")
                        + ", /* 0x12 */")
            + "};\nint length = 0x94;\n");
    forms.put("xxd", xxd(bytes, 16, 2));
    forms.put("xxd -c 8 -g 1", xxd(bytes, 8, 1));
    forms.put("xxd -c 20 -g 4", xxd(bytes, 20, 4));
    forms.put(
        "tcpdump",
        rows(
            bytes,
            16,
            (at, row) ->
                "\t0x%04x:  %-39s  %s"
                    .formatted(at, grouped(row, 2), text(row).replace(' ', '.'))));
    String wireshark =
        rows(
            bytes,
            16,
            (at, row) -> "%04x  %-47s   %s".formatted(at, SPACED.formatHex(row), text(row)));
    forms.put("Wireshark", wireshark);
    forms.put("from a web page", wireshark.replace(' ', '\u00a0'));
    forms.put("in colour", wireshark.replace(" 00 ", " \u001b[1;37m00\u001b[0m "));
    forms.put("spaces collapsed", wireshark.replaceAll(" +", " "));
    forms.put(
        "od",
        rows(bytes, 16, (at, row) -> "%07o %s".formatted(at, SPACED.formatHex(row)))
            + "%07o\n".formatted(bytes.length));
    forms.put("hexdump", hexdump(bytes));
    return forms;
  }

  private static String xxd(byte[] bytes, int width, int group) {
    int column = 2 * width + width / group - 1;
    return rows(
        bytes,
        width,
        (at, row) -> ("%08x: %-" + column + "s  %s").formatted(at, grouped(row, group), text(row)));
  }

  private static String hexdump(byte[] bytes) {
    String all =
        rows(
            bytes,
            16,
            (at, row) ->
                at >= 16 && Arrays.equals(row, Arrays.copyOfRange(bytes, at - 16, at))
                    ? "*"
                    : "%08x  %-48s  |%s|"
                        .formatted(
                            at, SPACED.formatHex(row).replaceFirst("^.{24}", "$0 "), text(row)));
    return all.replaceAll("(\\*\n)+", "*\n") + "%08x\n".formatted(bytes.length);
  }

  private static String rows(byte[] bytes, int width, BiFunction<Integer, byte[], String> row) {
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < bytes.length; at += width) {
      text.append(row.apply(at, Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + width))))
          .append('\n');
    }
    return text.toString();
  }

  private static String grouped(byte[] row, int group) {
    return HexFormat.of().formatHex(row).replaceAll(".{" + 2 * group + "}", "$0 ").strip();
  }

  private static String text(byte[] row) {
    StringBuilder text = new StringBuilder();
    for (byte value : row) {
      text.append(value >= ' ' && value <= '~' ? (char) value : '.');
    }
    return text.toString();
  }
}
