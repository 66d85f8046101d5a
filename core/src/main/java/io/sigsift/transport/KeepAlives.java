package io.sigsift.transport;

import java.util.Arrays;

/**
 * The keep-alives of one TCP stream. Each repeats the last byte that was sent, with any value, so
 * it must not be taken for data that disagrees.
 */
final class KeepAlives {
  private static final int KEPT = 64;

  /** Where the last ones lay, since a second view shows each again. */
  private long[] offsets = {};

  /** Whether the stream's first segment was one byte, which only real data can now confirm. */
  private boolean firstInDoubt;

  private boolean sawSegment;

  boolean liesAt(long offset) {
    return Arrays.stream(offsets).anyMatch(known -> known == offset);
  }

  void add(long offset) {
    if (offsets.length == 0 || offsets[offsets.length - 1] < offset) {
      offsets = Arrays.copyOfRange(offsets, offsets.length < KEPT ? 0 : 1, offsets.length + 1);
      offsets[offsets.length - 1] = offset;
    }
  }

  /** Takes each other segment. A lone first byte is kept as data until an earlier one covers it. */
  void settleFirst(long offset, Segment segment, Pieces pieces) {
    if (!sawSegment) {
      sawSegment = true;
      firstInDoubt = segment.length() == 1 && !segment.has(Segment.SYN);
    } else if (firstInDoubt && offset < 0 && offset + segment.captured() > 0) {
      pieces.correct(0, segment.bytes()[segment.from() - (int) offset]);
      firstInDoubt = false;
    }
  }
}
