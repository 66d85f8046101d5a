package io.sigsift.cli.record;

import io.sigsift.Result;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A line of text for each record, for output that cannot wait to be grouped. */
final class TextLines extends RecordWriter {
  TextLines(Terminal terminal) {
    super(terminal);
  }

  @Override
  public void write(Result result, @Nullable Instant time) {
    String reason = result.reason().map(known -> " (" + known.code() + ")").orElse("");
    String key = result.key().map(signer -> "  under " + Terminal.shorten(signer)).orElse("");
    out.append(
            Terminal.printable(
                "frame "
                    + result.frame()
                    + "  "
                    + result.verdict().code()
                    + reason
                    + "  "
                    + Terminal.shorten(result.name().orElse(""))
                    + key))
        .append('\n');
  }
}
