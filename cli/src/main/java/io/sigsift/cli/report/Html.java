package io.sigsift.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Base64;
import java.util.Locale;

/** Builds markup in which every value is text. */
public final class Html {
  private final StringBuilder markup = new StringBuilder();

  /** Begins a page that may load nothing, and run only this script. */
  public static Html page(String title, String script) throws IOException {
    return new Html()
        .add(
            "<!DOCTYPE html><html lang='en'><head><meta charset='utf-8'><meta name='viewport'"
                + " content='width=device-width'>")
        .add(
            "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src"
                + " 'unsafe-inline'; script-src 'sha256-{}'\">",
            Base64.getEncoder().encodeToString(OutputFile.sha256(script.getBytes(UTF_8))))
        .add("<title>sigsift: {}</title>", title)
        .add("<style>" + resource("report.css") + "</style></head><body>");
  }

  /** A browser hashes a script with plain line ends, whatever a checkout has made of them. */
  static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Html.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  /** Appends a template of our own, with each {@code {}} replaced by the next value, escaped. */
  public Html add(String template, Object... values) {
    String[] parts = template.split("\\{}", values.length + 1);
    for (int i = 0; i < parts.length; i++) {
      markup.append(parts[i]).append(i < values.length ? escape(values[i]) : "");
    }
    return this;
  }

  /** Says how many of something the page does not show, if any. */
  public Html leftOut(long count, String what) {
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
