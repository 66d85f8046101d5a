package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.message.Endpoint;
import java.util.Arrays;

/**
 * IPv4 (RFC 791) and IPv6 (RFC 8200). An instance holds the innermost addresses of the frame at
 * hand. Checksums are never checked: hosts and anonymisers leave them wrong.
 */
final class Ip {
  private static final int VERSION_4_BYTES = 20;
  private static final int VERSION_6_BYTES = 40;
  private static final int MORE_FRAGMENTS = 0x2000;
  private static final int HOST_SLOTS = 4096;

  final IpFragments fragments;

  /** Pairs of hosts that lately exchanged our traffic, by hash. */
  private final long[] ourHosts = new long[HOST_SLOTS];

  private final Dissector frame;
  private Endpoint.Family family = Endpoint.Family.IPV4;
  private long sourceHigh;
  private long sourceLow;
  private long destinationHigh;
  private long destinationLow;
  private Endpoint lastSource = Endpoint.NONE;
  private Endpoint lastDestination = Endpoint.NONE;

  Ip(Dissector frame) {
    this.frame = frame;
    this.fragments = new IpFragments(frame);
  }

  static void anyVersion(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(1, from, to)) {
      frame.ethertype((bytes[from] & 0xf0) == 0x60 ? Headers.IPV6 : Headers.IPV4, bytes, from, to);
    }
  }

  static void version4(Dissector frame, byte[] bytes, int from, int to) {
    if (!frame.has(VERSION_4_BYTES, from, to)) {
      return;
    }
    int payload = from + 4 * (bytes[from] & 15);
    int total = BigEndian.u16(bytes, from + 2);
    // With segmentation offload the length may be left at zero; the frame's own then counts.
    long end = total == 0 ? to + frame.uncaptured : from + total;
    if ((bytes[from] & 0xf0) != 0x40 || payload < from + VERSION_4_BYTES || end < payload) {
      frame.unreadable("broken IP header");
      return;
    }
    int captured = frame.endAt(end, bytes, to);
    if (!frame.has(payload - from, from, captured)) {
      return;
    }
    frame.ip.addresses(Endpoint.Family.IPV4, bytes, from + 12, from + 16);
    frame.origin.identification = BigEndian.u16(bytes, from + 4);
    int protocol = bytes[from + 9] & 0xff;
    int place = BigEndian.u16(bytes, from + 6) & 0x3fff;
    if (place == 0 || Headers.ofIpProtocol(protocol) == null) {
      frame.ipProtocol(protocol, bytes, payload, captured);
    } else {
      frame.ip.fragments.add(
          protocol, 8 * (place & 0x1fff), place < MORE_FRAGMENTS, bytes, payload, captured);
    }
  }

  static void version6(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(VERSION_6_BYTES, from, to)) {
      int length = BigEndian.u16(bytes, from + 4);
      int payload = from + VERSION_6_BYTES;
      int captured = length == 0 ? to : frame.endAt((long) payload + length, bytes, to);
      frame.ip.addresses(Endpoint.Family.IPV6, bytes, from + 8, from + 24);
      frame.origin.identification = 0;
      frame.ipProtocol(bytes[from + 6] & 0xff, bytes, payload, captured);
    }
  }

  static void options(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(2, from, to)) {
      extension(frame, 8 * ((bytes[from + 1] & 0xff) + 1), bytes, from, to);
    }
  }

  static void authentication(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(2, from, to)) {
      extension(frame, 4 * ((bytes[from + 1] & 0xff) + 2), bytes, from, to);
    }
  }

  static void fragmentHeader(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(8, from, to)) {
      int place = BigEndian.u16(bytes, from + 2);
      frame.origin.identification = BigEndian.i32(bytes, from + 4);
      frame.ip.fragments.add(bytes[from] & 0xff, place & ~7, (place & 1) == 0, bytes, from + 8, to);
    }
  }

  /** Takes the addresses that lie at these places. */
  void addresses(Endpoint.Family version, byte[] bytes, int source, int destination) {
    boolean wide = version == Endpoint.Family.IPV6;
    family = version;
    sourceHigh = wide ? BigEndian.i64(bytes, source) : 0;
    sourceLow =
        wide ? BigEndian.i64(bytes, source + 8) : BigEndian.i32(bytes, source) & 0xffffffffL;
    destinationHigh = wide ? BigEndian.i64(bytes, destination) : 0;
    destinationLow =
        wide
            ? BigEndian.i64(bytes, destination + 8)
            : BigEndian.i32(bytes, destination) & 0xffffffffL;
    long parties = BigEndian.mix(sourceHigh ^ sourceLow) + (destinationHigh ^ destinationLow);
    frame.origin.atCaptureStart = frame.start.isFirst(parties, frame.origin);
  }

  /** Takes the addresses of a datagram that came in fragments. */
  void addresses(Hosts hosts) {
    family = hosts.family();
    sourceHigh = hosts.sourceHigh();
    sourceLow = hosts.sourceLow();
    destinationHigh = hosts.destinationHigh();
    destinationLow = hosts.destinationLow();
  }

  Hosts hosts() {
    return new Hosts(family, sourceHigh, sourceLow, destinationHigh, destinationLow);
  }

  /** Completes the frame's origin with these ports. */
  void ports(int source, int destination) {
    // Frames mostly come in runs between the same two ends.
    if (!lastSource.is(family, sourceHigh, sourceLow, source)) {
      lastSource = frame.endpoints.of(family, sourceHigh, sourceLow, source);
    }
    if (!lastDestination.is(family, destinationHigh, destinationLow, destination)) {
      lastDestination = frame.endpoints.of(family, destinationHigh, destinationLow, destination);
    }
    frame.origin.source = lastSource;
    frame.origin.destination = lastDestination;
  }

  void noteOurs() {
    long hash = hostsHash();
    ourHosts[(int) hash & (HOST_SLOTS - 1)] = hash;
  }

  void forgetOurs() {
    Arrays.fill(ourHosts, 0);
  }

  /** Whether these hosts have lately exchanged our traffic. */
  boolean seemsOurs() {
    return ourHosts[(int) hostsHash() & (HOST_SLOTS - 1)] == hostsHash();
  }

  /** The same in both directions. */
  private long hostsHash() {
    return BigEndian.mix(sourceHigh ^ sourceLow) + BigEndian.mix(destinationHigh ^ destinationLow);
  }

  private static void extension(Dissector frame, int length, byte[] bytes, int from, int to) {
    if (frame.has(length, from, to)) {
      frame.ipProtocol(bytes[from] & 0xff, bytes, from + length, to);
    }
  }
}
