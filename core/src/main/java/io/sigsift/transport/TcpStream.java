package io.sigsift.transport;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.transport.StreamSplitter.Start;
import io.sigsift.wire.Damage;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a TCP connection, as all its views show it. Offsets count from the first byte
 * seen, and a segment's bytes fall into four zones:
 *
 * <pre>
 *   forgotten | early          | read                 | ahead
 *             ^ forgotten      ^ start                ^ next
 *   unchecked   see Prelude      compared; new bytes    kept until the gap before them is
 *                                are unchecked          filled or given up
 * </pre>
 *
 * <p>The stream is <i>flowing</i> while no byte waits, and otherwise <i>stalled</i>. It never gives
 * a gap up by itself, since another view may fill one that the receiver has acknowledged; {@link
 * TcpStreams} says when.
 */
final class TcpStream {
  private static final int OVERHEAD_BYTES = 1200;
  private static final int CUT_BYTES = 250;
  private static final int CONFLICT_BYTES = 64;

  /** How far a SYN that comes late, or another view's first segment, may lie from what is known. */
  private static final int NEAR_BYTES = 1 << 20;

  /** No sender is further than this ahead of, or behind, its receiver. */
  private static final int FAR_BYTES = 32 << 20;

  private static final int YOUNG_BYTES = 64 << 10;

  /** An offset that is not known; it lies before every other. */
  private static final long UNKNOWN = Long.MIN_VALUE;

  /** What the readers of a stream share. */
  record Setting(Framing framing, Datagrams datagrams, Connection connection) {}

  /** Bytes that are missing up to an offset, why, and the frame that shows it. */
  private record Gap(long end, Damage damage, Origin origin) {}

  final Connection connection;

  private final Setting setting;
  private final Ledger ledger;
  private final Pieces pieces;
  private final int firstSequence;
  private final KeepAlives keepAlives = new KeepAlives();

  /** The ends of segments that the capture did not keep, by start. */
  private final TreeMap<Long, Gap> cuts = new TreeMap<>();

  /** Ranges ahead that arrived twice with different bytes, by start. */
  private final TreeMap<Long, Long> conflicts = new TreeMap<>();

  private StreamReader main;
  private @Nullable Prelude prelude;

  /** In a stream that is not ours, searches the bytes that the main reader will not see. */
  private @Nullable StreamReader stray;

  /** Where a SYN says that the stream begins, and a FIN that it ends. */
  private long opening = UNKNOWN;

  private long finish = UNKNOWN;

  /** How far the sender is known to have sent, and the receiver to have received. */
  private long highest;

  private long acknowledged = UNKNOWN;
  private long forgotten = UNKNOWN;

  TcpStream(Setting setting, Origin origin, int firstSequence, Start how) {
    this.setting = setting;
    this.connection = setting.connection();
    this.ledger = setting.framing().coverage().ledger();
    this.pieces = new Pieces(ledger);
    this.firstSequence = firstSequence;
    this.main = new StreamReader(setting, origin, 0, how, StreamSplitter.NONE);
    this.opening = how == Start.MESSAGE ? 0 : UNKNOWN;
  }

  /** The latest frame that was read. */
  Origin origin() {
    return main.origin;
  }

  /** The sequence number after the last that was sent. */
  int nextSequence() {
    return firstSequence + (int) Math.max(highest, main.next);
  }

  long weight() {
    return OVERHEAD_BYTES
        + pieces.weight()
        + (long) CUT_BYTES * cuts.size()
        + (long) CONFLICT_BYTES * conflicts.size()
        + connection.weight()
        + main.weight()
        + (prelude == null ? 0 : prelude.weight())
        + (stray == null ? 0 : stray.weight());
  }

  /** The memory that {@link #forget} could free. */
  long historyWeight() {
    return pieces.weight() - pieces.unreadWeight();
  }

  boolean isStalled() {
    return pieces.unreadWeight() > 0 || !cuts.isEmpty() || (prelude != null && prelude.waits());
  }

  /** Whether closing it now would cut a packet in two. */
  boolean isBusy() {
    return isStalled() || main.isInsideMessage();
  }

  /** The first frame whose whole packets may still come out of this stream. */
  long horizon() {
    long early = prelude == null ? Long.MAX_VALUE : prelude.horizon();
    return Math.min(
        early, isStalled() ? Math.min(main.origin.serial, main.horizon()) : main.horizon());
  }

  /** Whether a segment is of this connection, and not of another between the same ports. */
  boolean takes(Segment segment) {
    long offset = offsetOf(segment.sequence());
    if (segment.has(Segment.SYN)) {
      return opening != UNKNOWN
          ? offset == opening
          : offset <= lowest() && lowest() - offset <= NEAR_BYTES;
    }
    return isNear(segment.sequence())
        && (opening == UNKNOWN || offset >= opening - 1)
        && (finish == UNKNOWN || offset <= finish || segment.length() == 0);
  }

  boolean isNear(int sequence) {
    return Math.abs(offsetOf(sequence) - main.next) <= FAR_BYTES;
  }

