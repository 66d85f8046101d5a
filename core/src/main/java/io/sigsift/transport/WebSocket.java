package io.sigsift.transport;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.wire.Damage;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a WebSocket connection (RFC 6455): its handshake, then frames that carry
 * packets.
 */
final class WebSocket implements Protocol {
  static final int PORT = 9696;

  private static final int FINAL = 0x80;
  private static final int RESERVED = 0x70;
  private static final int CONTINUATION = 0;
  private static final int BINARY = 2;
  private static final int CLOSE = 8;
  private static final int PONG = 10;
  private static final int LONGEST_CONTROL = 125;
  private static final int LINK_HEADER_BYTES = 128;

  /** As much of a payload as is unmasked to see whether a packet opens in it. */
  private static final int OPENING_BYTES = 512;

  private static final int OPENING_PIECES = 16;

  private final Datagrams datagrams;
  private final PacketSink sink;
  private final Ledger ledger;

  /** Until the connection is known for a WebSocket, only a binary frame is taken for one. */
  private boolean active;

  private @Nullable ByteArrayOutputStream message;

  /** Whether the message that continuation frames belong to was already reported. */
  private boolean discarding;

  /** A frame that was only suspected may be delivered after its stream has ended. */
  private boolean ended;

  WebSocket(Datagrams datagrams, boolean active) {
    this.datagrams = datagrams;
    this.sink = datagrams.framing.sink();
    this.ledger = datagrams.framing.coverage().ledger();
    this.active = active;
  }

  int heldBytes() {
    return message == null ? 0 : message.size();
  }

  /** Forgets the unfinished message, whose loss has been reported. */
  void discard() {
    ledger.settle(Stage.WEBSOCKET, Fate.REPORTED, heldBytes());
    message = null;
    discarding = true;
  }

  /** Reports the message that the stream ends in, if any. */
  void end(Origin origin) {
    ended = true;
    if (message != null) {
      reportUnfinished(origin, Damage.CUT_SHORT, new byte[0]);
    }
  }

  /** The same without a record. */
  void abandon() {
    ended = true;
    discard();
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return tcp && port == PORT;
  }

  @Override
  public boolean mayStartWith(byte first) {
    return first == BINARY
        || (first < 0 && (first & ~FINAL & 0xff) <= BINARY)
        || Handshake.mayStartWith(first);
  }

  @Override
  public boolean declaresLength() {
    return true;
  }

  @Override
  public long measure(byte[] bytes, int from, int to) {
    if (Handshake.mayStartWith(bytes[from])) {
      return Handshake.measure(bytes, from, to);
    }
    int opcode = bytes[from] & 15;
    boolean known =
        (bytes[from] & RESERVED) == 0
            && (opcode <= BINARY || (opcode >= CLOSE && opcode <= PONG && bytes[from] < 0));
    if (active ? !known : (bytes[from] & ~FINAL & 0xff) != BINARY) {
      return FOREIGN;
    }
    if (!active && bytes[from] == BINARY && !mayBeginMessage(bytes, from, to)) {
      return FOREIGN;
    }
    if (to - from < 2 || to - from < headerBytes(bytes, from)) {
      return MORE;
    }
    int size = bytes[from + 1] & 0x7f;
    if (opcode >= CLOSE && size > LONGEST_CONTROL) {
      return FOREIGN;
    }
    long length = payloadBytes(bytes, from);
    return length < 0 || length > Integer.MAX_VALUE ? BROKEN : headerBytes(bytes, from) + length;
  }

  @Override
  public Opening opening(byte[] bytes, int from, int to) {
    if (Handshake.mayStartWith(bytes[from])) {
      return Handshake.opening(bytes, from, to);
    }
    long length = measure(bytes, from, to);
    if (length <= 0) {
      return length == MORE ? Opening.MAYBE : Opening.NO;
    }
    if ((bytes[from] & 15) >= CLOSE || ((bytes[from] & 15) == CONTINUATION && message != null)) {
      return (bytes[from] & 15) == CONTINUATION ? Opening.YES : Opening.NO;
    }
    int start = from + headerBytes(bytes, from);
    int end = (int) Math.min(to, from + length);
    if (start == end) {
      return end == from + length ? Opening.NO : Opening.MAYBE;
    }
    // Unmasked, the packet in a text or continuation frame is found by itself.
    if (!mayOpenPayload(bytes, from) || ((bytes[from] & 15) != BINARY && bytes[from + 1] >= 0)) {
      return Opening.NO;
    }
    byte[] payload = payload(bytes, from, Math.min(end, start + OPENING_BYTES));
    Opening inside = datagrams.framing.opening(payload, 0, payload.length);
    if (inside == Opening.MAYBE && payload.length == OPENING_BYTES) {
      return Opening.YES;
    }
    boolean last = bytes[from] < 0;
    if (inside == Opening.MAYBE && !last && end == from + length && end < to) {
      return openingWithContinuations(payload, bytes, end, to);
    }
    // Two chance bytes before a packet make an unmasked frame, so its length must be the packet's.
    boolean fits =
        !last || bytes[from + 1] < 0 || mayBeOneMessage(payload, length - (start - from));
    return fits ? inside : Opening.NO;
  }

