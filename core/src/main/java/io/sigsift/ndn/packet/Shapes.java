package io.sigsift.ndn.packet;

import io.sigsift.Kind;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.message.Protocol.Opening;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;

/** Tells NDN messages from other bytes that look like them by chance. One thread owns it. */
final class Shapes {
  /** A name this long is no chance, and a look at it stays cheap. */
  private static final int COMPONENTS_TESTED = 8;

  /** Room for a Sequence or an Ack. */
  private static final int SHORTEST_IDLE_BYTES = 10;

  /** The headers before a Fragment are searched no further. */
  private static final int LINK_HEADERS_TESTED = 64;

  private final Tlv outer = new Tlv();
  private final Tlv field = new Tlv();
  private final Tlv component = new Tlv();
  private final LinkPacket link = new LinkPacket();
  private final NdnPacket packet = new NdnPacket();

  Opening opening(byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header()) {
      return Opening.MAYBE;
    }
    return outer.type == Types.LP_PACKET
        ? openingOfLinkPacket(bytes, from, to)
        : openingOfPacket(bytes, from, to);
  }

  /** A whole name that begins as usual, and then an element that usually follows one. */
  boolean isUnmistakable(byte[] bytes, int from, int to) {
    if (openingOfPacket(bytes, from, to) != Opening.YES
        || !field.inside(outer).next()
        || !component.inside(field).next()
        || !isUsual(component.type)) {
      return false;
    }
    for (int i = 1; i < COMPONENTS_TESTED && component.hasNext(); i++) {
      if (!component.next()) {
        return false;
      }
    }
    return field.header()
        && field.length <= outer.length - (field.value - outer.value)
        && (outer.type == Types.DATA
            ? field.type == Types.META_INFO || field.type == Types.CONTENT
            : field.type == Types.NONCE && field.length == Integer.BYTES);
  }

  boolean isFramed(byte[] bytes, int from, int to) {
    outer.over(bytes, from, to).header();
    for (field.inside(outer); field.hasNext(); ) {
      if (!field.next()) {
        return false;
      }
    }
    return true;
  }

  Likeness likeness(byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header() || outer.type != Types.LP_PACKET) {
      return likenessOfPacket(bytes, from, to);
    }
    if (!link.decode(bytes, from, to)) {
      return Likeness.NONE;
    }
    if (!link.fragment.isPresent()) {
      return to - from < SHORTEST_IDLE_BYTES ? Likeness.SLIGHT : Likeness.IDLE;
    }
    return link.fragCount > 1
        ? Likeness.UNSIGNED
        : likenessOfPacket(bytes, link.fragment.value, to);
  }

  /** A Fragment encloses its packet, and a packet the Data that it carries. */
  boolean encloses(byte[] bytes, int from, int to, int inner) {
    if (!outer.over(bytes, from, to).header()) {
      return false;
    }
    if (outer.type == Types.LP_PACKET) {
      if (!link.decode(bytes, from, to)) {
        return false;
      }
      int fragment = link.fragment.isPresent() ? link.fragment.value : to;
      return inner < fragment
          ? link.announcement(bytes) != null && bytes[inner] == Types.DATA
          : inner == fragment || link.fragCount > 1 || carries(bytes, fragment, to, inner);
    }
    return carries(bytes, from, to, inner);
  }

  /** Whether a whole Data lies anywhere in these bytes, which are the end of another packet. */
  boolean holdsData(byte[] bytes) {
    long work = 0;
    for (int at = 0; at < bytes.length; at++) {
      if (bytes[at] == Types.DATA
          && openingOfPacket(bytes, at, bytes.length) == Opening.YES
          && outer.length <= bytes.length - outer.value) {
        work += outer.length;
        // Bytes that are made to be costly are no tail either.
        if (work > 4L * bytes.length || likenessOfPacket(bytes, at, outer.end) != Likeness.NONE) {
          return true;
        }
      }
    }
    return false;
  }

  boolean announces(byte[] bytes, int from, int to) {
    return link.decode(bytes, from, to) && link.announcement(bytes) != null;
  }

  /** Where the packet in a whole message starts, or -1 if there is none or only a piece. */
  int packetStart(byte[] bytes, int from, int to) {
    if (!outer.over(bytes, from, to).header() || outer.type != Types.LP_PACKET) {
      return from;
    }
    return link.decode(bytes, from, to) && link.fragment.length() > 0 && link.fragCount == 1
        ? link.fragment.value
        : -1;
  }

  /** The packet may be cut short, so its payload need only be Data as far as it goes. */
  private boolean carries(byte[] bytes, int from, int to, int inner) {
    if (!CarriedData.findPayload(outer, field, bytes, from, to) || inner >= field.end) {
      return false;
    }
    component.inside(field);
    while (component.header() && component.type == Types.DATA && component.start <= inner) {
      if (inner < component.end) {
        return true;
      }
    }
    return false;
  }

  private Opening openingOfLinkPacket(byte[] bytes, int from, int to) {
    boolean whole = outer.length <= to - outer.value;
    int end = outer.end;
    int headers = 0;
    for (field.inside(outer); headers < LINK_HEADERS_TESTED && field.next(); ) {
      headers++;
    }
    if (!link.decode(bytes, from, headers < LINK_HEADERS_TESTED ? end : field.end)) {
      return Opening.NO;
    }
    if (link.fragment.isPresent()) {
      Opening inside =
          link.fragIndex > 0 ? Opening.YES : openingOfPacket(bytes, link.fragment.value, end);
      return inside != Opening.MAYBE || !whole
          ? inside
          : link.fragCount > 1 ? Opening.YES : Opening.NO;
    }
    if (whole || headers == LINK_HEADERS_TESTED) {
      return end - from < SHORTEST_IDLE_BYTES ? Opening.NO : Opening.YES;
    }
    return link.hasSequence && headers > 1 ? Opening.YES : Opening.MAYBE;
  }

  /** A Name that fits comes first, and its components fit in it. */
  private Opening openingOfPacket(byte[] bytes, int from, int to) {
    if (from < to
        && bytes[from] != Types.DATA
        && bytes[from] != Types.INTEREST
        && bytes[from] >= 0) {
      return Opening.NO;
    }
    if (!outer.over(bytes, from, to).header()) {
      return Opening.MAYBE;
    }
    if (outer.type != Types.DATA && outer.type != Types.INTEREST) {
      return Opening.NO;
    }
    if (!field.inside(outer).header()) {
      return undecided(outer, to);
    }
    if (field.type != Types.NAME || field.length > outer.length - (field.value - outer.value)) {
      return Opening.NO;
    }
    return field.length > 0 ? openingOfName(to) : openingOfNamelessData(to);
  }

  private Opening openingOfName(int to) {
    boolean usual = false;
    component.inside(field);
    for (int i = 0; i < COMPONENTS_TESTED && component.end - field.value < field.length; i++) {
      if (!component.header()) {
        return usual && undecided(field, to) == Opening.MAYBE ? Opening.YES : undecided(field, to);
      }
      if (component.type == 0
          || component.type > Character.MAX_VALUE
          || component.length > field.length - (component.value - field.value)) {
        return Opening.NO;
      }
      usual |= i == 0 && isUsual(component.type);
      if (component.length > to - component.value) {
        return usual ? Opening.YES : Opening.MAYBE;
      }
    }
    return Opening.YES;
  }

  private Opening openingOfNamelessData(int to) {
    if (outer.type != Types.DATA) {
      return Opening.NO;
    }
    if (!field.header()) {
      return undecided(outer, to);
    }
    return field.type >= Types.META_INFO && field.type <= Types.SIGNATURE_INFO
        ? Opening.YES
        : Opening.NO;
  }

  private Likeness likenessOfPacket(byte[] bytes, int from, int to) {
    if (packet.decode(bytes, from, to) != null) {
      return openingOfPacket(bytes, from, to) == Opening.YES
              && outer.end == to
              && outer.length == to - outer.value
              && isFramed(bytes, from, to)
          ? Likeness.BROKEN
          : Likeness.NONE;
    }
    if (packet.kind == Kind.NDN_DATA || packet.isSigned()) {
      return Likeness.SIGNED;
    }
    component.over(bytes, packet.name.value, packet.name.end);
    boolean usualName =
        component.next() && isUsual(component.type) && component.next() && isUsual(component.type);
    return packet.hasNonce || usualName ? Likeness.UNSIGNED : Likeness.SLIGHT;
  }

  /** For an element whose next part cannot be read: that is final only if it is all there. */
  private static Opening undecided(Tlv element, int to) {
    return element.length <= to - element.value ? Opening.NO : Opening.MAYBE;
  }

  private static boolean isUsual(long componentType) {
    return componentType == Types.GENERIC || componentType == Types.KEYWORD;
  }
}