  /**
   * Whether a segment from another VLAN or tunnel is a view of this stream. Tenants may share their
   * addresses, so it must lie near what is known, and agree with that.
   */
  boolean isShownBy(Segment segment) {
    long offset = offsetOf(segment.sequence());
    Pieces.Piece known = pieces.atOrAfter(offset);
    if (known == null || known.start >= offset + segment.captured()) {
      return takes(segment) && offset >= lowest() - NEAR_BYTES && offset <= main.next + NEAR_BYTES;
    }
    return takes(segment)
        && known.agreesWith(offset, segment.bytes(), segment.from(), segment.to());
  }

  /** Whether so little of it has been read that a first packet may still come. */
  boolean isYoung() {
    return main.next - start() <= YOUNG_BYTES;
  }

  void segment(Origin frame, Segment segment) {
    long offset = offsetOf(segment.sequence());
    ledger.take(Stage.SEGMENTS, segment.captured());
    if (isKeepAlive(offset, segment)) {
      keepAlives.add(offset);
      ledger.settle(Stage.SEGMENTS, Fate.PADDING, segment.captured());
      return;
    }
    keepAlives.settleFirst(offset, segment, pieces);
    long end = offset + segment.length();
    if (isNear(segment.sequence())) {
      // A bare acknowledgement is one further on after a FIN, which may not be in the capture.
      boolean sure = segment.length() > 0 || segment.has(Segment.FIN);
      highest = Math.max(highest, sure ? end : segment.has(Segment.RST) ? highest : offset - 1);
      finish = segment.has(Segment.FIN) ? end : finish;
    }
    if (segment.has(Segment.SYN) && opening == UNKNOWN && forgotten == UNKNOWN) {
      opening = offset;
      prelude().open(frame, offset);
    }
    if (segment.captured() < segment.length() && end > main.next) {
      cuts.putIfAbsent(offset + segment.captured(), new Gap(end, segment.ifCut(), frame.copy()));
    }
    if (offset == main.next && !isStalled() && (prelude == null || prelude.isIdle())) {
      flow(frame, segment);
    } else {
      place(frame, offset, segment.bytes(), segment.from(), segment.to());
      advance();
    }
    endAtFinish();
  }

  /** Takes the other direction's acknowledgement. */
  void acknowledge(int sequence) {
    acknowledged = isNear(sequence) ? Math.max(acknowledged, offsetOf(sequence)) : acknowledged;
  }

  /**
   * Gives up the gaps that were known by one time, those that were acknowledged and known by
   * another, and what the capture itself cut off.
   */
  void giveUp(long knownByNanos, long acknowledgedByNanos) {
    Origin early = prelude == null ? null : prelude.waitingSince();
    if (early != null && early.elapsedNanos <= knownByNanos) {
      skipEarlyGaps();
    }
    for (Gap gap = nextGap(); gap != null; gap = nextGap()) {
      long dueNanos = gap.end() <= acknowledged ? acknowledgedByNanos : knownByNanos;
      if (gap.damage() == Damage.LOST_SEGMENT && gap.origin().elapsedNanos > dueNanos) {
        return;
      }
      skip(gap);
    }
  }

  /** Gives up the oldest gaps while too much waits behind them. */
  void boundWaiting() {
    while (pieces.unreadWeight() + (long) CUT_BYTES * cuts.size() > Limits.WINDOW_BYTES) {
      if (prelude != null && prelude.waits()) {
        skipEarlyGaps();
      } else {
        skip(requireNonNull(nextGap()));
      }
    }
  }

  /** Forgets the bytes that were read, but for this many. */
  void forget(long kept) {
    // Early bytes can be joined up only while all that follows them is kept.
    if (prelude != null && prelude.waits() && historyWeight() > kept) {
      skipEarlyGaps();
    }
    if (prelude == null || !prelude.waits()) {
      forgotten = Math.max(forgotten, pieces.dropBefore(main.next - kept));
    }
  }

  /** Reports all that is unfinished. Bytes that still come are compared or read as ever. */
  void end() {
    giveUp(Long.MAX_VALUE, Long.MAX_VALUE);
    long sent =
        finish != UNKNOWN
            ? finish
            : Math.max(highest, acknowledged == UNKNOWN ? UNKNOWN : acknowledged - 1);
    if (sent > main.next) {
      main.skip(pieces, main.origin, Damage.LOST_SEGMENT, sent);
    }
    endMessages();
    if (stray != null) {
      stray.end();
      stray = null;
    }
  }

  private long offsetOf(int sequence) {
    return main.next + (sequence - firstSequence - (int) main.next);
  }

  private long start() {
    return prelude == null ? main.start : prelude.start();
  }

  private long lowest() {
    Pieces.Piece first = pieces.atOrAfter(UNKNOWN);
    return first == null ? start() : Math.min(start(), first.start);
  }

  private Prelude prelude() {
    prelude = prelude != null ? prelude : new Prelude(setting, pieces, main);
    return prelude;
  }

