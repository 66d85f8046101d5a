package io.sigsift.ndn;

import io.sigsift.bytes.BigEndian;
import io.sigsift.format.Payload;
import io.sigsift.message.Message;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where a packet's content lies in its object, by any revision of NDN's naming conventions. */
final class Segments {
  private static final int REVISION_2_SEGMENT = 33;
  private static final int CONTENT_TYPE_NACK = 3;

  private Segments() {}

  /** A producer's Nack has the name of some content, but is none. */
  static @Nullable Payload payloadOf(Message message) {
    NdnPacket packet = new NdnPacket();
    if (packet.decode(message.bytes(), message.from(), message.to()) != null
        || packet.contentType == CONTENT_TYPE_NACK) {
      return null;
    }
    Name name = packet.wholeName();
    long segment = numberIn(name);
    return new Payload(
        (segment == Payload.NONE ? name : name.withoutLast(1)).toString(),
        segment,
        lastSegment(packet),
        packet.payload.isPresent()
            ? Arrays.copyOfRange(packet.bytes, packet.payload.value, packet.payload.end)
            : new byte[0]);
  }

  private static long lastSegment(NdnPacket packet) {
    Tlv meta = new Tlv().over(packet.bytes, packet.name.end, packet.end);
    while (meta.next()) {
      for (Tlv field = new Tlv().inside(meta); meta.type == Types.META_INFO && field.next(); ) {
        Tlv component = new Tlv().inside(field);
        if (field.type == Types.FINAL_BLOCK_ID
            && component.next()
            && NameUri.isComponent(component)) {
          return numberIn(Name.of(packet.bytes, component.start, component.end));
        }
      }
    }
    return Payload.NONE;
  }

  /** The segment number that ends a name. The first revision put a zero byte before it. */
  private static long numberIn(Name name) {
    if (name.size() == 0) {
      return Payload.NONE;
    }
    long type = name.type(name.size() - 1);
    byte[] value = name.value(name.size() - 1);
    int from = type == Types.GENERIC && value.length > 0 && value[0] == 0 ? 1 : 0;
    int length = value.length - from;
    if ((from == 0 && type != Types.SEGMENT && type != REVISION_2_SEGMENT)
        || length > Long.BYTES
        || Integer.bitCount(length) != 1) {
      return Payload.NONE;
    }
    long number = BigEndian.number(value, from, value.length);
    return number < 0 ? Long.MAX_VALUE : number;
  }
}
