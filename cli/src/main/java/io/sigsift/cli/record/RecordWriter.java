package io.sigsift.cli.record;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line for each record, straight into bytes: the ordered stage must keep up with all
 * workers.
 */
public abstract class RecordWriter implements ResultSink {
  private static final int BUFFER_BYTES = 60 << 10;

  final Lines out = new Lines();
  private final Terminal terminal;
  private long second = Long.MIN_VALUE;
  private byte[] secondText = {};

  RecordWriter(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Adds a record's line to the buffer, with this as its time. */
  public abstract void write(Result result, @Nullable Instant time);

  @Override
  public final void accept(Result result) {
    write(result, result.time().orElse(null));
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

  /** ISO 8601 in UTC, to the microsecond unless the time is finer. */
  final void time(long epochSecond, int nanos) {
    if (epochSecond != second) {
      second = epochSecond;
      secondText = Instant.ofEpochSecond(second).toString().replace('Z', '.').getBytes(US_ASCII);
    }
    boolean micros = nanos % 1000 == 0;
    out.append(secondText).appendNumber(micros ? nanos / 1000 : nanos, micros ? 6 : 9).append('Z');
  }
}