  /** One byte in the place of the last that was read, or of the SYN or FIN. */
  private boolean isKeepAlive(long offset, Segment segment) {
    if (segment.length() != 1 || segment.has(Segment.FIN)) {
      return false;
    }
    if (offset == finish || keepAlives.liesAt(offset)) {
      return true;
    }
    boolean zero = segment.captured() == 0 || segment.bytes()[segment.from()] == 0;
    return offset == main.next - 1
        && (offset < start()
            ? opening != UNKNOWN
            : pieces.atOrAfter(offset) != null && (zero || acknowledged >= main.next));
  }

  /** The usual case: the next bytes, with nothing waiting. */
  private void flow(Origin frame, Segment segment) {
    if (segment.captured() > 0) {
      pieces.appendRead(main.next, segment.bytes(), segment.from(), segment.to(), frame);
      main.feed(frame, segment.bytes(), segment.from(), segment.to());
    }
  }

  private void place(Origin frame, long offset, byte[] bytes, int from, int to) {
    long end = offset + to - from;
    long base = offset - from;
    long early = clamp(forgotten, offset, end);
    long read = clamp(start(), early, end);
    long ahead = clamp(main.next, read, end);
    boolean unseen = early > offset;
    if (unseen) {
      ledger.settle(Stage.SEGMENTS, Fate.REPORTED, early - offset);
      connection.unchecked("a TCP segment came too late to be compared with its first copy");
    }
    Pieces.Placement before =
        pieces.add(early, bytes, (int) (early - base), (int) (read - base), frame);
    Pieces.Placement among =
        pieces.add(read, bytes, (int) (read - base), (int) (ahead - base), frame);
    Pieces.Placement after = pieces.add(ahead, bytes, (int) (ahead - base), to, frame);
    if (before.added()) {
      prelude().arrived(frame, read - early);
    }
    if (among.added()) {
      pieces.settle(read, ahead, Fate.REPORTED);
      connection.unchecked("a TCP segment came after its gap had been given up");
    }
    long conflictStart =
        Math.min(before.conflictStart(), Math.min(among.conflictStart(), after.conflictStart()));
    long conflictEnd =
        Math.max(before.conflictEnd(), Math.max(among.conflictEnd(), after.conflictEnd()));
    if (conflictStart < conflictEnd) {
      dispute(frame, conflictStart, conflictEnd);
    }
    if (!connection.isOurs() && (unseen || among.added() || conflictStart < conflictEnd)) {
      searchStray(frame, offset, bytes, from, to);
    }
  }

  /** A packet that is still to be read is malformed; one that has its record gets a second. */
  private void dispute(Origin frame, long start, long end) {
    if (start >= main.next) {
      conflicts.merge(start, end, Math::max);
    } else if (end > main.messageStart()) {
      main.skip(pieces, frame, Damage.CONFLICTING_OVERLAP, Math.max(main.next, end));
    } else {
      connection.report(frame, Damage.CONFLICTING_OVERLAP);
    }
  }

  private void searchStray(Origin frame, long offset, byte[] bytes, int from, int to) {
    if (stray != null && stray.next != offset) {
      stray.end();
      stray = null;
    }
    stray =
        stray != null
            ? stray
            : new StreamReader(setting, frame, offset, Start.TAIL, StreamSplitter.NONE);
    stray.feed(frame, bytes, from, to);
  }

  private void advance() {
    if (prelude != null) {
      main = prelude.advance(main, conflicts);
    }
    main.advance(pieces, conflicts);
    while (!cuts.isEmpty() && cuts.firstEntry().getValue().end() <= main.next) {
      cuts.pollFirstEntry();
    }
  }

  private void skipEarlyGaps() {
    main = requireNonNull(prelude).giveUp(main, conflicts);
    advance();
    endAtFinish();
  }

  /** The gap at the main reader, as far as the next bytes or cut; null if nothing waits there. */
  private @Nullable Gap nextGap() {
    Map.Entry<Long, Gap> cut = cuts.firstEntry();
    Pieces.Piece after = pieces.atOrAfter(main.next);
    if (after != null && (cut == null || after.start <= cut.getKey())) {
      return new Gap(after.start, Damage.LOST_SEGMENT, after.origin);
    }
    if (cut == null) {
      return null;
    }
    Gap known = cut.getValue();
    return cut.getKey() > main.next
        ? new Gap(cut.getKey(), Damage.LOST_SEGMENT, known.origin())
        : new Gap(
            Math.min(known.end(), after == null ? Long.MAX_VALUE : after.start),
            known.damage(),
            known.origin());
  }

  private void skip(Gap gap) {
    main.skip(pieces, gap.origin(), gap.damage(), gap.end());
    advance();
    endAtFinish();
  }

  private void endAtFinish() {
    if (main.next == finish) {
      endMessages();
    }
  }

  private void endMessages() {
    if (prelude != null) {
      prelude.end();
    }
    main.end();
  }

  private static long clamp(long value, long least, long most) {
    return Math.max(least, Math.min(value, most));
  }
}
