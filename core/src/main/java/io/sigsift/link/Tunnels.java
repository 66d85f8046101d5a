package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.OtherTraffic.Kind;

/** The headers of mirror ports and overlay networks. */
final class Tunnels {
  static final int ERSPAN_2 = 0x88be;

  private static final int GRE_CHECKSUM = 0x80;
  private static final int GRE_KEY = 0x20;
  private static final int GRE_SEQUENCE = 0x10;
  private static final int GRE_ACKNOWLEDGEMENT = 0x80;
  private static final int ERSPAN_TRUNCATED = 0x04;
  private static final int VXLAN_HAS_NETWORK = 0x08;
  private static final int GPE_HAS_PROTOCOL = 0x04;
  private static final int[] GPE_PROTOCOLS = {0, Headers.IPV4, Headers.IPV6, Headers.BRIDGED};
  private static final int GTP_VERSION_1 = 0x30;
  private static final int GTP_DATA = 255;
  private static final int GTP_HAS_EXTENSION = 0x04;
  private static final int TZSP_ETHERNET = 1;
  private static final int TZSP_WIFI = 18;
  private static final int TZSP_END = 1;
  private static final int L2TP_VERSION = 3;
  private static final int L2TP_LONGEST_COOKIE = 12;
  private static final Kind L2TP = Kind.of("L2TP");
  private static final Kind MPLS = Kind.of("MPLS");

  private Tunnels() {}

  /** RFC 2784 and RFC 2890, and PPTP's version of it. */
  static void gre(Dissector frame, byte[] bytes, int from, int to) {
    if (!frame.has(4, from, to)) {
      return;
    }
    int words = Integer.bitCount(bytes[from] & (GRE_CHECKSUM | GRE_KEY | GRE_SEQUENCE));
    int length = 4 + 4 * words + ((bytes[from + 1] & GRE_ACKNOWLEDGEMENT) != 0 ? 4 : 0);
    if (!frame.has(length, from, to)) {
      return;
    }
    int type = BigEndian.u16(bytes, from + 2);
    if (to == from + length && frame.uncaptured == 0) {
      frame.unrelated(Kind.of("GRE"));
    } else {
      // ERSPAN without a sequence number is type I, which has no header.
      boolean bare = type == ERSPAN_2 && (bytes[from] & GRE_SEQUENCE) == 0;
      frame.ethertype(bare ? Headers.BRIDGED : type, bytes, from + length, to);
    }
  }

