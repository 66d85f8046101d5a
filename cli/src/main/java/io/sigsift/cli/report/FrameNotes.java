package io.sigsift.cli.report;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/**
 * Small numbers noted for frames in any order, and read back in the order of the frames. They wait
 * in a temporary file, in sorted runs, so that memory does not grow with the capture.
 */
final class FrameNotes implements Closeable {
  private static final int NOTE_BYTES = Long.BYTES + Short.BYTES;
  private static final int NOTES_PER_READ = 400;

  private record Note(long place, short code) {}

  private final int notesPerRun;
  private final FileChannel spool;
  private final List<Note> unsorted = new ArrayList<>();

  /** Of two notes for one frame, the earlier run has the earlier. */
  private final Queue<Run> runs =
      new PriorityQueue<>(
          Comparator.<Run>comparingLong(run -> run.place).thenComparingLong(run -> run.end));

  FrameNotes(int notesPerRun) throws IOException {
    this.notesPerRun = notesPerRun;
    this.spool =
        FileChannel.open(
            Files.createTempFile("sigsift", ".notes"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  void add(long place, short code) throws IOException {
    unsorted.add(new Note(place, code));
    if (unsorted.size() == notesPerRun) {
      spill();
    }
  }

  /** One frame's notes, in the order in which they came. Those of earlier frames are then gone. */
  List<Short> take(long place) throws IOException {
    if (!unsorted.isEmpty()) {
      spill();
    }
    List<Short> codes = new ArrayList<>();
    while (!runs.isEmpty() && runs.element().place <= place) {
      Run run = runs.remove();
      if (run.place == place) {
        codes.add(run.code);
      }
      if (run.advance()) {
        runs.add(run);
      }
    }
    return codes;
  }

  @Override
  public void close() throws IOException {
    spool.close();
  }

  private void spill() throws IOException {
    unsorted.sort(Comparator.comparingLong(Note::place));
    ByteBuffer bytes = ByteBuffer.allocate(unsorted.size() * NOTE_BYTES);
    unsorted.forEach(note -> bytes.putLong(note.place()).putShort(note.code()));
    unsorted.clear();
    Run run = new Run(spool.position(), spool.position() + bytes.position());
    for (bytes.flip(); bytes.hasRemaining(); ) {
      spool.write(bytes);
    }
    run.advance();
    runs.add(run);
  }

  /** A cursor on one sorted stretch of the file. */
  private final class Run {
    private final ByteBuffer window = ByteBuffer.allocate(NOTES_PER_READ * NOTE_BYTES).flip();
    private final long end;
    private long unread;
    private long place;
    private short code;

    Run(long start, long end) {
      this.unread = start;
      this.end = end;
    }

    boolean advance() throws IOException {
      if (!window.hasRemaining()) {
        window.clear().limit((int) Math.min(window.capacity(), end - unread));
        while (window.hasRemaining()) {
          if (spool.read(window, unread + window.position()) < 0) {
            throw new EOFException("a temporary file was cut short");
          }
        }
        unread += window.flip().limit();
      }
      if (!window.hasRemaining()) {
        return false;
      }
      place = window.getLong();
      code = window.getShort();
      return true;
    }
  }
}
