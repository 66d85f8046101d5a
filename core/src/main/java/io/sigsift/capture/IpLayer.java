package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.Set;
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
  private static final Set<Integer> MAY_CARRY_PACKETS =
      Set.of(
          HOP_BY_HOP,
          IPV4_IN_IP,
          TCP,
          UDP,
          IPV6_IN_IP,
          ROUTING,
          GRE,
          AUTHENTICATION,
          DESTINATION_OPTIONS);

  private static final int VXLAN_PORT = 4789;
  private static final int LINUX_VXLAN_PORT = 8472;
  private static final int HOST_SLOTS = 4096;

  private final Endpoints endpoints = new Endpoints();

  /** Pairs of hosts that lately exchanged our traffic, by hash. */
  private final long[] ourHosts = new long[HOST_SLOTS];

  private final LinkLayer link;
  private final Origin origin;
  private final CaptureStart start;
  private final Datagrams datagrams;
  private final TcpStreams tcp;
  private final IpFragments fragments;
  private final PacketSink sink;

  // The innermost IP header so far.
  private Endpoint.Family family = Endpoint.Family.IPV4;
  private long sourceHigh;
  private long sourceLow;
  private long destinationHigh;
  private long destinationLow;
  private IpFragments.@Nullable Datagram datagram;

  IpLayer(
      LinkLayer link,
      Origin origin,
      CaptureStart start,
      Datagrams datagrams,
      TcpStreams tcp,
      PacketSink sink,
      Coverage coverage) {
    this.link = link;
    this.origin = origin;
    this.start = start;
    this.datagrams = datagrams;
    this.tcp = tcp;
    this.sink = sink;
    this.fragments = new IpFragments(this::take, coverage);
  }

  void expire(long nowNanos) {
    fragments.expire(nowNanos);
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
      link.unreadable("broken IP header");
      return;
    }
    hosts(
        Endpoint.Family.IPV4,
        0,
        Integer.toUnsignedLong(BigEndian.i32(bytes, from + 12)),
        0,
        Integer.toUnsignedLong(BigEndian.i32(bytes, from + 16)));
    int protocol = bytes[from + 9] & 0xff;
    int fragment = BigEndian.u16(bytes, from + 6) & 0x3fff;
    int payload = from + header;
    if (fragment == 0) {
      transport(protocol, bytes, payload, Math.min(end, to), end);
    } else if (link.has(header, from, to)) {
      fragment(
          BigEndian.u16(bytes, from + 4) << 8 | protocol,
          new IpFragments.Fragment(
              protocol,
              8 * (fragment & 0x1fff),
              end - payload,
              fragment < 0x2000,
              bytes,
              payload,
              Math.min(end, to)));
    }
  }

  void version6(byte[] bytes, int from, int to) {
    if (link.has(40, from, to)) {
      int length = BigEndian.u16(bytes, from + 4);
      int end = length == 0 ? to : from + 40 + length;
      hosts(
          Endpoint.Family.IPV6,
          BigEndian.i64(bytes, from + 8),
          BigEndian.i64(bytes, from + 16),
          BigEndian.i64(bytes, from + 24),
          BigEndian.i64(bytes, from + 32));
      transport(bytes[from + 6] & 0xff, bytes, from + 40, Math.min(end, to), end);
    }
  }

  void reassembled(byte[] bytes, int from, int to) {
    IpFragments.Datagram whole = requireNonNull(datagram);
    transport(whole.protocol(), bytes, from, Math.min(to, whole.length()), whole.length());
  }

  private void hosts(
      Endpoint.Family family,
      long sourceHigh,
      long sourceLow,
      long destinationHigh,
      long destinationLow) {
    this.family = family;
    this.sourceHigh = sourceHigh;
    this.sourceLow = sourceLow;
    this.destinationHigh = destinationHigh;
    this.destinationLow = destinationLow;
    origin.atCaptureStart =
        start.isFirst(
            BigEndian.mix(sourceHigh ^ sourceLow) + (destinationHigh ^ destinationLow),
            origin.timeNanos);
  }

  /** The same in both directions. */
  private long hostsHash() {
    return BigEndian.mix(sourceHigh ^ sourceLow) + BigEndian.mix(destinationHigh ^ destinationLow);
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
      case TCP -> {
        if (link.has(TcpStreams.HEADER_BYTES, at, to)) {
          address(bytes, at, true);
          tcp.segment(origin, bytes, at, to, end, link.ifCut(), link.frames());
        }
      }
      case FRAGMENT -> {
        if (link.has(8, at, to)) {
          int place = BigEndian.u16(bytes, at + 2);
          fragment(
              BigEndian.i32(bytes, at + 4),
              new IpFragments.Fragment(
                  bytes[at] & 0xff, place & ~7, end - at - 8, (place & 1) == 0, bytes, at + 8, to));
        }
      }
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

  private void fragment(int identification, IpFragments.Fragment fragment) {
    if (family == Endpoint.Family.IPV6 || MAY_CARRY_PACKETS.contains(fragment.protocol())) {
      Hosts hosts =
          new Hosts(origin.link, family, sourceHigh, sourceLow, destinationHigh, destinationLow);
      fragments.add(
          new IpFragments.Key(hosts, identification), fragment, origin.copy(), link.ifCut());
    }
  }

  private void take(IpFragments.Datagram whole) {
    Hosts hosts = whole.hosts();
    origin.set(whole.origin());
    hosts(
        hosts.family(),
        hosts.sourceHigh(),
        hosts.sourceLow(),
        hosts.destinationHigh(),
        hosts.destinationLow());
    link.standFor(whole.frames(), whole.damage());
    if (whole.bytes().length > 0 || whole.damage() == null) {
      datagram = whole;
      link.payload(LinkLayer.IP_PAYLOAD, whole.bytes(), 0, whole.bytes().length);
    } else if (whole.damage() == Damage.CONFLICTING_OVERLAP
        || (whole.protocol() == UDP
            && ourHosts[(int) hostsHash() & (HOST_SLOTS - 1)] == hostsHash())) {
      // The ports are in dispute, or they are lost but these hosts are known to speak our
      // protocols.
      origin.source = Endpoint.NONE;
      origin.destination = Endpoint.NONE;
      sink.damaged(origin, whole.damage());
      link.used();
    } else if (MAY_CARRY_PACKETS.contains(whole.protocol())) {
      link.unreadable("IP fragments whose first is missing");
    }
  }

  private void udp(byte[] bytes, int from, int to, int end) {
    if (!link.has(8, from, to)) {
      return;
    }
    Protocol owner = address(bytes, from, false);
    int port = BigEndian.u16(bytes, from + 2);
    if ((port == VXLAN_PORT || port == LINUX_VXLAN_PORT)
        && to - from >= 16
        && (bytes[from + 8] & 0x08) != 0
        && !datagrams.opens(bytes, from + 8, to)) {
      link.enter(BigEndian.i32(bytes, from + 12));
      link.payload(LinkLayer.BRIDGED, bytes, from + 16, to);
      return;
    }
    origin.atCaptureStart = start.isFirst(origin);
    int length = BigEndian.u16(bytes, from + 4);
    int last = length < 8 ? end : Math.min(from + length, end);
    Damage missing = last <= to ? null : link.ifCut();
    boolean heartbeat =
        owner != null && missing == null && owner.isHeartbeat(bytes, from + 8, last);
    if (heartbeat
        || datagrams.deliver(origin, bytes, from + 8, Math.min(last, to), missing, false)) {
      ourHosts[(int) hostsHash() & (HOST_SLOTS - 1)] = hostsHash();
      link.used();
    } else if (missing == Damage.CUT_SHORT) {
      link.unreadable("the file ends inside it");
    }
  }

  /**
   * Completes the origin from the ports that start a UDP or TCP header, and returns their owner.
   */
  private @Nullable Protocol address(byte[] bytes, int at, boolean overTcp) {
    int sourcePort = BigEndian.u16(bytes, at);
    int destinationPort = BigEndian.u16(bytes, at + 2);
    origin.source = endpoints.of(family, sourceHigh, sourceLow, sourcePort);
    origin.destination = endpoints.of(family, destinationHigh, destinationLow, destinationPort);
    Protocol owner = datagrams.ownerOf(destinationPort, overTcp);
    owner = owner != null ? owner : datagrams.ownerOf(sourcePort, overTcp);
    origin.owned = owner != null;
    return owner;
  }
}
