package io.sigsift.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.packet.Packet;
import io.sigsift.packet.Text;
import io.sigsift.pipeline.RecordSink;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line for each record, straight into bytes: the ordered stage must keep up with all
 * workers.
 */
abstract class RecordWriter implements RecordSink {
  private static final int BUFFER_BYTES = 60 << 10;
  private static final int CELL_SLOTS = 1024;
  private static final long NANOS_PER_SECOND = 1_000_000_000L;

  final Text out = new Text();

  private final Terminal terminal;
  private final @Nullable String[] cellTexts = new String[CELL_SLOTS];
  private final byte[][] cells = new byte[CELL_SLOTS][];
  private long second = Long.MIN_VALUE;
  private byte[] secondText = {};

  RecordWriter(Terminal terminal) {
    this.terminal = terminal;
  }

  abstract void write(Packet packet);

  /** Any text as one value of the format. */
  abstract String quote(String text);

  @Override
  public final void accept(Packet packet) {
    write(packet);
    if (out.length() >= BUFFER_BYTES) {
      idle();
    }
  }

  @Override
  public final void idle() {
    int length = out.length();
    if (length > 0) {
      out.truncate(0);
      terminal.write(out.array(), length);
    }
  }

  /** Appends a value, remembering its encoding: inputs, keys and addresses repeat. */
  final void cell(String text) {
    int slot = text.hashCode() & (CELL_SLOTS - 1);
    if (!text.equals(cellTexts[slot])) {
      byte[] cell = quote(text).getBytes(UTF_8);
      if (cell.length > CELL_SLOTS) {
        out.append(cell);
        return;
      }
      cellTexts[slot] = text;
      cells[slot] = cell;
    }
    out.append(cells[slot]);
  }

  /** ISO 8601 in UTC, to the microsecond unless the time is finer. */
  final void time(long nanos) {
    long whole = Math.floorDiv(nanos, NANOS_PER_SECOND);
    if (whole != second) {
      second = whole;
      secondText = Instant.ofEpochSecond(whole).toString().replace('Z', '.').getBytes(US_ASCII);
    }
    long fraction = Math.floorMod(nanos, NANOS_PER_SECOND);
    boolean micros = fraction % 1000 == 0;
    out.append(secondText)
        .appendDigits(micros ? fraction / 1000 : fraction, micros ? 6 : 9)
        .append('Z');
  }
}
