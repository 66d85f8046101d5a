package io.sigsift.capture;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes frames apart down to IP or NDN. Link types are those of tcpdump's registry. */
final class LinkLayer {
  static final int IPV4 = 0x0800;
  static final int IPV6 = 0x86dd;

  /** Ethernet inside a tunnel. */
  static final int BRIDGED = 0x6558;

  /**
   * Not an ethertype: a reassembled datagram, which counts as a level of nesting like any header.
   */
  static final int IP_PAYLOAD = -1;

  private static final int NDN = 0x8624;
  private static final int VLAN = 0x8100;
  private static final int SERVICE_VLAN = 0x88a8;
  private static final int OLD_SERVICE_VLAN = 0x9100;
  private static final int MPLS = 0x8847;
  private static final int PPPOE_SESSION = 0x8864;

  private static final int LINK_NULL = 0;
  private static final int LINK_ETHERNET = 1;
  private static final int LINK_PPP = 9;
  private static final int LINK_OLD_RAW = 12;
  private static final int LINK_OPENBSD_RAW = 14;
  private static final int LINK_PPP_HDLC = 50;
  private static final int LINK_RAW = 101;
  private static final int LINK_LOOP = 108;
  private static final int LINK_SLL = 113;
  private static final int LINK_IPV4 = 228;
  private static final int LINK_IPV6 = 229;
  private static final int LINK_SLL2 = 276;

  private static final int PPP_IPV4 = 0x21;
  private static final int PPP_IPV6 = 0x57;
  private static final int PPP_NDNSIM = 0x77;
  private static final int SLL_OUTGOING = 4;
  private static final int MAX_NESTING = 16;

  private final Endpoints endpoints = new Endpoints();
  private final CaptureStart start = new CaptureStart();
  private final Origin origin = new Origin();
  private final List<Protocol> protocols;
  private final TcpStreams tcp;
  private final Datagrams datagrams;
  private final Coverage coverage;
  private final IpLayer ip;
  private @Nullable Damage missing;
  private int nesting;

  /** The frames that the bytes at hand came in. */
  private int frames = 1;

  LinkLayer(List<Protocol> protocols, PacketSink sink, Coverage coverage) {
    this.protocols = protocols;
    this.datagrams = new Datagrams(protocols, sink);
    this.coverage = coverage;
    this.tcp = new TcpStreams(protocols, datagrams, sink, coverage);
    this.ip = new IpLayer(this, origin, start, datagrams, tcp, sink, coverage);
  }

  /** The next frame is the first of a capture that continues no other. */
  void begin(long timeNanos) {
    start.begin(timeNanos);
  }

  /** Gives up on pieces that have waited too long; {@code Long.MAX_VALUE} gives up on all. */
  void expire(long nowNanos) {
    nesting = 0;
    ip.expire(nowNanos);
    tcp.expire(nowNanos);
    protocols.forEach(protocol -> protocol.expire(nowNanos));
  }

  void decode(String input, long number, Frame frame) {
    origin.input = input;
    origin.frame = number;
    origin.timeNanos = frame.timeNanos;
    frames = 1;
    byte[] bytes = frame.bytes;
    int from = frame.from;
    int to = frame.to;
    missing =
        frame.cutShort
            ? Damage.CUT_SHORT
            : frame.originalLength > to - from ? Damage.SNAP_LENGTH : null;
    nesting = 0;
    origin.link = frame.interfaceId;
    origin.source = Endpoint.NONE;
    origin.destination = Endpoint.NONE;
    switch (frame.linkType) {
      case LINK_ETHERNET -> payload(BRIDGED, bytes, from, to);
      case LINK_SLL, LINK_SLL2 -> cooked(frame.linkType == LINK_SLL2, bytes, from, to);
      // The address family's value and byte order vary by system; the IP version does not.
      case LINK_NULL, LINK_LOOP -> anyIp(bytes, from + 4, to);
      case LINK_RAW, LINK_OLD_RAW, LINK_OPENBSD_RAW, LINK_IPV4, LINK_IPV6 -> anyIp(bytes, from, to);
      case LINK_PPP, LINK_PPP_HDLC ->
          ppp(bytes, from < to && bytes[from] == (byte) 0xff ? from + 2 : from, to);
      default -> unreadable("link type " + frame.linkType + " is not supported");
    }
  }

  /** Why the bytes at hand would lack their end, if they do. */
  Damage ifCut() {
    return missing != null ? missing : Damage.SNAP_LENGTH;
  }

