package io.sigsift.pipeline;

import io.sigsift.ledger.Coverage;
import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Unwraps a message that must hold exactly one packet. One thread at a time may use it. */
public final class SingleMessage {
  private static final int BYTE_ORDER_MARK = 0xefbbbf;

  private final Found found = new Found();
  private final List<Protocol> protocols = Formats.protocols(found, new Coverage(), false);
  private final Origin origin = new Origin();

  /** Makes exactly one call of the sink, whatever the bytes are. */
  public void unwrap(Origin where, byte[] bytes, int from, int to, PacketSink sink) {
    if (unwrapEnvelope(where, bytes, from, to, sink)) {
      return;
    }
    found.count = 0;
    Damage otherwise = Damage.NOT_A_PACKET;
    for (int i = 0; i < protocols.size() && from < to; i++) {
      Protocol protocol = protocols.get(i);
      long length = protocol.measure(bytes, from, to);
      if (length == Protocol.FOREIGN) {
        continue;
      }
      if (length != to - from) {
        protocol.deliverDamaged(
            origin,
            length == Protocol.MORE || length > to - from ? Damage.CUT_SHORT : Damage.BAD_ENCODING,
            bytes,
            from,
            to);
      } else if (length > Limits.PACKET_BYTES) {
        protocol.deliverDamaged(origin, Damage.TOO_LARGE, bytes, from, to);
      } else {
        protocol.deliver(origin, bytes, from, to);
      }
      protocol.expire(Long.MAX_VALUE);
      otherwise = found.count == 0 ? Damage.NOT_A_PACKET : Damage.BAD_ENCODING;
      break;
    }
    where.announcement = found.count == 1 ? found.announcement : null;
    if (found.count != 1) {
      sink.damaged(where, otherwise);
    } else if (found.damage != null) {
      sink.damaged(where, found.damage, found.format, found.bytes, found.from, found.to);
    } else if (found.nack) {
      sink.nack(where, found.bytes, found.from, found.to);
    } else {
      sink.packet(where, found.format, found.bytes, found.from, found.to);
    }
    where.announcement = null;
  }

  private static boolean unwrapEnvelope(
      Origin where, byte[] bytes, int from, int to, PacketSink sink) {
    int at =
        to - from > 3 && BigEndian.number(bytes, from, from + 3) == BYTE_ORDER_MARK
            ? from + 3
            : from;
    while (at < to && Character.isWhitespace(bytes[at])) {
      at++;
    }
    if (at == to || bytes[at] != '{') {
      return false;
    }
    if (to - at > Limits.ENVELOPE_BYTES) {
      sink.damaged(where, Damage.TOO_LARGE, Format.DSSE, bytes, at, at);
    } else {
      sink.packet(where, Format.DSSE, bytes, at, to);
    }
    return true;
  }

  private static final class Found implements PacketSink {
    int count;
    Format format = Format.NDN;
    byte[] bytes = {};
    int from;
    int to;
    boolean nack;
    @Nullable Damage damage;
    byte @Nullable [] announcement;

    @Override
    public void packet(Origin origin, Format format, byte[] bytes, int from, int to) {
      count++;
      announcement = origin.announcement;
      this.format = format;
      this.bytes = bytes;
      this.from = from;
      this.to = to;
      nack = false;
      damage = null;
    }

    @Override
    public void nack(Origin origin, byte[] bytes, int from, int to) {
      packet(origin, Format.NDN, bytes, from, to);
      nack = true;
    }

    @Override
    public void damaged(
        Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
      packet(origin, format, bytes, from, to);
      this.damage = damage;
    }
  }
}
