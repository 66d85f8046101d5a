package io.sigsift.cli.command;

import io.sigsift.Result;
import io.sigsift.cli.terminal.Screen;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The first few names that start most like one which no packet has. */
final class NearestNames {
  private static final int SHOWN = 10;

  private final String wanted;

  /** Each with its first frame. */
  private final Map<String, Long> names = new LinkedHashMap<>();

  private int shared = 2;
  private boolean more;

  NearestNames(@Nullable String wanted) {
    this.wanted = wanted == null ? "" : wanted;
  }

  void add(Result result) {
    String name = result.name().orElse("");
    String sought =
        name.startsWith("ccnx:") && !wanted.startsWith("ccnx:") ? "ccnx:" + wanted : wanted;
    String closed = sought.endsWith("/") ? sought : sought + "/";
    int length = 0;
    while (length < Math.min(name.length(), closed.length())
        && name.charAt(length) == closed.charAt(length)) {
      length++;
    }
    length -= sought.length() - wanted.length();
    if (length > shared) {
      shared = length;
      names.clear();
      more = false;
    }
    if (length == shared && !names.containsKey(name)) {
      more |= names.size() == SHOWN;
      if (!more) {
        names.put(name, result.frame());
      }
    }
  }

  String print(Screen screen) {
    StringBuilder text = new StringBuilder(names.isEmpty() ? "" : "The nearest names:\n");
    names.forEach((name, frame) -> text.append(screen.withName("  frame " + frame + "  ", name)));
    return text + (more ? "  and more\n" : "");
  }
}
