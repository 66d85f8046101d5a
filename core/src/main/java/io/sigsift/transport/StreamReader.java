package io.sigsift.transport;

import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.message.Origin;
import io.sigsift.wire.Damage;
import java.util.Map;
import java.util.NavigableMap;

/**
 * Reads the pieces of a TCP stream in order, from some offset on, into a splitter. A message
 * belongs to the latest of the frames that had to come before it could be read.
 */
final class StreamReader {
  final long start;

  /** No message that starts here or later is this reader's. */
  final long limit;

  long next;

  /** The latest frame so far. */
  final Origin origin;

  private final Connection connection;
  private final WebSocket webSocket;
  private final StreamSplitter splitter;
  private final Encryption.TlsRecords tls = new Encryption.TlsRecords();

  StreamReader(
      TcpStream.Setting setting, Origin origin, long start, StreamSplitter.Start how, long limit) {
    this.start = start;
    this.limit = limit;
    this.next = start;
    this.origin = origin.copy();
    this.origin.interfaces = 0;
    this.origin.transmission = 0;
    this.connection = setting.connection();
    this.webSocket =
        new WebSocket(
            setting.datagrams(),
            origin.source.port() == WebSocket.PORT || origin.destination.port() == WebSocket.PORT);
    this.splitter =
        new StreamSplitter(
            setting.framing().withFirst(webSocket),
            connection,
            how,
            limit == StreamSplitter.NONE ? limit : limit - start);
  }

  /** The offset of the first message or damage that was handed on; the limit if there is none. */
  long firstRecordAt() {
    return splitter.firstRecordAt() == StreamSplitter.NONE
        ? limit
        : start + splitter.firstRecordAt();
  }

  /** Where the message that is not yet whole starts. */
  long messageStart() {
    return next - splitter.unfinishedBytes();
  }

  boolean isDone() {
    return splitter.isDone();
  }

  boolean isInsideMessage() {
    return splitter.unfinishedBytes() + webSocket.heldBytes() > 0;
  }

  long horizon() {
    return splitter.horizon();
  }

  long weight() {
    return splitter.weight() + webSocket.heldBytes();
  }

  /** Reads up to the next gap. A range in {@code conflicts} is reported instead, and removed. */
  void advance(Pieces pieces, NavigableMap<Long, Long> conflicts) {
    for (Pieces.Piece piece = pieces.atOrAfter(next);
        piece != null && piece.start <= next && !isDone();
        piece = pieces.atOrAfter(next)) {
      Map.Entry<Long, Long> conflict = conflicts.firstEntry();
      if (conflict != null && conflict.getKey() <= next) {
        conflicts.remove(conflict.getKey());
        skip(pieces, piece.origin, Damage.CONFLICTING_OVERLAP, Math.max(next, conflict.getValue()));
      } else {
        long end = conflict == null ? piece.end() : Math.min(piece.end(), conflict.getKey());
        pieces.settle(piece, end, Fate.HANDED_ON);
        feed(piece.origin, piece.bytes, (int) (next - piece.start), (int) (end - piece.start));
      }
    }
  }

  /** Takes the bytes at {@link #next}. */
  void feed(Origin frame, byte[] bytes, int from, int to) {
    arrive(frame);
    // Among other traffic a glance is enough, since it only gives the frames their label.
    if (connection.isUnknown()
        && (connection.isOnOwnPort()
            ? tls.finds(bytes, from, to, Long.MAX_VALUE)
            : Encryption.TlsRecords.start(bytes, from, to))) {
      connection.showsTls();
    }
    next += to - from;
    splitter.feed(origin, bytes, from, to);
  }

  /** Reports the bytes up to an offset as one record, and goes on there. */
  void skip(Pieces pieces, Origin frame, Damage damage, long until) {
    arrive(frame);
    pieces.settle(next, until, Fate.REPORTED);
    splitter.gap(origin, damage, until - next);
    webSocket.discard();
    next = until;
  }

  /** Reports the message that the stream ends in, if any. */
  void end() {
    splitter.end(origin, Damage.CUT_SHORT);
    origin.owned = connection.isOurs();
    webSocket.end(origin);
  }

  /** Stops without a record. */
  void abandon() {
    splitter.abandon();
    webSocket.abandon();
  }

  /** The link and interface stay those of the stream, whichever view of it a frame is from. */
  private void arrive(Origin frame) {
    if (frame.serial > origin.serial) {
      origin.input = frame.input;
      origin.frame = frame.frame;
      origin.serial = frame.serial;
      origin.timeNanos = frame.timeNanos;
      origin.clockNanos = frame.timeNanos;
      origin.elapsedNanos = frame.elapsedNanos;
    }
  }
}
