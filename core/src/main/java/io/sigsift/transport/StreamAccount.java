package io.sigsift.transport;

import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/**
 * The only ways out of a {@link StreamSplitter}. Each gives bytes their fate in the ledger and
 * makes the record that goes with it. Bytes are settled once, in order; places are indexes into the
 * bytes at hand.
 */
final class StreamAccount {
  /** Forwarders stop at 8,800 bytes, so a longer tail is believed only if a packet follows it. */
  static final int LONGEST_TAIL_BYTES = 9000;

  /** As much of a broken message as may show its name. */
  private static final int SHOWN_BYTES = 64 << 10;

  private final Framing framing;
  private final Connection connection;
  private final HeldBytes held;
  private final boolean fromTail;

  /** The offset in the stream of index 0 of the bytes at hand. */
  private long base;

  /** Their frame, or null if they are the held ones. */
  private @Nullable Origin arriving;

  private long settled;
  private long firstRecordAt = StreamSplitter.NONE;

  /** The fate of what a search passes, and the record that is due if it passes anything. */
  private Fate passed;

  private @Nullable Damage owed;

  StreamAccount(
      Framing framing, Connection connection, HeldBytes held, StreamSplitter.Start start) {
    this.framing = framing;
    this.connection = connection;
    this.held = held;
    this.fromTail = start == StreamSplitter.Start.TAIL;
    this.passed = fromTail ? Fate.TAIL : Fate.REPORTED;
    this.owed = start == StreamSplitter.Start.LOSS ? Damage.LOST_SEGMENT : null;
  }

  void take(int count) {
    framing.coverage().ledger().take(Stage.STREAM, count);
  }

  /** The bytes at hand are now others: those of this frame, or without one the held ones. */
  void turnTo(long newBase, @Nullable Origin frame) {
    base = newBase;
    arriving = frame;
  }

  long offset(int index) {
    return base + index;
  }

  /** The offset of the first message or damage that was handed on, or {@code NONE}. */
  long firstRecordAt() {
    return firstRecordAt;
  }

  /** A whole message. If it is surely a packet, earlier faults get their records before it. */
  void handOn(Protocol protocol, Likeness likeness, byte[] bytes, int at, int end) {
    if (likeness.isAtLeast(Likeness.UNSIGNED)) {
      connection.showsPacket();
    }
    Origin origin = originOf(at, end);
    origin.owned = connection.isOurs();
    origin.atCaptureStart = fromTail && offset(at) - firstRecordAt < LONGEST_TAIL_BYTES;
    owed = null;
    note(offset(at));
    if (protocol.deliver(origin, bytes, at, end)) {
      connection.showsPacket();
    }
    settle(offset(end), Fate.HANDED_ON);
  }

  /** What may be a message, among other traffic; it counts only if the stream turns out ours. */
  void doubt(Protocol protocol, byte[] bytes, int at, int end) {
    note(offset(at));
    connection.report(originOf(at, end), protocol, null, bytes, at, end);
  }

  /** A message that the bytes end in. A {@code sure} one shows that the stream is ours. */
  void cut(
      Origin origin, Damage damage, boolean sure, Protocol protocol, byte[] bytes, int at, int to) {
    note(offset(at));
    if (sure) {
      connection.showsPacket();
    }
    connection.report(origin, protocol, damage, bytes, at, to);
    settle(offset(to), Fate.REPORTED);
    passCovered();
  }

  /** The first byte of a message whose end cannot be found or is too far. */
  void broken(Protocol protocol, Damage damage, byte[] bytes, int at, int to) {
    boolean reported = connection.isOurs() || damage == Damage.TOO_LARGE;
    if (reported) {
      note(offset(at));
      connection.report(
          originOf(at, at + 1), protocol, damage, bytes, at, Math.min(to, at + SHOWN_BYTES));
    }
    passed = reported ? Fate.REPORTED : Fate.UNRELATED;
    settle(offset(at + 1), passed);
  }

  /** Foreign bytes begin. They are unrelated until the stream is ours, and then make one record. */
  void passForeign() {
    passed = Fate.UNRELATED;
  }

  /** What a search passes from now on is covered by a record that was already made. */
  void passCovered() {
    passed = Fate.REPORTED;
    owed = null;
  }

  /** A search has found no message before this place. */
  void pass(int until) {
    if (offset(until) <= settled) {
      return;
    }
    long longestTail =
        firstRecordAt == StreamSplitter.NONE ? Limits.PACKET_BYTES : LONGEST_TAIL_BYTES;
    boolean foreign =
        passed == Fate.UNRELATED || (passed == Fate.TAIL && offset(until) > longestTail);
    if (foreign && connection.isOurs()) {
      passed = Fate.REPORTED;
      owed = Damage.NOT_A_PACKET;
    }
    if (owed != null) {
      int first = (int) (settled - base);
      note(settled);
      connection.report(originOf(first, first + 1), owed);
      owed = null;
    }
    settle(offset(until), passed);
  }

  /** The rest of a message that has its record. */
  void skip(int until) {
    settle(offset(until), Fate.REPORTED);
  }

  /** A gap in no message that could be reported. */
  void gap(Origin origin, Damage damage) {
    note(settled);
    connection.report(origin, damage);
    passCovered();
  }

  /** These bytes never came, so they are in no ledger. */
  void leap(long missing) {
    settled += missing;
  }

  /** The stream ends. If all of it passed for a tail, it may be too long for one. */
  void endTail(Origin origin) {
    if (passed == Fate.TAIL
        && firstRecordAt == StreamSplitter.NONE
        && settled > LONGEST_TAIL_BYTES) {
      gap(origin, Damage.NOT_A_PACKET);
    }
  }

  /**
   * Another splitter reads the very same bytes, up to this offset, and gives them their records.
   */
  void leave(long until) {
    settle(until, Fate.RESENT);
  }

  private Origin originOf(int at, int end) {
    return arriving != null ? arriving : held.originOf(offset(at), offset(end));
  }

  private void note(long offset) {
    firstRecordAt = Math.min(firstRecordAt, offset);
  }

  private void settle(long until, Fate fate) {
    if (until > settled) {
      boolean foreign = fate != Fate.HANDED_ON && fate != Fate.RESENT && !connection.isOurs();
      framing
          .coverage()
          .ledger()
          .settle(Stage.STREAM, foreign ? Fate.UNRELATED : fate, until - settled);
      settled = until;
    }
  }
}
