package io.sigsift.cli.report;

import static java.util.Objects.requireNonNull;

import io.sigsift.AnnotatedCapture;
import io.sigsift.Input;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Verdict;
import io.sigsift.cli.terminal.OutputFile;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Consumer;

/**
 * {@code --annotate}: notes each verdict, and afterwards copies the captures with them as frame
 * comments.
 */
final class Annotation implements ResultSink, Closeable {
  private static final int FRAME_BITS = 40;
  private static final int PLACE_SHIFT = 12;
  private static final int ACCEPTED = 1 << 14;
  private static final int NOTES_IN_MEMORY = 1 << 18;
  private static final Verdict[] VERDICTS = Verdict.values();
  private static final Reason[] REASONS = Reason.values();

  private final List<Input> inputs;

  /** A file may be given twice, so its label's identity tells which time this is. */
  private final IdentityHashMap<String, Long> firstPlaces = new IdentityHashMap<>();

  /** The parts of a carrier that records have named; there are only a few. */
  private final List<String> parts = new ArrayList<>();

  private final FrameNotes notes = new FrameNotes(NOTES_IN_MEMORY);

  Annotation(List<Input> inputs) throws IOException {
    this.inputs = inputs;
    for (int i = 0; i < inputs.size(); i++) {
      firstPlaces.put(inputs.get(i).label(), (long) i << FRAME_BITS);
    }
  }

  @Override
  public void accept(Result result) {
    long place = requireNonNull(firstPlaces.get(result.input())) + result.frame();
    int code =
        result.carriedIn().map(this::numberOf).orElse(0) << PLACE_SHIFT
            | (result.accepted() ? ACCEPTED : 0)
            | result.verdict().ordinal() << Byte.SIZE
            | result.reason().map(reason -> 1 + reason.ordinal()).orElse(0);
    try {
      notes.add(place, (short) code);
    } catch (IOException e) {
      throw new UncheckedIOException(OutputFile.failure("cannot write a temporary file", e));
    }
  }

  void writeTo(OutputStream out, Consumer<String> warnings) throws IOException {
    AnnotatedCapture copy = new AnnotatedCapture(out);
    boolean any = false;
    for (Input input : inputs) {
      long first = requireNonNull(firstPlaces.get(input.label()));
      try {
        boolean capture = copy.append(input, frame -> commentsAt(first + frame));
        any |= capture;
        if (!capture) {
          warnings.accept(input.label() + " is no capture, so it is not annotated");
        }
      } catch (UncheckedIOException e) {
        throw requireNonNull(e.getCause());
      } catch (IOException e) {
        warnings.accept(input.label() + " is not annotated: " + Input.describe(e));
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

  private int numberOf(String part) {
    if (!parts.contains(part)) {
      parts.add(part);
    }
    return 1 + parts.indexOf(part);
  }

  private List<String> commentsAt(long place) {
    try {
      return notes.take(place).stream().map(this::comment).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Without the name, which could hold any word that someone filters by. */
  private String comment(int note) {
    int code = note & ~ACCEPTED;
    return VERDICTS[code >> Byte.SIZE & 15].code()
        + ((code & 0xff) == 0 ? "" : " (" + REASONS[(code & 0xff) - 1].code() + ")")
        + (note == code ? "" : ", accepted")
        + (code >> PLACE_SHIFT == 0
            ? ""
            : ", carried in the " + parts.get((code >> PLACE_SHIFT) - 1));
  }
}
