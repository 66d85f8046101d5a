package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.transport.Datagrams;

/** The headers of wired links, and of the loopback and cooked forms that hosts capture in. */
final class Links {
  static final int ETHERNET_BYTES = 14;
  static final int SNAP_BYTES = 8;

  /** The least payload of an Ethernet frame, and its check sequence. */
  private static final int LONGEST_PADDING = 46 + 4;

  private static final int SNAP = 0xaaaa03;
  private static final int BRIDGE_TUNNEL = 0xf8;
  private static final int PPP_ADDRESS = 0xff;
  private static final int PPP_IPV4 = 0x21;
  private static final int PPP_IPV6 = 0x57;
  private static final int PPP_NDNSIM = 0x77;
  private static final int PPP_MPLS = 0x281;
  private static final int COOKED_OUTGOING = 4;
  private static final int MAC_BYTES = 6;
  private static final Kind LLC = Kind.of("LLC");
  private static final Kind PPP = Kind.of("PPP");

  private Links() {}

  static void ethernet(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(ETHERNET_BYTES, from, to)) {
      int ethertype = BigEndian.u16(bytes, from + 12);
      if (ethertype != Headers.IPV4 && ethertype != Headers.IPV6) {
        frame.origin.destination = frame.endpoints.mac(bytes, from);
        frame.origin.source = frame.endpoints.mac(bytes, from + MAC_BYTES);
        frame.origin.identification = 0;
      }
      frame.ethertype(ethertype, bytes, from + ETHERNET_BYTES, to);
    }
  }

  /** Packets that lie right on a link, which may pad them. */
  static void packets(Dissector frame, byte[] bytes, int from, int to) {
    deliver(
        frame,
        bytes,
        from,
        to,
        (int) Math.max(Datagrams.UNPADDED, LONGEST_PADDING - frame.uncaptured));
  }

  /** Packets that a program wrote out by themselves. */
  static void barePackets(Dissector frame, byte[] bytes, int from, int to) {
    deliver(frame, bytes, from, to, Datagrams.UNPADDED);
  }

  /** Where a link has no addresses, the interface receives its packets. */
  private static void deliver(Dissector frame, byte[] bytes, int from, int to, int padding) {
    Origin origin = frame.origin;
    if (origin.destination.equals(Endpoint.NONE)) {
      origin.destination =
          frame.endpoints.of(Endpoint.Family.UNNAMED, origin.captureInterface, 0, 0);
    }
    origin.owned = true;
    origin.atCaptureStart = frame.start.isFirst(origin);
    frame.datagrams.deliver(origin, bytes, from, to, frame.missing(), padding);
    frame.used();
  }

  static void vlan(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(4, from, to)) {
      frame.enter(BigEndian.u16(bytes, from) & 0xfff);
      frame.ethertype(BigEndian.u16(bytes, from + 2), bytes, from + 4, to);
    }
  }

  /** Whether an IEEE 802.2 header with an ethertype starts here (RFC 1042). */
  static boolean isSnap(byte[] bytes, int from, int to) {
    return to - from >= SNAP_BYTES
        && BigEndian.number(bytes, from, from + 3) == SNAP
        && (BigEndian.number(bytes, from + 3, from + 6) | BRIDGE_TUNNEL) == BRIDGE_TUNNEL;
  }

  static void llc(Dissector frame, byte[] bytes, int from, int to) {
    if (isSnap(bytes, from, to)) {
      if (frame.descend()) {
        frame.ethertype(BigEndian.u16(bytes, from + 6), bytes, from + SNAP_BYTES, to);
      }
    } else if (frame.uncaptured == 0 || frame.has(SNAP_BYTES, from, to)) {
      frame.unrelated(LLC, bytes, from, to, to);
    }
  }

  /** The address family's value and byte order vary by system; the IP version does not. */
  static void loopback(Dissector frame, byte[] bytes, int from, int to) {
    Ip.anyVersion(frame, bytes, from + 4, to);
  }

  static void cooked(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(16, from, to)) {
      cookedAddress(frame, bytes[from + 1], bytes, from + 6);
      frame.ethertype(BigEndian.u16(bytes, from + 14), bytes, from + 16, to);
    }
  }

  static void cookedVersion2(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(20, from, to)) {
      Origin origin = frame.origin;
      origin.captureInterface =
          (int)
              BigEndian.mix((long) origin.captureInterface << 32 ^ BigEndian.i32(bytes, from + 4));
      origin.interfaces = 2;
      cookedAddress(frame, bytes[from + 10], bytes, from + 12);
      frame.ethertype(BigEndian.u16(bytes, from), bytes, from + 20, to);
    }
  }

  static void pppOverEthernet(Dissector frame, byte[] bytes, int from, int to) {
    ppp(frame, bytes, from + 6, to);
  }

  static void ppp(Dissector frame, byte[] bytes, int from, int to) {
    int at = from < to && (bytes[from] & 0xff) == PPP_ADDRESS ? from + 2 : from;
    if (!frame.has(2, at, to)) {
      return;
    }
    // An odd first byte is a compressed protocol field.
    int end = at + 2 - (bytes[at] & 1);
    switch ((int) BigEndian.number(bytes, at, end)) {
      case PPP_IPV4 -> frame.ethertype(Headers.IPV4, bytes, end, to);
      case PPP_IPV6 -> frame.ethertype(Headers.IPV6, bytes, end, to);
      case PPP_MPLS -> Tunnels.mpls(frame, bytes, end, to);
      case PPP_NDNSIM -> {
        // The simulator's own example writes the number twice.
        boolean twice = to - end >= 2 && BigEndian.u16(bytes, end) == PPP_NDNSIM;
        int start = twice ? end + 2 : end;
        if (frame.has(0, start, to) && frame.descend()) {
          packets(frame, bytes, start, to);
        }
      }
      default -> frame.unrelated(PPP, bytes, end, to, to);
    }
  }

  /** Linux names only the sender, so the direction stands in for the receiver. */
  private static void cookedAddress(Dissector frame, int packetType, byte[] bytes, int address) {
    int length = bytes[address - 1] & 0xff;
    if (length == MAC_BYTES) {
      frame.origin.source = frame.endpoints.mac(bytes, address);
    }
    long sender = BigEndian.number(bytes, address, address + Math.min(length, 7));
    frame.origin.destination =
        frame.endpoints.of(
            Endpoint.Family.UNNAMED,
            length == 0 ? frame.origin.captureInterface : 0,
            packetType == COOKED_OUTGOING ? sender << 1 | 1 : 2,
            0);
  }
}
