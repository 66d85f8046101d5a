package io.sigsift.link;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.message.Endpoint;
import java.util.Map;

/** The link types in which programs write out packets that they have already taken off a link. */
final class Exports {
  private static final int NFLOG_PACKET_HEADER = 1;
  private static final int NFLOG_PAYLOAD = 9;
  private static final int NFLOG_BRIDGE_FAMILY = 7;

  /** The upper bits of an attribute's type are flags. */
  private static final int NFLOG_TYPE_BITS = 0x3fff;

  private static final int TAG_END = 0;
  private static final int TAG_DISSECTOR = 12;
  private static final int TAG_HEURISTIC = 13;
  private static final int TAG_TABLE = 14;
  private static final int TAG_IPV4_SOURCE = 20;
  private static final int TAG_IPV4_DESTINATION = 21;
  private static final int TAG_IPV6_SOURCE = 22;
  private static final int TAG_IPV6_DESTINATION = 23;
  private static final int TAG_PORT_TYPE = 24;
  private static final int TAG_SOURCE_PORT = 25;
  private static final int TAG_DESTINATION_PORT = 26;
  private static final int PORT_TYPE_TCP = 2;
  private static final int LONGEST_NAME = 64;
  private static final byte[] NO_ADDRESS = new byte[4];
  private static final Kind EXPORTED = Kind.of("exported PDUs");

  /** By Wireshark's name of the dissector that a PDU is for. */
  private static final Map<String, Header> DISSECTORS =
      Map.of(
          "ndn", Links::barePackets,
          "eth", Links::ethernet,
          "eth_withfcs", Links::ethernet,
          "eth_withoutfcs", Links::ethernet,
          "eth_maybefcs", Links::ethernet,
          "ip", Ip::anyVersion,
          "ipv6", Ip::anyVersion);

  /** What the tags of an exported PDU say. */
  private static final class Tags {
    String name = "";
    final int[] addresses = {-1, -1, -1, -1};
    int sourcePort = -1;
    int destinationPort = -1;
    boolean tcp;
  }

  private Exports() {}

  /** Linux's NFLOG: attributes in the file's byte order, of which one is the packet. */
  static void netfilterLog(Dissector frame, byte[] bytes, int from, int to) {
    int ethertype = 0;
    long wireEnd = to + frame.uncaptured;
    boolean found = false;
    int at = from + 4;
    while (to - at >= 4 && number(frame, bytes, at) >= 4) {
      int end = at + number(frame, bytes, at);
      int type = number(frame, bytes, at + 2) & NFLOG_TYPE_BITS;
      if (type == NFLOG_PACKET_HEADER
          && Math.min(end, to) - at >= 6
          && bytes[from] == NFLOG_BRIDGE_FAMILY) {
        ethertype = BigEndian.u16(bytes, at + 4);
      } else if (type == NFLOG_PAYLOAD) {
        found = true;
        frame.uncaptured = Math.max(0, Math.min(end, wireEnd) - to);
        if (ethertype != 0) {
          frame.ethertype(ethertype, bytes, at + 4, Math.min(end, to));
        } else {
          Ip.anyVersion(frame, bytes, at + 4, Math.min(end, to));
        }
      } else {
        frame.expectNoPacket("an NFLOG attribute", bytes, at + 4, Math.min(end, to));
      }
      at += (end - at + 3) & ~3;
    }
    if (found) {
      frame.endAt(at, bytes, to);
    } else {
      frame.unreadable("an NFLOG entry without its packet");
    }
  }

  /** Wireshark's exported PDU: tags that stand for the headers, then the payload. */
  static void exportedPdu(Dissector frame, byte[] bytes, int from, int to) {
    Tags tags = new Tags();
    int at = from;
    for (int type = -1; type != TAG_END; ) {
      if (!frame.has(4, at, to) || !frame.has(4 + BigEndian.u16(bytes, at + 2), at, to)) {
        return;
      }
      type = BigEndian.u16(bytes, at);
      int end = at + 4 + BigEndian.u16(bytes, at + 2);
      readTag(tags, type, bytes, at + 4, end);
      frame.expectNoPacket("a tag of an exported PDU", bytes, at + 4, end);
      at = end;
    }
    boolean addressed = address(frame, tags, bytes);
    Header named = DISSECTORS.get(tags.name);
    if (named != null) {
      named.read(frame, bytes, at, to);
    } else if (addressed && (tags.tcp || tags.name.equals("tcp.port"))) {
      Ports.streamData(frame, tags.sourcePort, tags.destinationPort, bytes, at, to);
    } else if (addressed) {
      Ports.datagram(frame, tags.sourcePort, tags.destinationPort, bytes, at, to);
    } else if (frame.datagrams.opens(bytes, at, to)) {
      Links.barePackets(frame, bytes, at, to);
    } else {
      frame.unrelated(EXPORTED, bytes, at, to, to);
    }
  }

  /** A link type for private use says nothing of its frames, so only a bare packet is known. */
  static void userLink(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.datagrams.opens(bytes, from, to) || frame.datagrams.isOneMessage(bytes, from, to)) {
      Links.barePackets(frame, bytes, from, to);
    } else {
      frame.unreadable("a link type for private use, and no bare packet");
    }
  }

  private static void readTag(Tags tags, int type, byte[] bytes, int from, int to) {
    int value = to - from >= 4 ? BigEndian.i32(bytes, from) : -1;
    switch (type) {
      case TAG_DISSECTOR, TAG_HEURISTIC, TAG_TABLE ->
          tags.name = new String(bytes, from, Math.min(to - from, LONGEST_NAME), ISO_8859_1).trim();
      case TAG_IPV4_SOURCE, TAG_IPV4_DESTINATION, TAG_IPV6_SOURCE, TAG_IPV6_DESTINATION ->
          tags.addresses[type - TAG_IPV4_SOURCE] =
              to - from >= (type < TAG_IPV6_SOURCE ? 4 : 16) ? from : -1;
      case TAG_PORT_TYPE -> tags.tcp = value == PORT_TYPE_TCP;
      case TAG_SOURCE_PORT -> tags.sourcePort = value & 0xffff;
      case TAG_DESTINATION_PORT -> tags.destinationPort = value & 0xffff;
      default -> {}
    }
  }

  /** Gives the frame the addresses of the tags, and says whether they have ports. */
  private static boolean address(Dissector frame, Tags tags, byte[] bytes) {
    int[] at = tags.addresses;
    boolean ports = tags.sourcePort >= 0 && tags.destinationPort >= 0;
    if (at[2] >= 0 && at[3] >= 0) {
      frame.ip.addresses(Endpoint.Family.IPV6, bytes, at[2], at[3]);
    } else if (at[0] >= 0 && at[1] >= 0) {
      frame.ip.addresses(Endpoint.Family.IPV4, bytes, at[0], at[1]);
    } else if (ports) {
      frame.ip.addresses(Endpoint.Family.UNNAMED, NO_ADDRESS, 0, 0);
    } else {
      return false;
    }
    frame.ip.ports(Math.max(0, tags.sourcePort), Math.max(0, tags.destinationPort));
    return ports;
  }

  private static int number(Dissector frame, byte[] bytes, int at) {
    int value = BigEndian.u16(bytes, at);
    return frame.littleEndian ? Character.reverseBytes((char) value) : value;
  }
}
