package io.sigsift.explain;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** Lines under headings, with the failed step marked. */
final class Page {
  private final List<String> lines = new ArrayList<>();

  void heading(String text) {
    lines.add("");
    lines.add(text);
  }

  void line(String label, Object text) {
    lines.add(String.format(Locale.ROOT, "  %-23s %s", label, text));
  }

  void line(String label, Object text, boolean failed) {
    line(label, text + (failed ? "   <-- fails" : ""));
  }

  /** Offsets count from the packet's first byte, and both ends are inside. */
  static String range(int from, int to) {
    return to == from
        ? "empty, at byte " + from
        : "bytes " + from + "-" + (to - 1) + " (" + (to - from) + ")";
  }

  static String hex(byte[] bytes, int from, int to) {
    return HexFormat.of().formatHex(bytes, from, Math.min(to, from + 64))
        + (to - from > 64 ? "…" : "");
  }

  List<String> lines() {
    return lines;
  }
}
