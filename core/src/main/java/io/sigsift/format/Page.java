package io.sigsift.format;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** Lines under headings, with the failed step marked. */
public final class Page {
  private final List<String> lines = new ArrayList<>();

  public void heading(String text) {
    if (!lines.isEmpty()) {
      lines.add("");
    }
    lines.add(text);
  }

  public void line(String label, Object text) {
    lines.add(String.format(Locale.ROOT, "  %-23s %s", label, text));
  }

  public void line(String label, Object text, boolean failed) {
    line(label, text + (failed ? "   <-- fails" : ""));
  }

  /** Offsets count from the packet's first byte, and both ends are inside. */
  public static String range(int from, int to) {
    return to == from
        ? "empty, at byte " + from
        : "bytes " + from + "-" + (to - 1) + " (" + (to - from) + ")";
  }

  public static String hex(byte[] bytes, int from, int to) {
    return HexFormat.of().formatHex(bytes, from, Math.min(to, from + 64))
        + (to - from > 64 ? "…" : "");
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }
}
