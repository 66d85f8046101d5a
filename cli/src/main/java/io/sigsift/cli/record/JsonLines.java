package io.sigsift.cli.record;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One JSON object for each record. A field without a value is left out. */
final class JsonLines extends RecordWriter {
  JsonLines(Terminal terminal) {
    super(terminal);
  }

  @Override
  public void write(Result result, @Nullable Instant time) {
    field("{\"input\":", result.input());
    out.append(",\"frame\":").append(result.frame());
    if (time != null) {
      out.append(",\"time\":\"");
      time(time);
      out.append('"');
    }
    field(",\"source\":", result.source().orElse(null));
    field(",\"destination\":", result.destination().orElse(null));
    field(",\"kind\":", result.kind().code());
    String name = result.name().orElse(null);
    if (name != null && isUri(name)) {
      out.append(",\"name\":\"").append(name).append('"');
    } else {
      field(",\"name\":", name);
    }
    field(",\"verdict\":", result.verdict().code());
    field(",\"reason\":", result.reason().map(Reason::code).orElse(null));
    field(",\"algorithm\":", result.algorithm().orElse(null));
    field(",\"key\":", result.key().orElse(null));
    field(",\"pae\":", result.dsseVersion().map(DsseVersion::code).orElse(null));
    if (result.depth() > 0) {
      field(",\"carrier\":", result.carrier().orElseThrow());
      field(",\"carried_in\":", result.carriedIn().orElseThrow());
      out.append(",\"depth\":").append(result.depth());
    }
    out.append("}\n");
  }

  @Override
  String quote(String text) {
    return string(text);
  }

  /** A JSON string that is also safe on a terminal. */
  static String string(String text) {
    StringBuilder json = new StringBuilder("\"");
    text.codePoints()
        .forEach(
            c -> {
              if (Terminal.isHidden(c)) {
                for (char unit : Character.toChars(c)) {
                  json.append(String.format(Locale.ROOT, "\\u%04x", (int) unit));
                }
              } else {
                json.append(c == '"' || c == '\\' ? "\\" : "").appendCodePoint(c);
              }
            });
    return json.append('"').toString();
  }

  private void field(String member, @Nullable String value) {
    if (value != null) {
      out.append(member);
      cell(value);
    }
  }
}
