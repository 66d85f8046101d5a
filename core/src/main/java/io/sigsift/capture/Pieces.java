package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.Origin;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a stream or datagram that have arrived so far, by offset. The first copy of a byte
 * stays.
 */
final class Pieces {
  /** A rough count of the objects around each piece. */
  private static final int OVERHEAD_BYTES = 128;

  /** A run of bytes, and the frame that brought it. */
  record Piece(long start, byte[] bytes, long frame, long timeNanos) {
    long end() {
      return start + bytes.length;
    }
  }

  /** From the first to just after the last byte that differed from an earlier copy. */
  record Conflict(long start, long end) {}

  private final TreeMap<Long, Piece> pieces = new TreeMap<>();
  private long weight;

  long weight() {
    return weight;
  }

  @Nullable Conflict add(long start, byte[] bytes, int from, int to, Origin origin) {
    long end = start + to - from;
    Conflict conflict = null;
    for (long at = start; at < end; ) {
      Piece next = atOrAfter(at);
      int own = from + (int) (at - start);
      if (next == null || next.start() > at) {
        int length = (int) ((next == null ? end : Math.min(end, next.start())) - at);
        pieces.put(
            at,
            new Piece(
                at, Arrays.copyOfRange(bytes, own, own + length), origin.frame, origin.timeNanos));
        weight += OVERHEAD_BYTES + length;
        at += length;
      } else {
        int known = (int) (at - next.start());
        int length = (int) (Math.min(end, next.end()) - at);
        int first = Arrays.mismatch(bytes, own, own + length, next.bytes(), known, known + length);
        if (first >= 0) {
          int last = length - 1;
          while (bytes[own + last] == next.bytes()[known + last]) {
            last--;
          }
          conflict = new Conflict(conflict == null ? at + first : conflict.start(), at + last + 1);
        }
        at += length;
      }
    }
    return conflict;
  }

  /** The piece that holds this offset, or else the first one after it. */
  @Nullable Piece atOrAfter(long offset) {
    Map.Entry<Long, Piece> entry = pieces.floorEntry(offset);
    if (entry == null || entry.getValue().end() <= offset) {
      entry = pieces.higherEntry(offset);
    }
    return entry == null ? null : entry.getValue();
  }

  /** Where the unbroken run of bytes from this offset ends, looking no further than the limit. */
  long runEnd(long offset, long limit) {
    long end = offset;
    for (Piece next = atOrAfter(end);
        end < limit && next != null && next.start() <= end;
        next = atOrAfter(end)) {
      end = next.end();
    }
    return Math.min(end, limit);
  }

  /** The bytes of an unbroken run. */
  byte[] copy(long start, long end) {
    byte[] run = new byte[(int) (end - start)];
    for (long at = start; at < end; ) {
      Piece next = requireNonNull(atOrAfter(at));
      int length = (int) (Math.min(end, next.end()) - at);
      System.arraycopy(next.bytes(), (int) (at - next.start()), run, (int) (at - start), length);
      at += length;
    }
    return run;
  }

  /** Drops the first piece if it ends by this offset, and says whether it did. */
  boolean dropFirstBefore(long offset) {
    boolean due = !pieces.isEmpty() && pieces.firstEntry().getValue().end() <= offset;
    if (due) {
      weight -= OVERHEAD_BYTES + pieces.pollFirstEntry().getValue().bytes().length;
    }
    return due;
  }
}
