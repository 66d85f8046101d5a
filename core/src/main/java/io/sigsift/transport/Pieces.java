package io.sigsift.transport;

import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.message.Origin;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a TCP stream by offset: those that wait to be read, and those that were read and are
 * kept for comparison. The first copy of a byte stays. A byte is settled in the ledger when it is
 * compared, or when it is first read.
 */
final class Pieces {
  /** A rough count of the objects around each piece. */
  private static final int OVERHEAD_BYTES = 250;

  /** Segments that come in order are kept together in blocks of up to this size. */
  private static final int BLOCK_BYTES = 64 << 10;

  /** A run of bytes, and the frame that brought its first. */
  static final class Piece {
    final long start;
    final byte[] bytes;
    final Origin origin;
    private int length;
    private int read;

    private Piece(long start, byte[] bytes, int length, Origin origin) {
      this.start = start;
      this.bytes = bytes;
      this.length = length;
      this.origin = origin;
    }

    long end() {
      return start + length;
    }

    /** Whether other bytes, which start at this offset and overlap it, are equal where they do. */
    boolean agreesWith(long offset, byte[] other, int from, int to) {
      long first = Math.max(start, offset);
      int count = (int) (Math.min(end(), offset + to - from) - first);
      int own = (int) (first - start);
      int theirs = from + (int) (first - offset);
      return Arrays.equals(bytes, own, own + count, other, theirs, theirs + count);
    }
  }

  /**
   * What a segment came to.
   *
   * @param added whether any of its bytes were new
   * @param conflictStart the first byte that differed from an earlier copy
   * @param conflictEnd the offset after the last; no greater than the start if none did
   */
  record Placement(boolean added, long conflictStart, long conflictEnd) {}

  private final TreeMap<Long, Piece> pieces = new TreeMap<>();
  private final Ledger ledger;
  private @Nullable Piece block;
  private long firstEnd = Long.MAX_VALUE;
  private long weight;
  private long unreadWeight;

  Pieces(Ledger ledger) {
    this.ledger = ledger;
  }

  long weight() {
    return weight;
  }

  /** The memory of the pieces that wait to be read. */
  long unreadWeight() {
    return unreadWeight;
  }

  /** Keeps bytes that come after all others, and that the caller hands on at once. */
  void appendRead(long start, byte[] bytes, int from, int to, Origin origin) {
    int length = to - from;
    Piece last = block;
    if (last == null || last.end() != start || length > last.bytes.length - last.length) {
      int room = Math.max(length, (int) Math.min(BLOCK_BYTES, weight / 2));
      last = new Piece(start, new byte[room], 0, origin.copy());
      block = last;
      store(last);
    }
    System.arraycopy(bytes, from, last.bytes, last.length, length);
    last.length += length;
    last.read = last.length;
    ledger.settle(Stage.SEGMENTS, Fate.HANDED_ON, length);
  }

  /** Keeps the bytes that are new, and compares the others. */
  Placement add(long start, byte[] bytes, int from, int to, Origin origin) {
    long end = start + to - from;
    boolean added = false;
    long conflictStart = Long.MAX_VALUE;
    long conflictEnd = Long.MIN_VALUE;
    for (long at = start; at < end; ) {
      Piece next = atOrAfter(at);
      int own = from + (int) (at - start);
      if (next == null || next.start > at) {
        int length = (int) ((next == null ? end : Math.min(end, next.start)) - at);
        store(new Piece(at, Arrays.copyOfRange(bytes, own, own + length), length, origin.copy()));
        unreadWeight += OVERHEAD_BYTES + length;
        added = true;
        at += length;
        continue;
      }
      int known = (int) (at - next.start);
      int length = (int) (Math.min(end, next.end()) - at);
      int first = Arrays.mismatch(bytes, own, own + length, next.bytes, known, known + length);
      if (first >= 0) {
        int last = length - 1;
        while (bytes[own + last] == next.bytes[known + last]) {
          last--;
        }
        conflictStart = Math.min(conflictStart, at + first);
        conflictEnd = at + last + 1;
      }
      ledger.settle(Stage.SEGMENTS, first < 0 ? Fate.RESENT : Fate.REPORTED, length);
      at += length;
    }
    return new Placement(added, conflictStart, conflictEnd);
  }

  /** Replaces a byte that was only a stand-in. */
  void correct(long offset, byte value) {
    Piece piece = atOrAfter(offset);
    if (piece != null && piece.start <= offset) {
      piece.bytes[(int) (offset - piece.start)] = value;
    }
  }

  /** Gives the bytes of a piece before an offset their fate, unless they have one. */
  void settle(Piece piece, long until, Fate fate) {
    int read = (int) (Math.min(until, piece.end()) - piece.start);
    if (read > piece.read) {
      ledger.settle(Stage.SEGMENTS, fate, (long) read - piece.read);
      piece.read = read;
      unreadWeight -= read == piece.length ? OVERHEAD_BYTES + read : 0;
    }
  }

  /** The same for all pieces in a range. */
  void settle(long from, long until, Fate fate) {
    for (Piece piece = atOrAfter(from);
        piece != null && piece.start < until;
        piece = atOrAfter(piece.end())) {
      settle(piece, until, fate);
    }
  }

  /** The piece that holds this offset, or else the first one after it. */
  @Nullable Piece atOrAfter(long offset) {
    Map.Entry<Long, Piece> entry = pieces.floorEntry(offset);
    if (entry == null || entry.getValue().end() <= offset) {
      entry = pieces.higherEntry(offset);
    }
    return entry == null ? null : entry.getValue();
  }

  /** Where the unbroken run of bytes that ends at this offset starts. */
  long runStart(long end) {
    long start = end;
    for (Piece before = atOrAfter(start - 1);
        before != null && before.start < start;
        before = atOrAfter(start - 1)) {
      start = before.start;
    }
    return start;
  }

  /** Drops the pieces that were read and end by this offset; returns the end of the last. */
  long dropBefore(long offset) {
    long dropped = Long.MIN_VALUE;
    while (firstEnd <= offset && !pieces.isEmpty()) {
      Piece first = pieces.firstEntry().getValue();
      if (first.end() > offset || first.read < first.length) {
        firstEnd = first.end();
        break;
      }
      pieces.pollFirstEntry();
      weight -= OVERHEAD_BYTES + first.bytes.length;
      block = first.equals(block) ? null : block;
      dropped = first.end();
    }
    return dropped;
  }

  private void store(Piece piece) {
    pieces.put(piece.start, piece);
    firstEnd = Math.min(firstEnd, piece.end());
    weight += OVERHEAD_BYTES + piece.bytes.length;
  }
}
