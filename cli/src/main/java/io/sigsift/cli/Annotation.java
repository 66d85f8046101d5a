package io.sigsift.cli;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.capture.CommentedCopy;
import io.sigsift.capture.Input;
import io.sigsift.packet.Carrier;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.RecordSink;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * {@code --annotate}: notes each verdict, and afterwards copies the captures with them as frame
 * comments.
 */
final class Annotation implements RecordSink, Closeable {
  private static final int FRAME_BITS = 40;
  private static final int PLACE_SHIFT = 12;
  private static final int NOTES_IN_MEMORY = 1 << 18;
  private static final Verdict[] VERDICTS = Verdict.values();
  private static final Reason[] REASONS = Reason.values();

  private final List<Input> inputs;

  /** A file may be given twice, so its label's identity tells which time this is. */
  private final IdentityHashMap<String, Long> firstPlaces = new IdentityHashMap<>();

  private final FrameNotes notes = new FrameNotes(NOTES_IN_MEMORY);

  Annotation(List<Input> inputs) throws IOException {
    this.inputs = inputs;
    for (int i = 0; i < inputs.size(); i++) {
      firstPlaces.put(inputs.get(i).label(), (long) i << FRAME_BITS);
    }
  }

  @Override
  public void accept(Packet packet) {
    long place = requireNonNull(firstPlaces.get(packet.input)) + packet.frame;
    int code =
        (packet.carrier == null ? 0 : 1 + packet.carrier.place().ordinal()) << PLACE_SHIFT
            | packet.verdict.ordinal() << Byte.SIZE
            | (packet.reason == null ? 0 : 1 + packet.reason.ordinal());
    try {
      notes.add(place, (short) code);
    } catch (IOException e) {
      throw new UncheckedIOException(Failures.in("cannot write a temporary file", e));
    }
  }

  void writeTo(OutputStream out, Terminal terminal) throws IOException {
    CommentedCopy copy = new CommentedCopy(out);
    boolean any = false;
    for (Input input : inputs) {
      long first = requireNonNull(firstPlaces.get(input.label()));
      try (InputStream in = input.open()) {
        boolean capture = copy.append(in, frame -> commentsAt(first + frame));
        any |= capture;
        if (!capture) {
          terminal.warning(input.label() + " is no capture, so it is not annotated");
        }
      } catch (UncheckedIOException e) {
        throw requireNonNull(e.getCause());
      } catch (IOException e) {
        terminal.warning(input.label() + " is not annotated: " + Failures.describe(e));
      }
    }
    if (!any) {
      throw new IOException("not written, since no input is a capture");
    }
  }

  @Override
  public void close() throws IOException {
    notes.close();
  }

  private List<String> commentsAt(long place) {
    try {
      return notes.take(place).stream().map(Annotation::comment).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Without the name, which could hold any word that someone filters by. */
  private static String comment(int code) {
    return VERDICTS[code >> Byte.SIZE & 15].code()
        + ((code & 0xff) == 0 ? "" : " (" + REASONS[(code & 0xff) - 1].code() + ")")
        + (code >> PLACE_SHIFT == 0
            ? ""
            : ", carried in the " + Carrier.Place.values()[(code >> PLACE_SHIFT) - 1].code());
  }
}
