package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a TCP connection. Bytes are placed by offset from the first one seen, handed on
 * in order, and kept for a while, so that a retransmission can be compared with them.
 */
final class TcpStream {
  private static final int OVERHEAD_BYTES = 900;

  /** No sender is further than this ahead of, or behind, its receiver. */
  private static final int WINDOW_BYTES = 32 << 20;

  /** How far before the first byte seen a late segment is still put in its place. */
  private static final int PRELUDE_BYTES = 256 << 10;

  private static final int MAX_PRELUDES = 256;

  /** Bytes kept although the receiver has acknowledged them. */
  private static final int ACKNOWLEDGED_BYTES = 64 << 10;

  /**
   * A stream on our own port that goes on longer than a packet without one holds something else.
   */
  private static final int LONGEST_TAIL_BYTES = 9000;

  private static final long NONE = Long.MIN_VALUE;

  private final Framing shared;
  private final Datagrams datagrams;
  private final Pieces pieces = new Pieces();

  /** Ranges ahead that arrived twice with different bytes, by start. */
  private final TreeMap<Long, Long> conflicts = new TreeMap<>();

  /** Where the last byte that was handed on came from. */
  private final Origin origin;

  private final int firstSequence;
  private final boolean webSocketPort;

  private WebSocket webSocket;
  private StreamSplitter splitter;
  private boolean synchronised;
  private long start;
  private long next;
  private long highest;
  private long acknowledged = NONE;
  private long finish = NONE;

  /** Where the first message starts, once a prelude has moved it. */
  private long firstMessage = NONE;

  private long forgotten = NONE;
  private int preludes;
  private long stalledSinceNanos;
  private long unaccountedFrames;

  TcpStream(
      Framing shared,
      Datagrams datagrams,
      Origin origin,
      int firstSequence,
      boolean synchronised,
      boolean webSocketPort) {
    this.shared = shared;
    this.datagrams = datagrams;
    this.origin = origin.copy();
    this.firstSequence = firstSequence;
    this.synchronised = synchronised;
    this.webSocketPort = webSocketPort;
    this.webSocket = new WebSocket(datagrams, shared.sink(), webSocketPort);
    this.splitter = StreamSplitter.ofConnection(shared.withFirst(webSocket), synchronised);
  }

  /**
   * This stream has displaced one of ours, so its first bytes are no tail from before the capture.
   */
  void startInStep() {
    splitter = StreamSplitter.ofConnection(shared.withFirst(webSocket), true);
  }

  long weight() {
    return OVERHEAD_BYTES
        + pieces.weight()
        + splitter.heldBytes()
        + webSocket.heldBytes()
        + 64L * conflicts.size();
  }

  boolean isOurs() {
    return origin.owned || splitter.isRecognised();
  }

  /** Whether closing it now would cut a packet in two. */
  boolean isBusy() {
    return isStalled() || (isOurs() && splitter.heldBytes() + webSocket.heldBytes() > 0);
  }

  boolean isStalled() {
    return highest > next && pieces.atOrAfter(next) != null;
  }

  /** Whether a segment is of this connection, and not of a later one between the same ports. */
  boolean takes(int sequence, int length, boolean synchronise) {
    long offset = offsetOf(sequence);
    if (synchronise) {
      return synchronised
          ? offset == start
          : offset <= start && start - offset <= PRELUDE_BYTES && finish == NONE;
    }
    return length == 0
        || (Math.abs(offset - next) <= WINDOW_BYTES
            && offset >= start - (synchronised ? 1 : PRELUDE_BYTES)
            && (finish == NONE || offset <= finish));
  }

  /** Takes a SYN, which may come after the first data. */
  void synchronise(int sequence) {
    if (!synchronised && firstMessageStart() == NONE && forgotten == NONE) {
      synchronised = true;
      restart(offsetOf(sequence));
    }
  }