  static void erspanType2(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(8, from, to)) {
      noteTruncation(frame, bytes, from);
      frame.ethertype(Headers.BRIDGED, bytes, from + 8, to);
    }
  }

  /** Its last bit announces a subheader, and its frame type 2 means bare IP. */
  static void erspanType3(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(12, from, to)) {
      noteTruncation(frame, bytes, from);
      int inner = from + 12 + 8 * (bytes[from + 11] & 1);
      if ((bytes[from + 10] >> 2 & 31) == 2) {
        Ip.anyVersion(frame, bytes, inner, to);
      } else {
        frame.ethertype(Headers.BRIDGED, bytes, inner, to);
      }
    }
  }

  /** RFC 3378. */
  static void etherIp(Dissector frame, byte[] bytes, int from, int to) {
    frame.ethertype(Headers.BRIDGED, bytes, from + 2, to);
  }

  /** IEEE 802.1ah. */
  static void providerBackbone(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(4, from, to)) {
      frame.enter(BigEndian.i32(bytes, from) & 0xffffff);
      frame.ethertype(Headers.BRIDGED, bytes, from + 4, to);
    }
  }

  /** Nothing says what follows the last label: IP, or Ethernet with or without a control word. */
  static void mpls(Dissector frame, byte[] bytes, int from, int to) {
    int at = from;
    do {
      at += 4;
    } while (at <= to && (bytes[at - 2] & 1) == 0);
    if (!frame.has(at + 1 - from, from, to)) {
      return;
    }
    int version = bytes[at] >> 4 & 15;
    if (version == 0 && isEthernet(frame, bytes, at + 4, to)) {
      frame.ethertype(Headers.BRIDGED, bytes, at + 4, to);
    } else if (isWholeIp(frame, bytes, at, to)
        || ((version == 4 || version == 6) && !isEthernet(frame, bytes, at, to))) {
      Ip.anyVersion(frame, bytes, at, to);
    } else if (isEthernet(frame, bytes, at, to)) {
      frame.ethertype(Headers.BRIDGED, bytes, at, to);
    } else if (frame.uncaptured == 0 || frame.has(4 + Links.ETHERNET_BYTES, at, to)) {
      frame.unrelated(MPLS, bytes, at, to, to);
    }
  }

  /** RFC 7348. */
  static boolean vxlan(Dissector frame, byte[] bytes, int from, int to) {
    boolean fits =
        to - from >= 8
            && to - from + frame.uncaptured >= 8 + Links.ETHERNET_BYTES
            && (bytes[from] & VXLAN_HAS_NETWORK) != 0
            && bytes[from + 7] == 0;
    return fits
        ? overlay(frame, Headers.BRIDGED, 8, bytes, from, to)
        : isCutOff(frame, 8, from, to);
  }

  static boolean vxlanGpe(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from < 8 || (bytes[from] & GPE_HAS_PROTOCOL) == 0) {
      return vxlan(frame, bytes, from, to);
    }
    int next = bytes[from + 3];
    return next > 0
        && next < GPE_PROTOCOLS.length
        && overlay(frame, GPE_PROTOCOLS[next], 8, bytes, from, to);
  }

  /** RFC 8926. */
  static boolean geneve(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from < 8) {
      return isCutOff(frame, 8, from, to);
    }
    int type = BigEndian.u16(bytes, from + 2);
    return (bytes[from] & 0xc0) == 0
        && frame.ofEthertype(type) != null
        && overlay(frame, type, 8 + 4 * (bytes[from] & 63), bytes, from, to);
  }

  /**
   * 3GPP TS 29.281. Each extension gives its length in words, and ends with the next one's type.
   */
  static boolean gtpUser(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from < 8) {
      return isCutOff(frame, 8, from, to);
    }
    if ((bytes[from] & 0xf0) != GTP_VERSION_1 || (bytes[from + 1] & 0xff) != GTP_DATA) {
      return false;
    }
    int at = from + ((bytes[from] & 7) == 0 ? 8 : 12);
    while ((bytes[from] & GTP_HAS_EXTENSION) != 0 && at < to && bytes[at - 1] != 0) {
      if (bytes[at] == 0) {
        frame.unreadable("broken GTP header");
        return true;
      }
      at += 4 * (bytes[at] & 0xff);
    }
    boolean ip = at >= to || (bytes[at] & 0xd0) == 0x40;
    if (isWholeIp(frame, bytes, at, to) || (ip && !isEthernet(frame, bytes, at, to))) {
      Ip.anyVersion(frame, bytes, at, to);
    } else if (isEthernet(frame, bytes, at, to)) {
      frame.ethertype(Headers.BRIDGED, bytes, at, to);
    } else {
      return false;
    }
    return true;
  }

  /** Tags of type, length and value come first; padding and the end are a single byte. */
  static boolean tzsp(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from < 4) {
      return isCutOff(frame, 4, from, to);
    }
    int link = BigEndian.u16(bytes, from + 2);
    if (bytes[from] != 1 || (link != TZSP_ETHERNET && link != TZSP_WIFI)) {
      return false;
    }
    int at = from + 4;
    while (at < to && bytes[at] != TZSP_END) {
      at += bytes[at] == 0 || at + 1 == to ? 1 : 2 + (bytes[at + 1] & 0xff);
    }
    if (at + 1 >= to && frame.uncaptured == 0) {
      return false;
    }
    if (link == TZSP_ETHERNET) {
      frame.ethertype(Headers.BRIDGED, bytes, at + 1, to);
    } else if (frame.descend()) {
      Wifi.bare(frame, bytes, at + 1, to);
    }
    return true;
  }

  /** RFC 3931. */
  static void l2tpOverIp(Dissector frame, byte[] bytes, int from, int to) {
    if (!l2tpSession(frame, bytes, from, to)) {
      frame.unrelated(L2TP, bytes, from, to, to);
    }
  }

  static boolean l2tpOverUdp(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from < 4) {
      return isCutOff(frame, 4, from, to);
    }
    return bytes[from] >= 0
        && (bytes[from + 1] & 15) == L2TP_VERSION
        && l2tpSession(frame, bytes, from + 4, to);
  }

  /**
   * Nothing gives the size of cookie and sublayer, so each is tried. Addresses may look like an
   * ethertype, so one whose payload fits wins over one that is merely known.
   */
  private static boolean l2tpSession(Dissector frame, byte[] bytes, int from, int to) {
    if (to - from >= 4 && BigEndian.i32(bytes, from) == 0) {
      return false;
    }
    int inner = -1;
    for (int at = from + 4; at <= from + 4 + L2TP_LONGEST_COOKIE; at += 4) {
      int payload = at + Links.ETHERNET_BYTES;
      if (isEthernet(frame, bytes, at, to)) {
        boolean fits =
            isWholeIp(frame, bytes, payload, to) || frame.datagrams.opens(bytes, payload, to);
        inner = fits || inner < 0 ? at : inner;
        if (fits) {
          break;
        }
      }
    }
    if (inner < 0) {
      return isCutOff(frame, 4 + L2TP_LONGEST_COOKIE + Links.ETHERNET_BYTES, from, to);
    }
    frame.ethertype(Headers.BRIDGED, bytes, inner, to);
    return true;
  }

  /** A mirror port says that it cut a frame, but not by how much. */
  private static void noteTruncation(Dissector frame, byte[] bytes, int from) {
    frame.uncaptured =
        Math.max(frame.uncaptured, (bytes[from + 2] & ERSPAN_TRUNCATED) != 0 ? 1 : 0);
  }

  /** A header whose second word begins with the number of its network. */
  private static boolean overlay(
      Dissector frame, int type, int length, byte[] bytes, int from, int to) {
    frame.enter(BigEndian.i32(bytes, from + 4) >>> 8);
    frame.ethertype(type, bytes, from + length, to);
    return true;
  }

  /** Whether the capture ends inside what may be a tunnel's header; the frame is then counted. */
  private static boolean isCutOff(Dissector frame, int length, int from, int to) {
    return frame.uncaptured > 0 && !frame.has(length, from, to);
  }

  private static boolean isEthernet(Dissector frame, byte[] bytes, int from, int to) {
    return to - from >= Links.ETHERNET_BYTES
        && frame.ofEthertype(BigEndian.u16(bytes, from + 12)) != null;
  }

  /** Whether an IP header starts here whose length is that of the rest. */
  private static boolean isWholeIp(Dissector frame, byte[] bytes, int from, int to) {
    long rest = to - from + frame.uncaptured;
    return to - from >= 6
        && (((bytes[from] & 0xf0) == 0x40 && BigEndian.u16(bytes, from + 2) == rest)
            || ((bytes[from] & 0xf0) == 0x60 && BigEndian.u16(bytes, from + 4) == rest - 40));
  }
}
