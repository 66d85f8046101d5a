package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.ledger.OtherTraffic.Veil;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.transport.Datagrams;
import io.sigsift.transport.Encryption;
import io.sigsift.transport.Fingerprints;
import io.sigsift.transport.Segment;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/** The headers of UDP (RFC 768) and TCP (RFC 9293). An instance remembers who speaks QUIC. */
final class Ports {
  private static final int UDP_BYTES = 8;
  private static final int TCP_BYTES = 20;
  private static final int HTTPS_PORT = 443;
  private static final int WIREGUARD_PORT = 51820;
  private static final int IPSEC_PORT = 4500;
  private static final int FIRST_EPHEMERAL_PORT = 32768;

  /** The headers of an encapsulation are shorter than this. */
  private static final int LONGEST_ENCAPSULATION = 256;

  /** A sender with offload hands over no more than this at once. */
  private static final int LONGEST_SEGMENT = 1 << 24;

  private static final String QUIC = "QUIC";

  /** Pairs of endpoints that have shown a handshake, by hash. */
  private final Fingerprints quic = new Fingerprints();

  void forgetQuic() {
    quic.clear();
  }

  static void udp(Dissector frame, byte[] bytes, int from, int to) {
    if (frame.has(UDP_BYTES, from, to)) {
      int length = BigEndian.u16(bytes, from + 4);
      int captured =
          length < UDP_BYTES || length > to - from + frame.uncaptured
              ? to
              : frame.endAt((long) from + length, bytes, to);
      datagram(
          frame,
          BigEndian.u16(bytes, from),
          BigEndian.u16(bytes, from + 2),
          bytes,
          from + UDP_BYTES,
          captured);
    }
  }

  static void tcp(Dissector frame, byte[] bytes, int from, int to) {
    if (!frame.has(TCP_BYTES, from, to)) {
      return;
    }
    int data = from + 4 * (bytes[from + 12] >> 4 & 15);
    long end = to + frame.uncaptured;
    if (data < from + TCP_BYTES || data > end || end - data > LONGEST_SEGMENT) {
      frame.unreadable("broken TCP header");
      return;
    }
    int flags = bytes[from + 13];
    address(frame, BigEndian.u16(bytes, from), BigEndian.u16(bytes, from + 2), true);
    Segment segment =
        new Segment(
            flags,
            BigEndian.i32(bytes, from + 4) + ((flags & Segment.SYN) != 0 ? 1 : 0),
            BigEndian.i32(bytes, from + 8),
            bytes,
            Math.min(data, to),
            to,
            (int) (end - data),
            frame.ifCut());
    account(frame, frame.tcp.segment(frame.origin, segment, frame.frames()));
  }

  /** The data of a TCP segment without its header. */
  static void streamData(
      Dissector frame, int source, int destination, byte[] bytes, int from, int to) {
    address(frame, source, destination, true);
    int length = to - from + (int) Math.min(frame.uncaptured, LONGEST_SEGMENT);
    Segment data = new Segment(0, 0, 0, bytes, from, to, length, frame.ifCut());
    account(frame, frame.tcp.append(frame.origin, data, frame.frames()));
  }

  /** The payload of a UDP datagram. */
  static void datagram(
      Dissector frame, int source, int destination, byte[] bytes, int from, int to) {
    if (isTunnel(frame, destination, bytes, from, to)
        || (Headers.answersFrom(source) && isTunnel(frame, source, bytes, from, to))) {
      claimIfOurs(frame, source, destination);
      return;
    }
    Origin origin = frame.origin;
    Protocol owner = address(frame, source, destination, false);
    origin.atCaptureStart = frame.start.isFirst(origin);
    Damage missing = frame.missing();
    String encryption = frame.ports.encryptionOf(origin, bytes, from, to);
    origin.owned &= encryption == null;
    if ((owner != null && missing == null && owner.isHeartbeat(bytes, from, to))
        || frame.datagrams.deliver(origin, bytes, from, to, missing, Datagrams.UNPADDED)) {
      frame.ip.noteOurs();
      frame.used();
    } else if (encryption != null && owner != null) {
      frame.unreadable(Encryption.onOwnPort(encryption));
    } else if (encryption != null) {
      frame.unrelated(
          Kind.ofPorts(encryption + " on UDP port", source, destination).behind(Veil.ENCRYPTED));
    } else {
      Kind kind = Kind.ofPorts("UDP port", source, destination);
      boolean vpn =
          kind.number() == IPSEC_PORT
              || (isEither(source, destination, WIREGUARD_PORT)
                  && Encryption.mayBeWireGuard(bytes, from, to));
      frame.unrelated(
          vpn ? kind.behind(Veil.ENCRYPTED) : kind, bytes, from, from + LONGEST_ENCAPSULATION, to);
    }
  }

  /** What goes to or comes from a tunnel's port may still be a plain packet. */
  private static boolean isTunnel(Dissector frame, int port, byte[] bytes, int from, int to) {
    Header.Tunnel tunnel = Headers.ofUdpPort(port);
    return tunnel != null
        && !frame.datagrams.opens(bytes, from, to)
        && tunnel.read(frame, bytes, from, to);
  }

  /**
   * Nothing from our own port is unrelated, unless a tunnel may have picked that port by chance.
   */
  private static void claimIfOurs(Dissector frame, int source, int destination) {
    int port = Headers.ofUdpPort(destination) != null ? source : destination;
    if (frame.frames() > 0
        && port < FIRST_EPHEMERAL_PORT
        && frame.datagrams.ownerOf(port, false) != null) {
      frame.origin.source = Endpoint.NONE;
      frame.origin.destination = Endpoint.NONE;
      frame.sink.damaged(frame.origin, Damage.NOT_A_PACKET);
      frame.used();
    }
  }

  private static void account(Dissector frame, boolean takenByStream) {
    Origin origin = frame.origin;
    if (takenByStream) {
      frame.takeFrames();
    } else if (origin.owned) {
      frame.used();
    } else {
      frame.unrelated(Kind.ofPorts("TCP port", origin.source.port(), origin.destination.port()));
    }
  }

  /** Completes the origin with these ports, and returns their owner. */
  private static @Nullable Protocol address(
      Dissector frame, int source, int destination, boolean overTcp) {
    frame.ip.ports(source, destination);
    Protocol owner = frame.datagrams.ownerOf(destination, overTcp);
    owner = owner != null ? owner : frame.datagrams.ownerOf(source, overTcp);
    frame.origin.owned = owner != null;
    return owner;
  }

  private static boolean isEither(int source, int destination, int port) {
    return source == port || destination == port;
  }

  private @Nullable String encryptionOf(Origin origin, byte[] bytes, int from, int to) {
    String named = Encryption.ofDatagram(bytes, from, to);
    if (named == null && !Encryption.mayContinueQuic(bytes, from, to)) {
      return null;
    }
    long parties =
        BigEndian.mix(origin.source.hashCode()) + BigEndian.mix(origin.destination.hashCode());
    if (QUIC.equals(named)) {
      quic.add(parties);
    }
    boolean known =
        quic.contains(parties)
            || (!origin.owned
                && isEither(origin.source.port(), origin.destination.port(), HTTPS_PORT));
    return named != null ? named : known ? QUIC : null;
  }
}