  /** Takes a segment of {@code length} bytes, of which the capture has those up to {@code to}. */
  void segment(
      Origin frame,
      int sequence,
      byte[] bytes,
      int from,
      int to,
      int length,
      Damage ifCut,
      boolean last) {
    long offset = offsetOf(sequence);
    boolean stalled = isStalled();
    // A keep-alive repeats the last byte with any value.
    if (length == 1
        && offset == next - 1
        && !last
        && (acknowledged >= next || offset < start || bytes[Math.min(from, to - 1)] == 0)) {
      return;
    }
    if (Math.abs(offset - next) <= WINDOW_BYTES) {
      // A bare acknowledgement is one further on after a FIN, which may not be in the capture.
      highest = Math.max(highest, length > 0 || last ? offset + length : offset - 1);
      finish = last ? offset + length : finish;
    }
    if (from < to) {
      place(frame, offset, bytes, from, to);
    }
    advance(frame);
    if (to - from < length && offset <= next && next < offset + length) {
      skip(frame, ifCut, offset + length);
      advance(frame);
    }
    stalledSinceNanos = stalled ? stalledSinceNanos : frame.timeNanos;
    skipAcknowledgedGaps();
    if (next == finish) {
      endMessages();
    }
  }

  /** Takes the other direction's acknowledgement. Bytes that it covers will never be sent again. */
  void acknowledge(int sequence) {
    long offset = offsetOf(sequence);
    if (Math.abs(offset - next) <= WINDOW_BYTES) {
      acknowledged = Math.max(acknowledged, offset);
      skipAcknowledgedGaps();
    }
  }

  void countFrames(int frames) {
    unaccountedFrames += frames;
    if (isOurs()) {
      shared.coverage().framesUsed(unaccountedFrames);
      unaccountedFrames = 0;
    }
  }

  /**
   * Brings the memory held near a share: first by forgetting, and past a bound by giving up on
   * gaps.
   */
  void trim(long share) {
    // A young stream may yet be restarted by a prelude, or turn out to be ours.
    long wanted =
        next - start <= PRELUDE_BYTES && !(synchronised && isOurs())
            ? NONE
            : !isOurs()
                ? next
                : Math.max(acknowledged, next - WINDOW_BYTES / 8) - ACKNOWLEDGED_BYTES;
    while (pieces.dropFirstBefore(pieces.weight() > share ? next : Math.min(wanted, next))) {
      Pieces.Piece first = pieces.atOrAfter(NONE);
      forgotten = first == null ? next : Math.min(first.start(), next);
    }
    if (isStalled() && pieces.weight() > Math.min(WINDOW_BYTES, Limits.STREAM_BYTES / 2)) {
      unchecked(
          "too much of a TCP connection arrived behind a missing segment, so that was given up"
              + " early");
      skipGaps();
    }
  }

  void expire(long nowNanos) {
    if (nowNanos - stalledSinceNanos >= Limits.REASSEMBLY_NANOS) {
      skipGaps();
    }
  }

  void close() {
    skipGaps();
    long sent =
        finish != NONE ? finish : Math.max(highest, acknowledged == NONE ? NONE : acknowledged - 1);
    if (sent > next) {
      skip(origin, Damage.LOST_SEGMENT, sent);
    }
    endMessages();
    Pieces.Piece first = pieces.atOrAfter(NONE);
    if (first != null && first.start() < start - 1) {
      unchecked(
          "TCP segments from before a connection's first in the capture could not be put in their"
              + " place");
    }
    if (origin.owned
        && !synchronised
        && firstMessageStart() == NONE
        && !splitter.isRecognised()
        && next - start > LONGEST_TAIL_BYTES) {
      shared.sink().damaged(origin, Damage.NOT_A_PACKET);
    }
    countFrames(0);
  }

  private long offsetOf(int sequence) {
    return next + (sequence - firstSequence - (int) next);
  }

