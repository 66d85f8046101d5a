package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.capture.CommentedCopy;
import io.sigsift.knowledge.Formats;
import io.sigsift.ledger.Coverage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.function.LongFunction;

/**
 * Writes the frames of captures again as one pcapng file, with comments that Wireshark shows. One
 * thread at a time may use it.
 */
public final class AnnotatedCapture {
  private final CommentedCopy copy;

  /** Starts a file on a stream, which the caller closes. */
  public AnnotatedCapture(OutputStream out) {
    copy =
        new CommentedCopy(
            requireNonNull(out),
            Formats.STANDARD.protocols(
                (origin, tag, damage, bytes, from, to) -> {}, new Coverage(), false));
  }

  /**
   * Appends an input's frames, and returns false if it is no capture.
   *
   * @param comments is asked for each frame in turn, by the number that {@link Result#frame} gives
   */
  public boolean append(Input input, LongFunction<List<String>> comments) throws IOException {
    try (InputStream in = input.open()) {
      return copy.append(in, comments);
    }
  }
}
