package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One direction of a WebSocket connection (RFC 6455): its handshake, then frames that carry
 * packets.
 */
final class WebSocket implements Protocol {
  static final int PORT = 9696;

  private static final byte[] REQUEST = "GET /".getBytes(US_ASCII);
  private static final byte[] RESPONSE = "HTTP/1.1 101".getBytes(US_ASCII);
  private static final Pattern UPGRADE = Pattern.compile("(?i)\nupgrade:[ \t]*websocket");
  private static final int MAX_HANDSHAKE_BYTES = 8192;
  private static final int END_OF_HEADERS = 0x0d0a0d0a;
  private static final int FINAL = 0x80;
  private static final int RESERVED = 0x70;
  private static final int CONTINUATION = 0;
  private static final int BINARY = 2;
  private static final int CLOSE = 8;
  private static final int PONG = 10;
  private static final int OPENING_BYTES = 96;

  private final Datagrams datagrams;
  private final PacketSink sink;

  /** Until the connection is known for a WebSocket, only a whole binary frame is taken for one. */
  private boolean active;

  private @Nullable ByteArrayOutputStream message;

  /** Whether the message that continuation frames belong to was already reported. */
  private boolean discarding;

  WebSocket(Datagrams datagrams, PacketSink sink, boolean active) {
    this.datagrams = datagrams;
    this.sink = sink;
    this.active = active;
  }

  int heldBytes() {
    return message == null ? 0 : message.size();
  }

  /** Forgets the unfinished message, whose loss has been reported. */
  void discard() {
    message = null;
    discarding = true;
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return tcp && port == PORT;
  }

  @Override
  public boolean mayStartWith(byte first) {
    return (first & ~FINAL & 0xff) == BINARY || isHandshake(first);
  }

  @Override
  public boolean declaresLength() {
    return true;
  }

  @Override
  public long measure(byte[] bytes, int from, int to) {
    if (isHandshake(bytes[from])) {
      return measureHandshake(bytes, from, to);
    }
    int opcode = bytes[from] & 15;
    boolean known =
        (bytes[from] & RESERVED) == 0
            && (opcode <= BINARY || (opcode >= CLOSE && opcode <= PONG && bytes[from] < 0));
    if (active ? !known : bytes[from] != (byte) (FINAL | BINARY)) {
      return FOREIGN;
    }
    if (to - from < 2 || to - from < headerBytes(bytes, from)) {
      return MORE;
    }
    int size = bytes[from + 1] & 0x7f;
    long length =
        size < 126 ? size : BigEndian.number(bytes, from + 2, from + (size == 126 ? 4 : 10));
    return length < 0 || length > Integer.MAX_VALUE ? BROKEN : headerBytes(bytes, from) + length;
  }

  @Override
  public boolean opens(byte[] bytes, int from, int to) {
    if (isHandshake(bytes[from])) {
      return to - from >= REQUEST.length;
    }
    if ((bytes[from] & 15) == CONTINUATION) {
      return message != null || discarding;
    }
    byte[] start = payload(bytes, from, Math.min(to, from + OPENING_BYTES));
    return datagrams.opens(start, 0, start.length);
  }

  @Override
  public boolean parses(byte[] bytes, int from, int to) {
    return !isHandshake(bytes[from])
        || UPGRADE.matcher(new String(bytes, from, to - from, ISO_8859_1)).find();
  }

  @Override
  public boolean closesContent(byte next) {
    return false;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    if (!parses(bytes, from, to)) {
      sink.damaged(origin, Damage.NOT_A_PACKET);
      return true;
    }
    active = true;
    int opcode = bytes[from] & 15;
    if (isHandshake(bytes[from]) || opcode >= CLOSE || (opcode == CONTINUATION && discarding)) {
      return origin.owned;
    }
    if ((opcode == CONTINUATION) != (message != null)) {
      reportUnfinished(origin, Damage.BAD_LINK_HEADER, new byte[0]);
      if (opcode == CONTINUATION) {
        return origin.owned;
      }
    }
    discarding = false;
    byte[] payload = payload(bytes, from, to);
    if (heldBytes() + payload.length > Limits.PACKET_BYTES) {
      return reportUnfinished(origin, Damage.TOO_LARGE, payload);
    }
    if (message != null || bytes[from] >= 0) {
      message = message != null ? message : new ByteArrayOutputStream();
      message.writeBytes(payload);
      if (bytes[from] >= 0) {
        return origin.owned;
      }
      payload = message.toByteArray();
      message = null;
    }
    return datagrams.deliver(origin, payload, 0, payload.length, null, false);
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    if (isHandshake(bytes[from])) {
      active |= opens(bytes, from, to);
    } else if ((bytes[from] & 15) != CONTINUATION || !discarding) {
      reportUnfinished(origin, damage, payload(bytes, from, to));
    }
  }

  /** Reports the message that is being put together, with these further bytes of it. */
  boolean reportUnfinished(Origin origin, Damage damage, byte[] more) {
    byte[] start = message != null ? message.toByteArray() : more;
    discard();
    return datagrams.deliver(origin, start, 0, start.length, damage, false);
  }

  private static long measureHandshake(byte[] bytes, int from, int to) {
    byte[] start = bytes[from] == REQUEST[0] ? REQUEST : RESPONSE;
    int known = Math.min(start.length, to - from);
    if (!Arrays.equals(start, 0, known, bytes, from, from + known)) {
      return FOREIGN;
    }
    for (int at = from; at + 4 <= Math.min(to, from + MAX_HANDSHAKE_BYTES); at++) {
      if (BigEndian.i32(bytes, at) == END_OF_HEADERS) {
        return at + 4L - from;
      }
    }
    return to - from < MAX_HANDSHAKE_BYTES ? MORE : FOREIGN;
  }

  private static boolean isHandshake(byte first) {
    return first == REQUEST[0] || first == RESPONSE[0];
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