  /** Judges a first piece that is too short to tell together with the pieces that follow it. */
  private Opening openingWithContinuations(byte[] first, byte[] bytes, int from, int to) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    joined.writeBytes(first);
    int at = from;
    for (int pieces = 0; pieces < OPENING_PIECES && joined.size() < OPENING_BYTES; pieces++) {
      if (at < to && (bytes[at] & ~FINAL & 0xff) != CONTINUATION) {
        return Opening.NO;
      }
      if (to - at < 2 || to - at < headerBytes(bytes, at)) {
        return Opening.MAYBE;
      }
      int start = at + headerBytes(bytes, at);
      long length = payloadBytes(bytes, at);
      if (length < 0 || length > Limits.PACKET_BYTES) {
        return Opening.NO;
      }
      int end = (int) Math.min(to, start + length);
      joined.writeBytes(payload(bytes, at, Math.min(end, start + OPENING_BYTES)));
      Opening inside = datagrams.framing.opening(joined.toByteArray(), 0, joined.size());
      if (inside != Opening.MAYBE) {
        return inside;
      }
      if (bytes[at] < 0 && end == start + length && joined.size() < OPENING_BYTES) {
        return Opening.NO;
      }
      at = end;
    }
    return Opening.YES;
  }

  private static long payloadBytes(byte[] bytes, int from) {
    int size = bytes[from + 1] & 0x7f;
    return size < 126 ? size : BigEndian.number(bytes, from + 2, from + (size == 126 ? 4 : 10));
  }

  @Override
  public boolean isFramed(byte[] bytes, int from, int to) {
    return (active && (bytes[from] & 15) >= CLOSE) || opening(bytes, from, to) == Opening.YES;
  }

  @Override
  public Likeness likeness(byte[] bytes, int from, int to) {
    if (Handshake.mayStartWith(bytes[from])) {
      return Handshake.isUpgrade(bytes, from, to) ? Likeness.IDLE : Likeness.NONE;
    }
    byte[] payload = payload(bytes, from, to);
    if (bytes[from] != (byte) (FINAL | BINARY)) {
      // What has only begun is sure only if it begins unmistakably.
      boolean sure =
          (bytes[from] & 15) < CLOSE
              && datagrams.framing.holdsPacket(
                  payload, 0, LINK_HEADER_BYTES, payload.length, Likeness.UNSIGNED);
      return sure ? Likeness.UNSIGNED : Likeness.SLIGHT;
    }
    for (Protocol protocol : datagrams.framing.protocols()) {
      long length = payload.length == 0 ? FOREIGN : protocol.measure(payload, 0, payload.length);
      if (length > 0 && length <= payload.length) {
        return protocol.likeness(payload, 0, (int) length);
      }
    }
    return Likeness.NONE;
  }

  /** A piece of a message may hold anything; a whole one, its packet and what that encloses. */
  @Override
  public boolean encloses(byte[] bytes, int from, int to, int inner) {
    if (Handshake.mayStartWith(bytes[from]) || to - from < 2 || (bytes[from] & 15) >= CLOSE) {
      return false;
    }
    int start = from + headerBytes(bytes, from);
    if (bytes[from] != (byte) (FINAL | BINARY) || inner == start) {
      return true;
    }
    for (Protocol protocol : datagrams.framing.protocols()) {
      if (inner > start
          && protocol.measure(bytes, start, to) != FOREIGN
          && protocol.encloses(bytes, start, to, inner)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean wraps(byte[] bytes, int from, int to, int inner) {
    if (bytes[from] != (byte) (FINAL | BINARY) || to - from < 2 || bytes[from + 1] < 0) {
      return false;
    }
    int start = from + headerBytes(bytes, from);
    return inner == start
        || (start < inner
            && start < to
            && Stream.of(datagrams.framing.protocols())
                .anyMatch(protocol -> protocol.wraps(bytes, start, to, inner)));
  }

  /** A two-byte length may read as the start of a frame, with the same mask and payload. */
  @Override
  public int echoBytes(byte[] bytes, int from) {
    return bytes[from] == (byte) (FINAL | BINARY) && bytes[from + 1] == (byte) 0xfe ? 2 : 0;
  }

  @Override
  public boolean closesContent(byte next) {
    return false;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    if (Handshake.mayStartWith(bytes[from]) && !Handshake.isUpgrade(bytes, from, to)) {
      sink.damaged(origin, Damage.NOT_A_PACKET);
      return true;
    }
    active = true;
    int opcode = bytes[from] & 15;
    if (Handshake.mayStartWith(bytes[from])) {
      return false;
    }
    byte[] payload = payload(bytes, from, to);
    if (opcode >= CLOSE) {
      boolean hides =
          datagrams.framing.holdsPacket(
              payload, 0, payload.length, payload.length, Likeness.BROKEN);
      if (hides) {
        sink.damaged(origin, Damage.BAD_LINK_HEADER);
      }
      return hides;
    }
    boolean last = bytes[from] < 0;
    ledger.take(Stage.WEBSOCKET, payload.length);
    if (opcode == CONTINUATION && message == null) {
      ledger.settle(Stage.WEBSOCKET, origin.owned ? Fate.REPORTED : Fate.UNRELATED, payload.length);
      boolean used = !discarding && reportUnfinished(origin, Damage.BAD_LINK_HEADER, payload);
      discarding = !last;
      return used;
    }
    boolean used =
        opcode != CONTINUATION
            && message != null
            && reportUnfinished(origin, Damage.BAD_LINK_HEADER, payload);
    discarding = false;
    if (message != null || !last) {
      message = message != null ? message : new ByteArrayOutputStream();
      message.writeBytes(payload);
      if (message.size() > Limits.PACKET_BYTES) {
        return reportUnfinished(origin, Damage.TOO_LARGE, payload);
      }
      if (!last) {
        return (ended && reportUnfinished(origin, Damage.CUT_SHORT, payload)) || used;
      }
      payload = message.toByteArray();
      message = null;
    }
    ledger.settle(Stage.WEBSOCKET, Fate.HANDED_ON, payload.length);
    return datagrams.deliver(origin, payload, 0, payload.length, null, Datagrams.UNPADDED) || used;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    if (Handshake.mayStartWith(bytes[from]) || (bytes[from] & 15) >= CLOSE) {
      active |= opening(bytes, from, to) == Opening.YES;
      if (origin.owned) {
        sink.damaged(origin, damage);
      }
    } else {
      reportUnfinished(origin, damage, payload(bytes, from, to));
    }
  }

  /** Reports the message that is being put together, or else one that starts with these bytes. */
  private boolean reportUnfinished(Origin origin, Damage damage, byte[] otherwise) {
    byte[] start = message != null ? message.toByteArray() : otherwise;
    discard();
    return datagrams.deliver(origin, start, 0, start.length, damage, Datagrams.UNPADDED);
  }

  /** Unmasked, any two bytes before a packet would pass for the first frame of a message. */
  private boolean mayBeginMessage(byte[] bytes, int from, int to) {
    return to - from < 2
        || (bytes[from + 1] < 0
            && (to - from <= headerBytes(bytes, from) || mayOpenPayload(bytes, from)));
  }

  /** The frame's header and one byte of its payload must be there. */
  private boolean mayOpenPayload(byte[] bytes, int from) {
    int start = from + headerBytes(bytes, from);
    return datagrams
        .framing
        .starts()[(bytes[start] ^ (bytes[from + 1] < 0 ? bytes[start - 4] : 0)) & 0xff];
  }

  private boolean mayBeOneMessage(byte[] start, long length) {
    for (Protocol protocol : datagrams.framing.protocols()) {
      long measured = protocol.measure(start, 0, start.length);
      boolean exact = protocol.declaresLength() || measured <= start.length;
      if (measured == MORE || (measured > 0 && (exact ? measured == length : measured <= length))) {
        return true;
      }
    }
    return false;
  }

  private static int headerBytes(byte[] bytes, int from) {
    int size = bytes[from + 1] & 0x7f;
    return (size < 126 ? 2 : size == 126 ? 4 : 10) + (bytes[from + 1] < 0 ? 4 : 0);
  }

  /** The unmasked payload of a frame, as far as the bytes go. */
  private static byte[] payload(byte[] bytes, int from, int to) {
    if (to - from < 2 || to - from < headerBytes(bytes, from)) {
      return new byte[0];
    }
    int start = from + headerBytes(bytes, from);
    byte[] payload = Arrays.copyOfRange(bytes, start, to);
    for (int i = 0; bytes[from + 1] < 0 && i < payload.length; i++) {
      payload[i] ^= bytes[start - 4 + (i & 3)];
    }
    return payload;
  }
}
