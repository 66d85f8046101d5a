package io.sigsift.ndn.packet;

import io.sigsift.Kind;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Carrier;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import io.sigsift.wire.DataRun;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import org.jspecify.annotations.Nullable;

/**
 * Hands on each packet, and after it the Data that it carries, in wire order and depth first. One
 * thread owns it.
 */
public final class CarriedData implements PacketSink {
  /** Each carried record repeats the name, so a long one is cut. */
  private static final int LONGEST_CARRIER_NAME = 1024;

  private final Tlv outer = new Tlv();
  private final Tlv payload = new Tlv();
  private final NdnPacket decoded = new NdnPacket();
  private final Hasher hasher = new Hasher();
  private final PacketSink next;

  public CarriedData(PacketSink next) {
    this.next = next;
  }

  /** Points {@code payload} at a packet's Content or ApplicationParameters, if it has either. */
  static boolean findPayload(Tlv outer, Tlv payload, byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header()) {
      return false;
    }
    int wanted = outer.type == Types.DATA ? Types.CONTENT : Types.APPLICATION_PARAMETERS;
    for (payload.inside(outer); payload.header(); ) {
      if (payload.type == wanted) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void accept(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (damage == null && tag instanceof NdnTag own && mayCarry(origin, bytes, from, to)) {
      open(origin.copy(), own, bytes, from, to);
    } else {
      next.accept(origin, tag, damage, bytes, from, to);
    }
  }

  private boolean mayCarry(Origin origin, byte[] bytes, int from, int to) {
    return origin.announcement != null
        || (findPayload(outer, payload, bytes, from, to)
            && DataRun.fills(bytes, payload.value, payload.end));
  }

  /** The origin is this call's to change; on entry it says what carries the packet. */
  private void open(Origin origin, NdnTag tag, byte[] bytes, int from, int to) {
    boolean sound =
        decoded.decode(bytes, from, to) == null
            && (tag == NdnTag.NACK
                ? decoded.kind != Kind.NDN_DATA
                : Soundness.isSound(decoded, hasher));
    byte[] announcement = sound ? origin.announcement : null;
    int start = decoded.payload.value;
    int end =
        sound && DataRun.fills(bytes, start, decoded.payload.end) ? decoded.payload.end : start;
    boolean carries = announcement != null || start < end;
    String name = carries ? nameOfDecoded() : "";
    Carrier.Place place =
        decoded.kind == Kind.NDN_DATA ? Carrier.Place.CONTENT : Carrier.Place.PARAMETERS;
    int depth = depthOf(origin.carrier) + 1;
    boolean more = origin.moreCarried;

    origin.announcement = null;
    origin.moreCarried = more || carries;
    next.packet(origin, tag, bytes, from, to);
    if (announcement != null) {
      Carrier carrier = new Carrier(name, Carrier.Place.ANNOUNCEMENT, depth);
      openRun(origin, carrier, more || start < end, announcement, 0, announcement.length);
    }
    if (start < end) {
      openRun(origin, new Carrier(name, place, depth), more, bytes, start, end);
    }
  }

  private void openRun(
      Origin origin, Carrier carrier, boolean more, byte[] bytes, int from, int to) {
    for (Tlv data = new Tlv().over(bytes, from, to); data.next(); ) {
      origin.carrier = carrier;
      origin.moreCarried = more || data.hasNext();
      if (carrier.depth() > Limits.CARRIED_DEPTH) {
        next.accept(origin, NdnTag.PACKET, Damage.TOO_LARGE, bytes, data.start, data.end);
      } else {
        open(origin, NdnTag.PACKET, bytes, data.start, data.end);
      }
    }
  }

  private String nameOfDecoded() {
    String name = NameUri.NOTATION.print(decoded.bytes, decoded.name.value, decoded.name.end);
    return name.length() <= LONGEST_CARRIER_NAME
        ? name
        : name.substring(0, LONGEST_CARRIER_NAME - 1) + "…";
  }

  private static int depthOf(@Nullable Carrier carrier) {
    return carrier == null ? 0 : carrier.depth();
  }
}
