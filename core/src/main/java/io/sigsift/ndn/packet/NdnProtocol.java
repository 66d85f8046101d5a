package io.sigsift.ndn.packet;

import io.sigsift.ledger.Coverage;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.wire.Damage;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import org.jspecify.annotations.Nullable;

/** NDN on a link: each message is one TLV, a bare packet or an LpPacket. */
public final class NdnProtocol implements Protocol {
  private static final int PORT = 6363;
  private static final int MULTICAST_PORT = 56363;
  private static final int WEBSOCKET_PORT = 9696;

  private static final int ETHERTYPE = 0x8624;
  private static final int SIMULATOR_ETHERTYPE = 0x7777;

  private final Tlv outer = new Tlv();
  private final LinkPacket link = new LinkPacket();
  private final Shapes shapes = new Shapes();
  private final PacketSink sink;
  private final LinkReassembly reassembly;
  private final boolean loneAnnouncements;

  /** With {@code loneAnnouncements}, Data in the header of an idle LpPacket gets a record. */
  public NdnProtocol(PacketSink sink, Coverage coverage, boolean loneAnnouncements) {
    this.sink = sink;
    this.reassembly = new LinkReassembly(sink, coverage);
    this.loneAnnouncements = loneAnnouncements;
  }

  @Override
  public boolean ownsPort(int port, boolean tcp) {
    return port == PORT || port == (tcp ? WEBSOCKET_PORT : MULTICAST_PORT);
  }

  @Override
  public boolean ownsEthertype(int type) {
    return type == ETHERTYPE || type == SIMULATOR_ETHERTYPE;
  }

  /** An over-long form of the type begins with one of the last three values. */
  @Override
  public boolean mayStartWith(byte first) {
    return isOuterType(first) || (first & 0xff) >= 253;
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
  public Opening opening(byte[] bytes, int from, int to) {
    return measure(bytes, from, to) == FOREIGN ? Opening.NO : shapes.opening(bytes, from, to);
  }

  @Override
  public boolean isUnmistakable(byte[] bytes, int from, int to) {
    return shapes.isUnmistakable(bytes, from, to);
  }

  @Override
  public boolean isFramed(byte[] bytes, int from, int to) {
    return shapes.isFramed(bytes, from, to);
  }

  @Override
  public Likeness likeness(byte[] bytes, int from, int to) {
    return shapes.likeness(bytes, from, to);
  }

  @Override
  public boolean encloses(byte[] bytes, int from, int to, int inner) {
    return isSameWithShortType(bytes, from, inner) || shapes.encloses(bytes, from, to, inner);
  }

  @Override
  public boolean wraps(byte[] bytes, int from, int to, int inner) {
    return isSameWithShortType(bytes, from, inner)
        || (inner > from
            && shapes.packetStart(bytes, from, to) == inner
            && !shapes.announces(bytes, from, to));
  }

  @Override
  public boolean closesContent(byte next) {
    return next == Types.SIGNATURE_INFO || next == Types.INTEREST_SIGNATURE_INFO;
  }

  @Override
  public boolean mayBeReplayed(byte[] bytes, int from, int to) {
    int start = shapes.packetStart(bytes, from, to);
    return start < 0 || bytes[start] != Types.DATA;
  }

  @Override
  public boolean deliver(Origin origin, byte[] bytes, int from, int to) {
    if (!isLinkPacket(bytes, from, to)) {
      sink.packet(origin, NdnTag.PACKET, bytes, from, to);
      return true;
    }
    if (!link.decode(bytes, from, to)) {
      sink.damaged(origin, Damage.BAD_LINK_HEADER);
      return true;
    }
    if (!link.fragment.isPresent()) {
      return deliverLone(origin, link.announcement(bytes)) || origin.owned;
    }
    origin.announcement = link.announcement(bytes);
    if (needsState()) {
      reassembly.add(origin, link, bytes, null);
    } else {
      sink.packet(origin, link.nack ? NdnTag.NACK : NdnTag.PACKET, bytes, link.fragment.value, to);
    }
    origin.announcement = null;
    return true;
  }

  @Override
  public void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to) {
    boolean wrapped =
        isLinkPacket(bytes, from, to) && link.decode(bytes, from, to) && link.fragment.isPresent();
    if (wrapped && needsState()) {
      reassembly.add(origin, link, bytes, damage);
    } else {
      sink.accept(origin, NdnTag.PACKET, damage, bytes, wrapped ? link.fragment.value : from, to);
    }
  }

  @Override
  public void expire(long elapsedNanos) {
    reassembly.expire(elapsedNanos);
  }

  @Override
  public long horizon() {
    return reassembly.horizon();
  }

  private boolean deliverLone(Origin origin, byte @Nullable [] announcement) {
    if (announcement == null || !loneAnnouncements) {
      return false;
    }
    for (Tlv data = new Tlv().over(announcement, 0, announcement.length); data.next(); ) {
      sink.packet(origin, NdnTag.PACKET, announcement, data.start, data.end);
    }
    return true;
  }

  /** Whether the LpPacket at hand is one of several fragments, or may be sent again. */
  private boolean needsState() {
    return link.fragCount > 1 || (link.hasSequence && link.hasTxSequence);
  }

  private boolean isLinkPacket(byte[] bytes, int from, int to) {
    return bytes[from] != Types.DATA
        && outer.over(bytes, from, to).header()
        && outer.type == Types.LP_PACKET;
  }

  /** The last byte of an over-long type starts the very same message. */
  private static boolean isSameWithShortType(byte[] bytes, int from, int inner) {
    int first = bytes[from] & 0xff;
    return first >= 253 && inner == from + (2 << (first - 253));
  }

  private static boolean isOuterType(long type) {
    return type == Types.INTEREST || type == Types.DATA || type == Types.LP_PACKET;
  }
}
