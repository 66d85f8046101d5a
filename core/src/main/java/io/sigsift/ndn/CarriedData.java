package io.sigsift.ndn;

import io.sigsift.Kind;
import io.sigsift.crypto.Hasher;
import io.sigsift.packet.Carrier;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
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

  /** Whether the bytes are nothing but Data packets, each with its signature elements. */
  static boolean isRun(byte[] bytes, int from, int to) {
    if (from == to || (bytes[from] != Types.DATA && (bytes[from] & 0xff) < 253)) {
      return false;
    }
    Tlv field = new Tlv();
    for (Tlv data = new Tlv().over(bytes, from, to); data.hasNext(); ) {
      if (!data.next() || data.type != Types.DATA) {
        return false;
      }
      boolean hasInfo = false;
      boolean hasValue = false;
      for (field.inside(data); field.next(); ) {
        hasInfo |= field.type == Types.SIGNATURE_INFO;
        hasValue |= field.type == Types.SIGNATURE_VALUE;
      }
      if (!hasInfo || !hasValue) {
        return false;
      }
    }
    return true;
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
  public void packet(Origin origin, Format format, byte[] bytes, int from, int to) {
    if (format == Format.NDN && mayCarry(origin, bytes, from, to)) {
      open(origin.copy(), false, bytes, from, to);
    } else {
      next.packet(origin, format, bytes, from, to);
    }
  }

  @Override
  public void nack(Origin origin, byte[] bytes, int from, int to) {
    if (mayCarry(origin, bytes, from, to)) {
      open(origin.copy(), true, bytes, from, to);
    } else {
      next.nack(origin, bytes, from, to);
    }
  }

  @Override
  public void damaged(Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
    next.damaged(origin, damage, format, bytes, from, to);
  }

  private boolean mayCarry(Origin origin, byte[] bytes, int from, int to) {
    return origin.announcement != null
        || (findPayload(outer, payload, bytes, from, to)
            && isRun(bytes, payload.value, payload.end));
  }

  /** The origin is this call's to change; on entry it says what carries the packet. */
  private void open(Origin origin, boolean nack, byte[] bytes, int from, int to) {
    boolean sound =
        decoded.decode(bytes, from, to) == null
            && (nack ? decoded.kind != Kind.NDN_DATA : SignatureRules.isSound(decoded, hasher));
    byte[] announcement = sound ? origin.announcement : null;
    int start = decoded.payload.value;
    int end = sound && isRun(bytes, start, decoded.payload.end) ? decoded.payload.end : start;
    boolean carries = announcement != null || start < end;
    String name = carries ? nameOfDecoded() : "";
    Carrier.Place place =
        decoded.kind == Kind.NDN_DATA ? Carrier.Place.CONTENT : Carrier.Place.PARAMETERS;
    int depth = depthOf(origin.carrier) + 1;
    boolean more = origin.moreCarried;

    origin.announcement = null;
    origin.moreCarried = more || carries;
    if (nack) {
      next.nack(origin, bytes, from, to);
    } else {
      next.packet(origin, Format.NDN, bytes, from, to);
    }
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
        next.damaged(origin, Damage.TOO_LARGE, Format.NDN, bytes, data.start, data.end);
      } else {
        open(origin, false, bytes, data.start, data.end);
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
