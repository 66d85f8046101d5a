package io.sigsift.cli;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.capture.CommentedCopy;
import io.sigsift.capture.Input;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.RecordSink;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * {@code --annotate}: notes each verdict, and afterwards copies the captures with them as frame
 * comments. Notes go to a temporary file; only those that come after a later frame's stay in
 * memory.
 */
final class Annotation implements RecordSink, Closeable {
  private static final int FRAME_BITS = 40;
  private static final Verdict[] VERDICTS = Verdict.values();
  private static final Reason[] REASONS = Reason.values();

  private final List<Input> inputs;

  /** A file may be given twice, so its label's identity tells which time this is. */
  private final IdentityHashMap<String, Long> firstPlaces = new IdentityHashMap<>();

  private final Map<Long, List<String>> late = new HashMap<>();
  private final FileChannel spool;
  private final DataOutputStream notes;
  private long lastPlace;
  private long nextPlace;

  Annotation(List<Input> inputs) throws IOException {
    this.inputs = inputs;
    for (int i = 0; i < inputs.size(); i++) {
      firstPlaces.put(inputs.get(i).label(), (long) i << FRAME_BITS);
    }
    spool =
        FileChannel.open(
            Files.createTempFile("sigsift", ".notes"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    notes = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(spool)));
  }

  @Override
  public void accept(Packet packet) {
    long place = requireNonNull(firstPlaces.get(packet.input)) + packet.frame;
    int code =
        packet.verdict.ordinal() << Byte.SIZE
            | (packet.reason == null ? 0 : 1 + packet.reason.ordinal());
    if (place < lastPlace) {
      late.computeIfAbsent(place, first -> new ArrayList<>(1)).add(comment(code).intern());
      return;
    }
    lastPlace = place;
    try {
      notes.writeLong(place);
      notes.writeShort(code);
    } catch (IOException e) {
      throw new UncheckedIOException(Failures.in("cannot write a temporary file", e));
    }
  }

  void writeTo(OutputStream out, Terminal terminal) throws IOException {
    notes.writeLong(Long.MAX_VALUE);
    notes.flush();
    DataInputStream noted =
        new DataInputStream(new BufferedInputStream(Channels.newInputStream(spool.position(0))));
    nextPlace = noted.readLong();
    CommentedCopy copy = new CommentedCopy(out);
    boolean any = false;
    for (Input input : inputs) {
      long first = requireNonNull(firstPlaces.get(input.label()));
      try (InputStream in = input.open()) {
        boolean capture = copy.append(in, frame -> commentsAt(first + frame, noted));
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
    spool.close();
  }

  private List<String> commentsAt(long place, DataInputStream noted) {
    List<String> comments = new ArrayList<>(late.getOrDefault(place, List.of()));
    try {
      for (; nextPlace <= place; nextPlace = noted.readLong()) {
        String comment = comment(noted.readShort());
        if (nextPlace == place) {
          comments.add(comment);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return comments;
  }

  /** Without the name, which could hold any word that someone filters by. */
  private static String comment(int code) {
    return "sigsift: "
        + VERDICTS[code >> Byte.SIZE].code()
        + ((code & 0xff) == 0 ? "" : " (" + REASONS[(code & 0xff) - 1].code() + ")");
  }
}