  private void place(Origin frame, long offset, byte[] bytes, int from, int to) {
    int unknown =
        (int) Math.max(0, Math.min(to - from, forgotten == NONE ? 0 : forgotten - offset));
    if (unknown > 0 && (offset < start || offset + unknown > acknowledged)) {
      unchecked("a TCP retransmission came too late to be compared with the original");
    }
    Pieces.Conflict conflict = pieces.add(offset + unknown, bytes, from + unknown, to, frame);
    if (conflict != null && conflict.start() < next) {
      if (conflict.end() > next - splitter.unfinishedBytes()) {
        skip(frame, Damage.CONFLICTING_OVERLAP, Math.max(next, conflict.end()));
      } else if (isOurs()) {
        shared.sink().damaged(frame, Damage.CONFLICTING_OVERLAP);
      }
    } else if (conflict != null) {
      conflicts.merge(conflict.start(), conflict.end(), Math::max);
    }
    if (offset < start && !synchronised && forgotten == NONE && preludes++ < MAX_PRELUDES) {
      takePrelude(frame);
    }
  }

  /** Without a SYN, the first segment seen may have overtaken others. */
  private void takePrelude(Origin frame) {
    long from = start;
    for (Pieces.Piece before = pieces.atOrAfter(from - 1);
        before != null && before.start() < from;
        before = pieces.atOrAfter(from - 1)) {
      from = before.start();
    }
    long until = firstMessageStart();
    if (from < start && until == NONE) {
      restart(from);
    } else if (from < start) {
      StreamSplitter early =
          StreamSplitter.ofConnection(
              shared.withFirst(new WebSocket(datagrams, shared.sink(), webSocketPort)), false);
      byte[] bytes = pieces.copy(from, pieces.runEnd(from, until));
      early.feed(frame, bytes, 0, bytes.length);
      early.end(frame, Damage.LOST_SEGMENT);
      firstMessage = early.firstMessageAt() < 0 ? until : from + early.firstMessageAt();
      start = from;
    }
  }

  private long firstMessageStart() {
    return firstMessage != NONE || splitter.firstMessageAt() < 0
        ? firstMessage
        : start + splitter.firstMessageAt();
  }

  private void restart(long from) {
    start = from;
    next = from;
    webSocket = new WebSocket(datagrams, shared.sink(), webSocketPort);
    splitter = StreamSplitter.ofConnection(shared.withFirst(webSocket), synchronised);
  }

  /**
   * Hands on what is in order, as completed by this frame or, without one, by the frames that
   * brought it.
   */
  private void advance(@Nullable Origin frame) {
    for (Pieces.Piece piece = pieces.atOrAfter(next);
        piece != null && piece.start() <= next;
        piece = pieces.atOrAfter(next)) {
      if (frame != null) {
        origin.set(frame);
      } else if (piece.frame() > origin.frame) {
        origin.frame = piece.frame();
        origin.timeNanos = piece.timeNanos();
      }
      long spoiled = conflicts.isEmpty() ? Long.MAX_VALUE : conflicts.firstKey();
      if (spoiled <= next) {
        skip(
            origin,
            Damage.CONFLICTING_OVERLAP,
            Math.max(next, conflicts.pollFirstEntry().getValue()));
      } else {
        long end = Math.min(piece.end(), spoiled);
        splitter.feed(
            origin, piece.bytes(), (int) (next - piece.start()), (int) (end - piece.start()));
        next = end;
      }
    }
  }

  private void skipAcknowledgedGaps() {
    while (isStalled() && requireNonNull(pieces.atOrAfter(next)).start() <= acknowledged) {
      skipGap();
    }
  }

  private void skipGaps() {
    while (isStalled()) {
      skipGap();
    }
  }

  private void skipGap() {
    Pieces.Piece after = requireNonNull(pieces.atOrAfter(next));
    if (after.start() > next) {
      origin.frame = Math.max(origin.frame, after.frame());
      origin.timeNanos = Math.max(origin.timeNanos, after.timeNanos());
      skip(origin, Damage.LOST_SEGMENT, after.start());
    }
    advance(null);
  }

  private void skip(Origin where, Damage damage, long until) {
    splitter.gap(where, damage, until - next);
    webSocket.discard();
    next = until;
  }

  private void endMessages() {
    splitter.end(origin, Damage.CUT_SHORT);
    if (webSocket.heldBytes() > 0) {
      webSocket.reportUnfinished(origin, Damage.CUT_SHORT, new byte[0]);
    }
  }

  private void unchecked(String cause) {
    if (isOurs()) {
      shared.coverage().uncheckedBecause(cause);
    }
  }
}
