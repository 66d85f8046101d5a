package io.sigsift.cli.record;

import io.sigsift.Result;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A line of text for each record, for output that cannot wait to be grouped. */
final class TextLines extends RecordWriter {
  private final Screen screen;
  private final Predicate<String> namesInput;

  TextLines(Terminal terminal, Predicate<String> namesInput) {
    super(terminal);
    this.namesInput = namesInput;
    this.screen = terminal.outScreen();
  }

  /**
   * A terminal gets the name and the key on lines of their own, and a log one line for each record.
   */
  @Override
  public void write(Result result, @Nullable Instant time) {
    String verdict = result.verdict().code();
    String head =
        (namesInput.test(result.input()) ? result.input() + "  " : "")
            + "frame "
            + result.frame()
            + "  "
            + verdict
            + result.reason().map(known -> " (" + known.code() + ")").orElse("")
            + (result.accepted() ? ", accepted" : "")
            + "  ";
    String name = result.name().orElse("");
    if (screen.isTerminal()) {
      out.append(
          screen.paint(Screen.Tone.of(result.verdict()), verdict, screen.withName(head, name)));
      result.key().ifPresent(key -> out.append(screen.withName("  signed by ", key)));
    } else {
      String key = result.key().map(signer -> "  signed by " + Terminal.shorten(signer)).orElse("");
      out.append(Terminal.printable(head + Terminal.shorten(name) + key)).append('\n');
    }
  }
}
