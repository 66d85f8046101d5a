package io.sigsift.ccnx1.packet;

import io.sigsift.bytes.BigEndian;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.wire.Damage;
import io.sigsift.wire.FixedHeader;

/** CCNx 1.0 on a link: packets back to back, each as long as its fixed header says. */
public final class Ccnx1Protocol implements Protocol {
  private static final int PORT = 9896;

  /** Cefore's since 0.12. CCNx 0.x has it too, and the second byte tells them apart. */
  private static final int SHARED_PORT = 9695;

  private static final int ETHERTYPE = 0x0801;

  /** The headers of a message, of its name and of the first segment. */
  private static final int NAMED_BYTES = 3 * Element.HEADER_BYTES;

  /** ValidationAlgorithm, an algorithm and ValidationPayload, all empty. */
  private static final int LEAST_VALIDATION_BYTES = 3 * Element.HEADER_BYTES;

  private final Ccnx1Packet packet = new Ccnx1Packet();
  private final Element header = new Element();
  private final PacketSink sink;

  public Ccnx1Protocol(PacketSink sink) {
    this.sink = sink;
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return port == PORT || port == SHARED_PORT;
  }

  @Override
  public boolean ownsEthertype(int type) {
    return type == ETHERTYPE;
  }

  @Override
  public boolean mayStartWith(byte first) {
    return first == FixedHeader.VERSION;
  }

  @Override
  public boolean declaresLength() {
    return true;
  }

  @Override
  public long measure(byte[] bytes, int from, int to) {
    if (!FixedHeader.begins(bytes, from, to)) {
      return FOREIGN;
    }
    if (to - from < FixedHeader.LENGTH_END) {
      return MORE;
    }
    int length = FixedHeader.packetLength(bytes, from);
    return length < FixedHeader.BYTES ? BROKEN : length;
  }

  /** A packet opens if its headers add up, and a message of the right type and length follows. */
  @Override
  public Opening opening(byte[] bytes, int from, int to) {
    if (!FixedHeader.begins(bytes, from, to)) {
      return Opening.NO;
    }
    if (to - from < FixedHeader.BYTES) {
      return Opening.MAYBE;
    }
    int body = from + FixedHeader.headerLength(bytes, from);
    int room = from + FixedHeader.packetLength(bytes, from) - body - Element.HEADER_BYTES;
    if (body - from < FixedHeader.BYTES || room < 0) {
      return Opening.NO;
    }
    if (to - body < Element.HEADER_BYTES) {
      return Opening.MAYBE;
    }
    int rest = room - BigEndian.u16(bytes, body + 2);
    return BigEndian.u16(bytes, body)
                == Ccnx1Packet.messageTypeOf(FixedHeader.packetType(bytes, from))
            && (rest == 0 || rest >= LEAST_VALIDATION_BYTES)
            && isRun(bytes, from + FixedHeader.BYTES, body)
        ? Opening.YES
        : Opening.NO;
  }

  @Override
  public boolean isUnmistakable(byte[] bytes, int from, int to) {
    if (opening(bytes, from, to) != Opening.YES) {
      return false;
    }
    int body = from + FixedHeader.headerLength(bytes, from);
    int name = body + Element.HEADER_BYTES;
    int segment = name + Element.HEADER_BYTES;
    return to - body >= NAMED_BYTES
        && BigEndian.u16(bytes, name) == Ccnx1Types.NAME
        && BigEndian.u16(bytes, name + 2) < BigEndian.u16(bytes, body + 2)
        && BigEndian.u16(bytes, segment) == Ccnx1Types.GENERIC_SEGMENT
        && BigEndian.u16(bytes, segment + 2) < BigEndian.u16(bytes, name + 2);
  }

  @Override
  public boolean isFramed(byte[] bytes, int from, int to) {
    int body = from + FixedHeader.headerLength(bytes, from);
    return body - from >= FixedHeader.BYTES
        && body < to
        && isRun(bytes, from + FixedHeader.BYTES, body)
        && isRun(bytes, body, to);
  }

  @Override
  public Likeness likeness(byte[] bytes, int from, int to) {
    if (packet.decode(bytes, from, to) != null) {
      return opening(bytes, from, to) == Opening.YES ? Likeness.BROKEN : Likeness.NONE;
    }
    return packet.isSigned()
        ? Likeness.SIGNED
        : packet.message.length() > 0 ? Likeness.UNSIGNED : Likeness.SLIGHT;
  }

  /**
   * A packet that was cut short could swallow the next, but would then have no validation in its
   * place.
   */
  @Override
  public boolean encloses(byte[] bytes, int from, int to, int inner) {
    return opening(bytes, from, to) == Opening.YES
        && packet.decode(bytes, from, to) == null
        && packet.algorithm.isPresent()
        && inner >= packet.payload.from
        && inner < packet.payload.to;
  }

  /** Every type that may follow a Payload starts with a zero. */
  @Override
  public boolean closesContent(byte next) {
    return next == 0;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    sink.packet(origin, Ccnx1Tag.PACKET, bytes, from, to);
    return true;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    sink.accept(origin, Ccnx1Tag.PACKET, damage, bytes, from, to);
  }

  private boolean isRun(byte[] bytes, int from, int to) {
    header.over(bytes, from, to).to = to;
    return header.holdsElements();
  }
}
