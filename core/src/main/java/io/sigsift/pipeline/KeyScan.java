package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.ledger.Coverage;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/**
 * The pass over the inputs for their certificates. More keys never undo a valid verdict, so the
 * head of the input is tried first, and the rest is read only when some packet needs it.
 */
final class KeyScan {
  private static final long HEAD_BYTES = 4 << 20;

  private final List<Input> inputs;
  private final boolean carried;
  private volatile boolean headRead;
  private volatile boolean complete;
  private volatile boolean abandoned;
  private long allowance;

  KeyScan(List<Input> inputs, boolean carried) {
    this.carried = carried;
    this.inputs = inputs;
  }

  /** See {@link Discovery#advance}. */
  boolean advance(Formats formats, boolean toTheEnd) {
    if (!complete && (toTheEnd || !headRead)) {
      scan(formats, toTheEnd);
    }
    return complete;
  }

  /** The run has failed, so a pass that is under way ends with an exception. */
  void abandon() {
    abandoned = true;
  }

  private void obeyAbandon() {
    if (abandoned) {
      throw new Pipeline.Interrupted();
    }
  }

  private synchronized void scan(Formats formats, boolean toTheEnd) {
    if (complete || (headRead && !toTheEnd)) {
      return;
    }
    formats.learnUntilSettled(() -> pass(formats, toTheEnd));
    complete = allowance > 0;
    headRead = true;
  }

  private void pass(Formats formats, boolean toTheEnd) {
    allowance = toTheEnd ? Long.MAX_VALUE : HEAD_BYTES;
    WholePackets sink =
        (origin, format, bytes, from, to) -> {
          obeyAbandon();
          // What a reader salvages from a stream that was cut off here may not be in the whole.
          if (allowance > 0) {
            formats.learn(origin.input, origin.nextRecord(), format, bytes, from, to);
          }
        };
    InputReader reader = Formats.reader(sink, new Coverage(), carried, false);
    for (int i = 0; i < inputs.size() && allowance > 0; i++) {
      try (InputStream in = new Rationed(inputs.get(i).open())) {
        reader.read(inputs.get(i), in);
      } catch (IOException e) {
        // The main pass meets the same fault, and reports it.
      }
    }
    reader.finish();
  }

  private final class Rationed extends FilterInputStream {
    Rationed(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      obeyAbandon();
      int count = allowance > 0 ? in.read(into, offset, length) : -1;
      allowance -= Math.max(count, 0);
      return count;
    }
  }
}
