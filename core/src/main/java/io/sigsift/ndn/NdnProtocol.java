package io.sigsift.ndn;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;

/** NDN on a link: each message is one TLV, a bare packet or an LpPacket. */
public final class NdnProtocol implements Protocol {
  private static final int PORT = 6363;
  private static final int MULTICAST_PORT = 56363;
  private static final int WEBSOCKET_PORT = 9696;

  private final Tlv outer = new Tlv();
  private final Tlv inner = new Tlv();
  private final LinkPacket link = new LinkPacket();
  private final NdnPacket packet = new NdnPacket();
  private final PacketSink sink;
  private final LinkReassembly reassembly;

  public NdnProtocol(PacketSink sink, Coverage coverage) {
    this.sink = sink;
    this.reassembly = new LinkReassembly(sink, coverage);
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return port == PORT || port == (tcp ? WEBSOCKET_PORT : MULTICAST_PORT);
  }

  @Override
  public boolean mayStartWith(byte first) {
    return isOuterType(first);
  }

  @Override
  public boolean declaresLength() {
    return true;
  }

  @Override
  public long measure(byte[] bytes, int from, int to) {
    int first = bytes[from] & 0xff;
    if (!isOuterType(first) && (first < 253 || (to - from > 1 && bytes[from + 1] != 0))) {
      return FOREIGN;
    }
    if (!outer.over(bytes, from, to).header()) {
      return MORE;
    }
    if (!isOuterType(outer.type)) {
      return FOREIGN;
    }
    return outer.length > Integer.MAX_VALUE ? BROKEN : outer.value - from + outer.length;
  }

  @Override
  public boolean opens(byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header()) {
      return false;
    }
    if (outer.type != Types.LP_PACKET) {
      return opensPacket(bytes, from, to);
    }
    if (!link.decode(bytes, from, to)) {
      return false;
    }
    return link.fragment.isPresent()
        ? link.fragIndex > 0 || opensPacket(bytes, link.fragment.value, to)
        : link.hasSequence || link.hasTxSequence;
  }

  @Override
  public boolean parses(byte[] bytes, int from, int to) {
    if (!isLinkPacket(bytes, from, to)) {
      return packet.decode(bytes, from, to) == null;
    }
    if (!link.decode(bytes, from, to)) {
      return false;
    }
    return !link.fragment.isPresent()
        || link.fragCount > 1
        || packet.decode(bytes, link.fragment.value, to) == null;
  }

  @Override
  public boolean closesContent(byte next) {
    return next == Types.SIGNATURE_INFO || next == Types.INTEREST_SIGNATURE_INFO;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    if (!isLinkPacket(bytes, from, to)) {
      sink.packet(origin, Format.NDN, bytes, from, to);
    } else if (!link.decode(bytes, from, to)) {
      sink.damaged(origin, Damage.BAD_LINK_HEADER);
    } else if (!link.fragment.isPresent()) {
      return origin.owned;
    } else if (needsState()) {
      reassembly.add(origin, link, bytes, null);
    } else if (link.nack) {
      sink.nack(origin, bytes, link.fragment.value, to);
    } else {
      sink.packet(origin, Format.NDN, bytes, link.fragment.value, to);
    }
    return true;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    boolean wrapped =
        isLinkPacket(bytes, from, to) && link.decode(bytes, from, to) && link.fragment.isPresent();
    if (wrapped && needsState()) {
      reassembly.add(origin, link, bytes, damage);
    } else {
      sink.damaged(origin, damage, Format.NDN, bytes, wrapped ? link.fragment.value : from, to);
    }
  }

  @Override
  public void expire(long nowNanos) {
    reassembly.expire(nowNanos);
  }

  /** Whether the LpPacket at hand is one of several fragments, or may be sent again. */
  private boolean needsState() {
    return link.fragCount > 1 || (link.hasSequence && link.hasTxSequence);
  }

  private boolean isLinkPacket(byte[] bytes, int from, int to) {
    return outer.over(bytes, from, to).header() && outer.type == Types.LP_PACKET;
  }

  /** A Name that fits comes first, and its first component is of a type in common use. */
  private boolean opensPacket(byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header()
        || (outer.type != Types.DATA && outer.type != Types.INTEREST)
        || !inner.inside(outer).header()
        || inner.type != Types.NAME
        || inner.length >= outer.length) {
      return false;
    }
    long nameLength = inner.length;
    if (nameLength == 0) {
      return outer.type == Types.DATA
          && inner.header()
          && inner.type >= Types.META_INFO
          && inner.type <= Types.SIGNATURE_INFO;
    }
    return inner.inside(inner).header()
        && inner.length < nameLength
        && (inner.type == Types.GENERIC || inner.type == Types.KEYWORD);
  }

  private static boolean isOuterType(long type) {
    return type == Types.INTEREST || type == Types.DATA || type == Types.LP_PACKET;
  }
}
