package io.sigsift.offload.relay;

import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Types;

/**
 * Keeps from a forwarder the messages in which it could find a packet that nobody has verified. The
 * guard speaks NDN and CCNx 1.0, but a forwarder reads all bytes as its own protocol. One serves
 * one connection.
 *
 * <p>A CCNx forwarder searches foreign bytes for packets, so one that speaks only CCNx gets nothing
 * else. An NDN forwarder drops a foreign datagram. On a stream, though, it cuts a CCNx packet into
 * TLVs of the sender's choosing. So this follows the stream as NDN, and refuses a message that
 * would show a packet where no message starts.
 */
final class Misreading {
  /** The first bytes of a TLV number that has two, four or eight more. */
  private static final int FIRST_LONG_FORM = 253;

  /**
   * Where a reader of NDN stands. It looks one level into what could be a packet, and skips the
   * rest.
   */
  private static final class Place {
    long skip;

    /** The bytes left of the packet that it is inside; 0 outside any. */
    long inPacket;

    /** The type whose length it is reading, or -1. */
    long type = -1;

    long number;
    int numberBytes;

    boolean isBetweenElements() {
      return skip == 0 && inPacket == 0 && type < 0 && numberBytes == 0;
    }

    Place copy() {
      Place copy = new Place();
      copy.skip = skip;
      copy.inPacket = inPacket;
      copy.type = type;
      copy.number = number;
      copy.numberBytes = numberBytes;
      return copy;
    }

    /** Reads on, and says whether it met a packet's name, fragment or announcement. */
    boolean findsPacketIn(byte[] message) {
      for (int at = 0; at < message.length; ) {
        boolean inside = inPacket > 0;
        int count =
            (int)
                Math.max(
                    1, Math.min(Math.min(skip, inside ? inPacket : skip), message.length - at));
        inPacket -= inside ? count : 0;
        if (skip > 0) {
          skip -= count;
        } else if (endsNumber(message[at] & 0xff) && take(inside)) {
          return true;
        }
        at += count;
        if (inside && inPacket == 0) {
          skip = 0;
          type = -1;
          numberBytes = 0;
        }
      }
      return false;
    }

    private boolean endsNumber(int next) {
      if (numberBytes > 0) {
        number = number << Byte.SIZE | next;
        return --numberBytes == 0;
      }
      numberBytes = next < FIRST_LONG_FORM ? 0 : 2 << (next - FIRST_LONG_FORM);
      number = numberBytes == 0 ? next : 0;
      return numberBytes == 0;
    }

    private boolean take(boolean inside) {
      long value = number < 0 ? Long.MAX_VALUE : number;
      if (type < 0) {
        type = value;
        return inside
            && (value == Types.NAME
                || value == Types.LP_FRAGMENT
                || value == Types.LP_PREFIX_ANNOUNCEMENT);
      }
      if (!inside && (type == Types.INTEREST || type == Types.DATA || type == Types.LP_PACKET)) {
        inPacket = value;
      } else {
        skip = value;
      }
      type = -1;
      return false;
    }
  }

  private final Spoken link;
  private Place place = new Place();
  private boolean spokeNdn;
  private boolean spokeCcnx;

  Misreading(Spoken link) {
    this.link = link;
  }

  /** Notes what the forwarder has sent. */
  void hear(byte[] message) {
    Spoken.Protocol heard = Spoken.Protocol.of(message);
    spokeCcnx |= heard == Spoken.Protocol.CCNX1;
    spokeNdn |= heard == Spoken.Protocol.NDN;
    link.lastHeard = heard != null ? heard : link.lastHeard;
  }

  /** Whether a message may be sent. If so, it must be. */
  boolean admits(byte[] message, boolean onStream) {
    if (link.declared != null) {
      return isCcnx(message) == (link.declared == Spoken.Protocol.CCNX1);
    }
    if (!spokeNdn && (spokeCcnx || link.lastHeard == Spoken.Protocol.CCNX1)) {
      return isCcnx(message);
    }
    if (!onStream || (place.isBetweenElements() && !isCcnx(message))) {
      return true;
    }
    Place after = place.copy();
    if (after.findsPacketIn(message)) {
      return false;
    }
    place = after;
    return true;
  }

  private static boolean isCcnx(byte[] message) {
    return FixedHeader.begins(message, 0, message.length);
  }
}
