package io.sigsift.ccnx;

import io.sigsift.bytes.BigEndian;
import io.sigsift.format.Payload;
import io.sigsift.message.Message;
import org.jspecify.annotations.Nullable;

/** A segment's component is a zero byte and then its number, without leading zeros. */
public final class CcnxSegments {
  private CcnxSegments() {}

  public static byte[] component(long segment) {
    int length = (Long.SIZE - Long.numberOfLeadingZeros(segment) + 7) / Byte.SIZE;
    byte[] component = new byte[1 + length];
    for (int i = 0; i < length; i++) {
      component[length - i] = (byte) (segment >>> (Byte.SIZE * i));
    }
    return component;
  }

  static @Nullable Payload payloadOf(Message message) {
    CcnxMessage object = new CcnxMessage();
    byte[] bytes = message.bytes();
    if (object.decode(bytes, message.from(), message.to()) != null || !object.content.isPresent()) {
      return null;
    }
    long segment = Payload.NONE;
    int lastStart = object.name.from;
    Ccnb name = new Ccnb().over(bytes, object.name.from, object.name.to);
    for (int start = name.position; name.leaf(Tags.COMPONENT, Ccnb.BLOB); start = name.position) {
      segment = numberIn(bytes, name.valueFrom, name.valueTo);
      lastStart = start;
    }
    return new Payload(
        CcnxUri.NOTATION.print(
            bytes, object.name.from, segment == Payload.NONE ? object.name.to : lastStart),
        segment,
        object.finalBlock.isPresent()
            ? numberIn(bytes, object.finalBlock.from, object.finalBlock.to)
            : Payload.NONE,
        object.copy(object.content));
  }

  private static long numberIn(byte[] bytes, int from, int to) {
    return to > from && to - from <= Long.BYTES && bytes[from] == 0
        ? BigEndian.number(bytes, from, to)
        : Payload.NONE;
  }
}
