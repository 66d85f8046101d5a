package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.packet.Coverage;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** The pass over all inputs for their certificates. It is put off until some key needs it. */
final class KeyScan {
  private final List<Input> inputs;
  private volatile boolean done;

  KeyScan(List<Input> inputs) {
    this.inputs = inputs;
  }

  /** Returns once every input's keys are known. */
  void complete(Formats formats) {
    if (!done) {
      scan(formats);
    }
  }

  private synchronized void scan(Formats formats) {
    if (done) {
      return;
    }
    WholePackets sink =
        (origin, format, bytes, from, to) ->
            formats.learn(origin.input, origin.nextRecord(), format, bytes, from, to);
    InputReader reader = Formats.reader(sink, new Coverage());
    for (Input input : inputs) {
      try (InputStream in = input.open()) {
        reader.read(input.label(), in);
      } catch (IOException e) {
        // The main pass meets the same fault, and reports it.
      }
    }
    reader.finish();
    done = true;
  }
}
