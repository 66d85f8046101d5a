package io.sigsift.cli.report;

import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.Terminal;
import java.util.Locale;

/** Builds markup in which every value is text. */
final class Html {
  private final StringBuilder markup = new StringBuilder();

  /** Appends a template of our own, with each {@code {}} replaced by the next value, escaped. */
  Html add(String template, Object... values) {
    String[] parts = template.split("\\{}", values.length + 1);
    for (int i = 0; i < parts.length; i++) {
      markup.append(parts[i]).append(i < values.length ? escape(values[i]) : "");
    }
    return this;
  }

  /** Says how many of something the page does not show, if any. */
  Html leftOut(long count, String what) {
    return count > 0
        ? add("<p class='note'>Left out: {} {}.</p>", SummaryText.number(count), what)
        : this;
  }

  private static String escape(Object value) {
    String text =
        value instanceof Double number
            ? String.format(Locale.ROOT, "%.1f", number)
            : Terminal.printable(value.toString());
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  @Override
  public String toString() {
    return markup.toString();
  }
}
