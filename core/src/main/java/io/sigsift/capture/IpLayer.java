package io.sigsift.capture;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Protocol;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * IPv4, IPv6, their tunnels and UDP. Checksums are never checked: hosts and anonymisers leave them
 * wrong.
 */
final class IpLayer {
  private static final int HOP_BY_HOP = 0;
  private static final int IPV4_IN_IP = 4;
  private static final int TCP = 6;
  private static final int UDP = 17;
  private static final int IPV6_IN_IP = 41;
  private static final int ROUTING = 43;
  private static final int FRAGMENT = 44;
  private static final int GRE = 47;
  private static final int AUTHENTICATION = 51;
  private static final int DESTINATION_OPTIONS = 60;

  private static final int VXLAN_PORT = 4789;
  private static final int LINUX_VXLAN_PORT = 8472;

  private final LinkLayer link;
  private final Origin origin;
  private final Endpoints endpoints;
  private final Datagrams datagrams;
  private final Coverage coverage;

  // The addresses of the innermost IP header so far.
  private Endpoint.Family family = Endpoint.Family.IPV4;
  private long sourceHigh;
  private long sourceLow;
  private long destinationHigh;
  private long destinationLow;

  IpLayer(
      LinkLayer link, Origin origin, Endpoints endpoints, Datagrams datagrams, Coverage coverage) {
    this.link = link;
    this.origin = origin;
    this.endpoints = endpoints;
    this.datagrams = datagrams;
    this.coverage = coverage;
  }

  void version4(byte[] bytes, int from, int to) {
    if (!link.has(20, from, to)) {
      return;
    }
    int header = 4 * (bytes[from] & 15);
    int total = BigEndian.u16(bytes, from + 2);
    // With segmentation offload the length may be left at zero.
    int end = total == 0 ? to : from + total;
    if ((bytes[from] & 0xf0) != 0x40 || header < 20 || end < from + header) {
      coverage.framesUnreadable(1, "broken IP header");
      return;
    }
    family = Endpoint.Family.IPV4;
    sourceHigh = 0;
    sourceLow = Integer.toUnsignedLong(BigEndian.i32(bytes, from + 12));
    destinationHigh = 0;
    destinationLow = Integer.toUnsignedLong(BigEndian.i32(bytes, from + 16));
    int protocol = bytes[from + 9] & 0xff;
    int fragment = BigEndian.u16(bytes, from + 6) & 0x3fff;
    if (fragment == 0) {
      transport(protocol, bytes, from + header, Math.min(end, to), end);
    } else {
      coverage.framesUnreadable(1, "IP fragments are not reassembled");
    }
  }

  void version6(byte[] bytes, int from, int to) {
    if (!link.has(40, from, to)) {
      return;
    }
    int length = BigEndian.u16(bytes, from + 4);
    int end = length == 0 ? to : from + 40 + length;
    family = Endpoint.Family.IPV6;
    sourceHigh = BigEndian.i64(bytes, from + 8);
    sourceLow = BigEndian.i64(bytes, from + 16);
    destinationHigh = BigEndian.i64(bytes, from + 24);
    destinationLow = BigEndian.i64(bytes, from + 32);
    transport(bytes[from + 6] & 0xff, bytes, from + 40, Math.min(end, to), end);
  }

  /** The capture has the bytes up to {@code to}; the packet had them up to {@code end}. */
  private void transport(int first, byte[] bytes, int from, int to, int end) {
    int protocol = first;
    int at = from;
    while (protocol == HOP_BY_HOP
        || protocol == ROUTING
        || protocol == DESTINATION_OPTIONS
        || protocol == AUTHENTICATION) {
      if (!link.has(2, at, to)) {
        return;
      }
      int words = bytes[at + 1] & 0xff;
      int length = protocol == AUTHENTICATION ? 4 * (words + 2) : 8 * (words + 1);
      protocol = bytes[at] & 0xff;
      at += length;
    }
    switch (protocol) {
      case UDP -> udp(bytes, at, to, end);
      case TCP -> coverage.framesUnreadable(1, "TCP is not reassembled");
      case FRAGMENT -> coverage.framesUnreadable(1, "IP fragments are not reassembled");
      case IPV4_IN_IP -> link.payload(LinkLayer.IPV4, bytes, at, to);
      case IPV6_IN_IP -> link.payload(LinkLayer.IPV6, bytes, at, to);
      case GRE -> {
        if (link.has(4, at, to)) {
          // Checksum, key and sequence number each add a word.
          link.payload(
              BigEndian.u16(bytes, at + 2),
              bytes,
              at + 4 + 4 * Integer.bitCount(bytes[at] & 0xb0),
              to);
        }
      }
      default -> {}
    }
  }

  private void udp(byte[] bytes, int from, int to, int end) {
    if (!link.has(8, from, to)) {
      return;
    }
    int port = BigEndian.u16(bytes, from + 2);
    if ((port == VXLAN_PORT || port == LINUX_VXLAN_PORT)
        && to - from >= 16
        && (bytes[from + 8] & 0x08) != 0) {
      link.enter(BigEndian.i32(bytes, from + 12));
      link.payload(LinkLayer.BRIDGED, bytes, from + 16, to);
      return;
    }
    Protocol owner = address(bytes, from, false);
    int length = BigEndian.u16(bytes, from + 4);
    int last = length < 8 ? end : Math.min(from + length, end);
    Damage missing =
        last <= to ? null : Objects.requireNonNullElse(link.missing(), Damage.SNAP_LENGTH);
    boolean heartbeat =
        owner != null && missing == null && owner.isHeartbeat(bytes, from + 8, last);
    if (heartbeat
        || datagrams.deliver(origin, bytes, from + 8, Math.min(last, to), missing, false)) {
      coverage.framesUsed(1);
    }
  }

  /**
   * Completes the origin from the ports that start a UDP or TCP header, and returns their owner.
   */
  private @Nullable Protocol address(byte[] bytes, int at, boolean tcp) {
    int sourcePort = BigEndian.u16(bytes, at);
    int destinationPort = BigEndian.u16(bytes, at + 2);
    origin.source = endpoints.of(family, sourceHigh, sourceLow, sourcePort);
    origin.destination = endpoints.of(family, destinationHigh, destinationLow, destinationPort);
    Protocol owner = datagrams.ownerOf(destinationPort, tcp);
    owner = owner != null ? owner : datagrams.ownerOf(sourcePort, tcp);
    origin.owned = owner != null;
    return owner;
  }
}
