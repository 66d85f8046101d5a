package io.sigsift.transport;

import static io.sigsift.transport.StreamSplitter.NONE;
import static java.util.Objects.requireNonNull;

import io.sigsift.message.Origin;
import io.sigsift.transport.StreamSplitter.Start;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a TCP stream that lie before the first one seen, as when segments overtake each
 * other or one view starts late. They wait until they join up with what was read. Then a new reader
 * takes them, and goes on as far as the first message that has a record already.
 */
final class Prelude {
  /** Each early segment may have the same tail read again, which must not take quadratic time. */
  private static final int REREAD_PER_BYTE = 16;

  private static final int FIRST_CREDIT = 256 << 10;
  private static final int MAX_READERS = 8;
  private static final NavigableMap<Long, Long> NO_CONFLICTS = Collections.emptyNavigableMap();

  private final TcpStream.Setting setting;
  private final Pieces pieces;

  /** The readers before the main one that have not reached their limits. */
  private final List<StreamReader> readers = new ArrayList<>();

  /** The reader that starts first, which may be the main one. */
  private StreamReader front;

  /** Where a SYN says that the stream begins, until a reader has started there. */
  private long opening = NONE;

  private @Nullable Origin waitingSince;
  private long credit = FIRST_CREDIT;

  Prelude(TcpStream.Setting setting, Pieces pieces, StreamReader main) {
    this.setting = setting;
    this.pieces = pieces;
    this.front = main;
  }

  /** The first offset that was read. */
  long start() {
    return front.start;
  }

  boolean waits() {
    return waitingSince != null;
  }

  boolean isIdle() {
    return waitingSince == null && readers.isEmpty();
  }

  /** The first frame whose bytes still wait, if any do. */
  @Nullable Origin waitingSince() {
    return waitingSince;
  }

  long horizon() {
    long first = waitingSince == null ? Long.MAX_VALUE : waitingSince.serial;
    for (StreamReader reader : readers) {
      first = Math.min(first, reader.horizon());
    }
    return first;
  }

  long weight() {
    return readers.stream().mapToLong(StreamReader::weight).sum();
  }

  /** A SYN has come late. */
  void open(Origin frame, long offset) {
    opening = offset;
    arrived(frame, 0);
  }

  void arrived(Origin frame, long bytes) {
    waitingSince = waitingSince != null ? waitingSince : frame.copy();
    credit += REREAD_PER_BYTE * bytes;
  }

  /** Reads what has joined up, and returns the stream's main reader, which may be a new one. */
  StreamReader advance(StreamReader main, NavigableMap<Long, Long> conflicts) {
    StreamReader current = main;
    if (waitingSince != null && credit > 0) {
      long from = pieces.runStart(front.start);
      // With the stream's first byte known, reading waits for it, so that it starts in step.
      if (opening == NONE ? from < front.start : from <= opening) {
        current = reread(Math.min(from, opening), main, conflicts);
      } else {
        credit -= front.start - from;
      }
    }
    readers.forEach(reader -> reader.advance(pieces, NO_CONFLICTS));
    readers.stream().filter(StreamReader::isDone).forEach(StreamReader::end);
    readers.removeIf(StreamReader::isDone);
    return current;
  }

  /** Reads all that waits, and reports the gaps in it. Returns as {@link #advance} does. */
  StreamReader giveUp(StreamReader main, NavigableMap<Long, Long> conflicts) {
    long joint = front.start;
    Origin since = requireNonNull(waitingSince);
    StreamReader current = reread(Math.min(opening, Math.min(joint, firstByte())), main, conflicts);
    while (front.next < joint) {
      Pieces.Piece after = pieces.atOrAfter(front.next);
      long until = after == null ? joint : Math.min(joint, after.start);
      front.skip(pieces, after == null ? since : after.origin, Damage.LOST_SEGMENT, until);
      front.advance(pieces, front.equals(current) ? conflicts : NO_CONFLICTS);
    }
    waitingSince = null;
    return current;
  }

  /** No more bytes will come for the messages that reach past a limit. */
  void end() {
    readers.forEach(StreamReader::end);
    readers.clear();
  }

  private StreamReader reread(long from, StreamReader main, NavigableMap<Long, Long> conflicts) {
    long limit = front.firstRecordAt();
    if (limit == front.limit) {
      front.abandon();
      readers.remove(front);
    }
    // The stream's link and interface stay, but the frames are this reader's own.
    Origin origin = front.origin.copy();
    origin.serial = 0;
    front =
        new StreamReader(
            setting, origin, from, from == opening ? Start.MESSAGE : Start.TAIL, limit);
    opening = NONE;
    boolean replacesMain = limit == NONE;
    front.advance(pieces, replacesMain ? conflicts : NO_CONFLICTS);
    credit -= front.next - from;
    waitingSince = firstByte() < from ? waitingSince : null;
    if (!replacesMain) {
      if (readers.size() == MAX_READERS) {
        readers.remove(0).end();
      }
      readers.add(front);
    }
    return replacesMain ? front : main;
  }

  private long firstByte() {
    Pieces.Piece first = pieces.atOrAfter(Long.MIN_VALUE);
    return first == null ? NONE : first.start;
  }
}