  int frames() {
    return frames;
  }

  /** The bytes at hand are now a datagram that came in several frames. */
  void standFor(int count, @Nullable Damage damage) {
    frames = count;
    missing = damage;
  }

  void used() {
    coverage.framesUsed(frames);
  }

  void unreadable(String cause) {
    coverage.framesUnreadable(frames, cause);
  }

  /** Says whether a header fits, and accounts for the frame if it does not. */
  boolean has(int count, int from, int to) {
    if (to - from < count) {
      coverage.framesUnreadable(
          1, missing == null ? "too short for its own headers" : "cut off inside its headers");
    }
    return to - from >= count;
  }

  /** Keeps traffic inside a VLAN or tunnel apart from equal addresses outside it. */
  void enter(long tag) {
    origin.link = BigEndian.mix(origin.link + 1) ^ tag;
  }

  /** Decodes what follows an ethertype. */
  void payload(int ethertype, byte[] bytes, int from, int to) {
    if (++nesting > MAX_NESTING) {
      unreadable("more than " + MAX_NESTING + " nested headers");
      return;
    }
    switch (ethertype) {
      case IPV4 -> ip.version4(bytes, from, to);
      case IP_PAYLOAD -> ip.reassembled(bytes, from, to);
      case IPV6 -> ip.version6(bytes, from, to);
      case BRIDGED -> ethernet(bytes, from, to);
      case NDN -> {
        origin.owned = true;
        origin.atCaptureStart = start.isFirst(origin);
        datagrams.deliver(origin, bytes, from, to, missing, true);
        used();
      }
      case VLAN, SERVICE_VLAN, OLD_SERVICE_VLAN -> {
        if (has(4, from, to)) {
          enter(BigEndian.u16(bytes, from) & 0xfff);
          payload(BigEndian.u16(bytes, from + 2), bytes, from + 4, to);
        }
      }
      case MPLS -> {
        if (has(4, from, to) && (bytes[from + 2] & 1) == 0) {
          payload(MPLS, bytes, from + 4, to);
        } else if (to - from >= 4) {
          anyIp(bytes, from + 4, to);
        }
      }
      case PPPOE_SESSION -> ppp(bytes, from + 6, to);
      default -> {}
    }
  }

  private void ethernet(byte[] bytes, int from, int to) {
    if (has(14, from, to)) {
      int ethertype = BigEndian.u16(bytes, from + 12);
      if (ethertype != IPV4 && ethertype != IPV6) {
        origin.destination = endpoints.mac(bytes, from);
        origin.source = endpoints.mac(bytes, from + 6);
      }
      payload(ethertype, bytes, from + 14, to);
    }
  }

  /** Linux names only the sender, so the direction stands in for the receiver. */
  private void cooked(boolean version2, byte[] bytes, int from, int to) {
    int header = version2 ? 20 : 16;
    if (!has(header, from, to)) {
      return;
    }
    boolean outgoing = bytes[from + (version2 ? 10 : 1)] == SLL_OUTGOING;
    if (version2) {
      enter(BigEndian.i32(bytes, from + 4));
    }
    int address = from + (version2 ? 12 : 6);
    if (bytes[address - 1] == 6) {
      origin.source = endpoints.mac(bytes, address);
    }
    origin.destination =
        endpoints.unnamed(
            outgoing
                ? BigEndian.number(bytes, address, address + Math.min(bytes[address - 1] & 0xff, 7))
                        << 1
                    | 1
                : 2);
    payload(BigEndian.u16(bytes, from + (version2 ? 0 : 14)), bytes, from + header, to);
  }

  private void ppp(byte[] bytes, int from, int to) {
    if (has(2, from, to)) {
      // An odd first byte is a compressed protocol field.
      int end = from + 2 - (bytes[from] & 1);
      switch ((int) BigEndian.number(bytes, from, end)) {
        case PPP_IPV4 -> payload(IPV4, bytes, end, to);
        case PPP_IPV6 -> payload(IPV6, bytes, end, to);
        case PPP_NDNSIM -> payload(NDN, bytes, end, to);
        default -> {}
      }
    }
  }

  private void anyIp(byte[] bytes, int from, int to) {
    if (has(1, from, to)) {
      payload((bytes[from] & 0xf0) == 0x60 ? IPV6 : IPV4, bytes, from, to);
    }
  }
}
