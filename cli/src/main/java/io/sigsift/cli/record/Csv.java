package io.sigsift.cli.record;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A header and one RFC 4180 row for each record. */
public final class Csv extends RecordWriter {
  private final Field input = new Field("", "", Csv::quote);

  /** Every other column of text. */
  private final Field cell = new Field(",", ",", Csv::quote);

  Csv(Terminal terminal) {
    super(terminal);
    out.append(
        "input,frame,time,source,destination,kind,name,verdict,reason,algorithm,key,pae,carrier,carried_in,depth,accepted,identity,issuer,signed_at\n");
  }

  @Override
  public void write(Result result, @Nullable Instant time) {
    input.write(result.input(), out);
    out.append(',').appendNumber(result.frame()).append(',');
    if (time != null) {
      time(time.getEpochSecond(), time.getNano());
    }
    next(result.source().orElse(null));
    next(result.destination().orElse(null));
    next(result.kind().code());

    int start = out.length();
    if (!out.append(',').appendUri(result)) {
      out.truncate(start);
      next(result.name().orElse(null));
    }
    next(result.verdict().code());
    next(result.reason().map(Reason::code).orElse(null));
    next(result.algorithm().orElse(null));
    next(result.key().orElse(null));
    next(result.dsseVersion().map(DsseVersion::code).orElse(null));
    next(result.carrier().orElse(null));
    next(result.carriedIn().orElse(null));
    next(result.depth() == 0 ? null : Integer.toString(result.depth()));
    next(result.accepted() ? "true" : null);
    next(result.identity().orElse(null));
    next(result.issuer().orElse(null));
    next(result.signedAt().map(Instant::toString).orElse(null));
    out.append('\n');
  }

  /** A leading apostrophe keeps a spreadsheet from running the cell as a formula. */
  public static String quote(String text) {
    String safe = Terminal.printable(text);
    String start = safe.stripLeading();
    if (!start.isEmpty() && "=+-@".indexOf(start.charAt(0)) >= 0 && !text.equals("-")) {
      safe = "'" + safe;
    }
    return safe.chars().anyMatch(c -> c == ',' || c == '"' || c == ';')
        ? '"' + safe.replace("\"", "\"\"") + '"'
        : safe;
  }

  private void next(@Nullable String value) {
    cell.write(value, out);
  }
}
