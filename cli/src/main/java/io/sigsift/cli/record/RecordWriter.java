package io.sigsift.cli.record;

import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line for each record, with little work: the ordered stage must keep up with all workers.
 */
public abstract class RecordWriter implements ResultSink {
  private static final int BUFFER_CHARACTERS = 60 << 10;
  private static final int CELL_SLOTS = 1024;

  /** The characters of URIs, which need no quoting in any format. */
  private static final boolean[] PLAIN = plainCharacters();

  final StringBuilder out = new StringBuilder();
  private final Terminal terminal;
  private final @Nullable String[] cellTexts = new String[CELL_SLOTS];
  private final String[] cells = new String[CELL_SLOTS];
  private long second = Long.MIN_VALUE;
  private String secondText = "";

  RecordWriter(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Adds a record's line to the buffer, with this as its time. */
  public abstract void write(Result result, @Nullable Instant time);

  /** Any text as one value of the format. */
  abstract String quote(String text);

  @Override
  public final void accept(Result result) {
    write(result, result.time().orElse(null));
    if (out.length() >= BUFFER_CHARACTERS) {
      idle();
    }
  }

  @Override
  public final void idle() {
    if (!out.isEmpty()) {
      String lines = out.toString();
      out.setLength(0);
      terminal.print(lines);
    }
  }

  /** Appends a value, remembering its encoding: inputs, keys and addresses repeat. */
  final void cell(String text) {
    int slot = text.hashCode() & (CELL_SLOTS - 1);
    if (!text.equals(cellTexts[slot])) {
      String cell = quote(text);
      if (cell.length() > CELL_SLOTS) {
        out.append(cell);
        return;
      }
      cellTexts[slot] = text;
      cells[slot] = cell;
    }
    out.append(cells[slot]);
  }

  /** Whether a name can be written as it is. Names seldom repeat, so they are not remembered. */
  static boolean isUri(String name) {
    boolean plain = name.startsWith("/") || name.startsWith("ccnx:");
    for (int i = 0; i < name.length(); i++) {
      char next = name.charAt(i);
      plain &= next < PLAIN.length && PLAIN[next];
    }
    return plain;
  }

  /** ISO 8601 in UTC, to the microsecond unless the time is finer. */
  final void time(Instant time) {
    if (time.getEpochSecond() != second) {
      second = time.getEpochSecond();
      secondText = Instant.ofEpochSecond(second).toString().replace("Z", "");
    }
    int point = out.append(secondText).length();
    int nanos = time.getNano();
    // The leading one keeps the zeros behind it, and becomes the point.
    out.append(nanos % 1000 == 0 ? 1_000_000 + nanos / 1000 : 1_000_000_000 + nanos)
        .append('Z')
        .setCharAt(point, '.');
  }

  private static boolean[] plainCharacters() {
    boolean[] plain = new boolean[128];
    for (int c = 0; c < plain.length; c++) {
      plain[c] = Character.isLetterOrDigit(c) || "-._~/%=:".indexOf(c) >= 0;
    }
    return plain;
  }
}
