package io.sigsift.offload.guard;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.Result;
import io.sigsift.wire.Damage;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A network-layer packet, and the link messages that it came in.
 *
 * @param messages those, in the order of their fragments
 * @param wrapped the packet in one LpPacket, so that whatever its bytes are, they are judged as
 *     NDN; or alone, if it came as a bare Interest or Data, or is CCNx 1.0
 * @param length the length of the packet, which ends those bytes
 * @param damage what went wrong on the link
 * @param fragments null unless it was fragmented
 */
record WholePacket(
    List<byte[]> messages,
    byte[] wrapped,
    int length,
    @Nullable Damage damage,
    @Nullable Fragments fragments) {
  /** The Sequence of a packet's first fragment, and a SHA-256 over all of them. */
  record Fragments(long first, byte[] digest) {}

  private static final byte[] LOCALHOST = "localhost".getBytes(US_ASCII);
  private static final Predicate<Result> CCNX_LOCALHOST = Result.under("ccnx:/localhost");
  private static final byte[] NONE = {};

  /** The first byte of a TLV length that has two more. */
  private static final int TWO_BYTES = 253;

  /** With the headers that bear on its record. */
  static WholePacket of(
      List<byte[]> messages,
      ByteBuffer packet,
      byte @Nullable [] announcement,
      boolean nack,
      @Nullable Damage damage) {
    int length = packet.remaining();
    byte[] nackHeader = nack && damage == null ? TlvWriter.element(Types.LP_NACK) : NONE;
    byte[] announced =
        announcement == null ? NONE : TlvWriter.element(Types.LP_PREFIX_ANNOUNCEMENT, announcement);
    int inside = nackHeader.length + announced.length + headerBytes(length) + length;
    ByteBuffer wrapped = ByteBuffer.allocate(headerBytes(inside) + inside);
    putHeader(wrapped, Types.LP_PACKET, inside).put(nackHeader).put(announced);
    putHeader(wrapped, Types.LP_FRAGMENT, length).put(packet);
    return new WholePacket(messages, wrapped.array(), length, damage, null);
  }

  WholePacket cutInto(Fragments pieces) {
    return new WholePacket(messages, wrapped, length, damage, pieces);
  }

  static boolean isForLocalPrograms(byte[] name, int from, int to) {
    Tlv first = new Tlv().over(name, from, to);
    return first.next()
        && first.type == Types.GENERIC
        && Arrays.equals(name, first.value, first.end, LOCALHOST, 0, LOCALHOST.length);
  }

  /** Whether its name is under /localhost, in whatever form its lengths are written. */
  boolean isForLocalPrograms(Result judged) {
    if (FixedHeader.begins(wrapped, 0, wrapped.length)) {
      return CCNX_LOCALHOST.test(judged);
    }
    Tlv packet = cursor();
    Tlv name = new Tlv();
    return packet.header()
        && name.inside(packet).header()
        && isForLocalPrograms(wrapped, name.value, name.end);
  }

  /** The name of the key that it claims to certify; null if it is no certificate. */
  @Nullable Name certifiedKey() {
    Tlv data = cursor();
    Tlv field = new Tlv();
    if (!data.next() || data.type != Types.DATA || !field.inside(data).next()) {
      return null;
    }
    int nameStart = field.value;
    int nameEnd = field.end;
    Tlv meta = new Tlv();
    boolean holdsKey =
        field.next()
            && field.type == Types.META_INFO
            && meta.inside(field).next()
            && meta.type == Types.CONTENT_TYPE
            && meta.isNumber()
            && meta.number() == Types.CONTENT_TYPE_KEY;
    if (!holdsKey || !isRunOfElements(nameStart, nameEnd)) {
      return null;
    }
    Name name = Name.of(wrapped, nameStart, nameEnd);
    return name.hasKeyMarker(4) ? name.withoutLast(2) : null;
  }

  private boolean isRunOfElements(int from, int to) {
    Tlv element = new Tlv().over(wrapped, from, to);
    while (element.hasNext()) {
      if (!element.next()) {
        return false;
      }
    }
    return true;
  }

  private Tlv cursor() {
    return new Tlv().over(wrapped, wrapped.length - length, wrapped.length);
  }

  private static int headerBytes(int length) {
    return length < TWO_BYTES ? 2 : length <= 0xffff ? 4 : 6;
  }

  private static ByteBuffer putHeader(ByteBuffer out, int type, int length) {
    out.put((byte) type);
    if (length < TWO_BYTES) {
      return out.put((byte) length);
    }
    return length <= 0xffff
        ? out.put((byte) TWO_BYTES).putShort((short) length)
        : out.put((byte) (TWO_BYTES + 1)).putInt(length);
  }
}
