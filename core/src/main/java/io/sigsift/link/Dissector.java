package io.sigsift.link;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.ledger.OtherTraffic.Veil;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.transport.Datagrams;
import io.sigsift.transport.Framing;
import io.sigsift.transport.TcpStreams;
import io.sigsift.wire.Damage;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Takes frames apart, header by header, and holds what is known of the one at hand. Each frame is
 * counted once: as used, unreadable or unrelated here, or by the reassembly that takes it over.
 */
public final class Dissector {
  private static final int MAX_NESTING = 32;

  /** The trailers of switches and load balancers are shorter than this. */
  private static final int LONGEST_TRAILER = 256;

  /** No packet fits in fewer bytes. */
  private static final int SHORTEST_PACKET = 6;

  private static final int LONGEST_LLC_FRAME = 1500;
  private static final Kind UNKNOWN = Kind.of("others");

  /** A payload that came in fragments, with the state of the frame that completed it. */
  record Reassembled(
      Origin origin,
      int frames,
      int depth,
      @Nullable Damage missing,
      long uncaptured,
      Header header,
      byte[] bytes) {}

  final Origin origin = new Origin();
  final Endpoints endpoints = new Endpoints();
  final CaptureStart start = new CaptureStart();
  final Framing framing;
  final PacketSink sink;
  final Coverage coverage;
  final Datagrams datagrams;
  final TcpStreams tcp;
  final Ip ip;
  final Ports ports = new Ports();
  final Wifi wifi;

  /** How many bytes the payload at hand had beyond those that the capture has. */
  long uncaptured;

  /** How many headers lie around it. */
  int depth;

  /** Whether the frame's file is little-endian, which some link headers follow. */
  boolean littleEndian;

  private final Protocol[] protocols;
  private final Queue<Reassembled> reassembled = new ArrayDeque<>();
  private @Nullable Damage missing;

  /** The frames of the payload at hand that are not yet counted, and what they are if unrelated. */
  private int frames;

  private Kind kind = UNKNOWN;

  public Dissector(Framing framing, boolean live) {
    this.protocols = framing.protocols();
    this.framing = framing;
    this.sink = framing.sink();
    this.coverage = framing.coverage();
    this.datagrams = new Datagrams(framing);
    this.tcp = new TcpStreams(framing, datagrams, live);
    this.ip = new Ip(this);
    this.wifi = new Wifi(this);
  }

  /** Whether an Ethernet frame with this type can be read any further. */
  public static boolean knowsEthertype(int type, List<Protocol> protocols) {
    return Headers.ofEthertype(type) != null
        || protocols.stream().anyMatch(protocol -> protocol.ownsEthertype(type));
  }

  /** The next frame is the first of a capture that continues no other, and so learns from none. */
  public void begin(long timeNanos) {
    start.begin(timeNanos);
    ip.forgetOurs();
    ports.forgetQuic();
  }

  /** Reads a frame, of which {@code where} gives the input, the numbers and the clocks. */
  public void dissect(Origin where, Frame frame) {
    origin.input = where.input;
    origin.frame = where.frame;
    origin.serial = where.serial;
    origin.elapsedNanos = where.elapsedNanos;
    origin.timeNanos = frame.timeNanos;
    origin.clockNanos = frame.timeNanos;
    origin.captureInterface = where.captureInterface + frame.interfaceId;
    origin.interfaces = frame.interfaces;
    origin.link = 0;
    origin.identification = 0;
    origin.transmission = 0;
    origin.source = Endpoint.NONE;
    origin.destination = Endpoint.NONE;
    littleEndian = frame.littleEndian;
    uncaptured = Math.max(0, frame.originalLength - (frame.to - frame.from));
    missing = frame.cutShort ? Damage.CUT_SHORT : null;
    frames = 1;
    depth = 0;
    Header link = Headers.ofLinkType(frame.linkType);
    if (link == null) {
      unreadable("link type " + frame.linkType + " is not supported");
    } else {
      link.read(this, frame.bytes, frame.from, frame.to);
    }
    finishPayload();
    readReassembled();
  }

  /** Reports any packet in bytes that should hold none. */
  public void expectNoPacket(String what, byte[] bytes, int from, int to) {
    if (framing.holdsPacket(bytes, from, to, to, Likeness.UNSIGNED)) {
      coverage.uncheckedBecause(what + " holds a packet, where none belongs");
    }
  }

  /** Gives up on pieces that have waited too long; {@code Long.MAX_VALUE} gives up on all. */
  public void expire(long elapsedNanos) {
    // What one layer gives up may hold a fragment for another, so the whole ones go first.
    if (elapsedNanos == Long.MAX_VALUE) {
      do {
        ip.fragments.decide();
      } while (readReassembled());
    }
    do {
      wifi.expire(elapsedNanos);
      ip.fragments.expire(elapsedNanos);
    } while (readReassembled());
    tcp.expire(elapsedNanos);
    for (Protocol protocol : protocols) {
      protocol.expire(elapsedNanos);
    }
  }

  /** The first frame, by {@link Origin#serial}, whose whole packets reassembly holds back. */
  public long horizon() {
    long first = Math.min(tcp.horizon(), ip.fragments.horizon());
    for (Protocol protocol : protocols) {
      first = Math.min(first, protocol.horizon());
    }
    return first;
  }

  /** See {@link TcpStreams#giveWay}. */
  public boolean giveWay() {
    return tcp.giveWay();
  }

  /** Reads what follows an ethertype, or the length that stands in its place. */
  /** The header or protocol that an ethertype announces, if it is one that can be read. */
  @Nullable Header ofEthertype(int type) {
    Header known = Headers.ofEthertype(type);
    for (int i = 0; known == null && i < protocols.length; i++) {
      known = protocols[i].ownsEthertype(type) ? Links::packets : null;
    }
    return known;
  }

  void ethertype(int type, byte[] bytes, int from, int to) {
    if (!has(0, from, to)) {
      return;
    }
    Header next = ofEthertype(type);
    if (next != null) {
      if (descend()) {
        next.read(this, bytes, from, to);
      }
    } else if (type <= LONGEST_LLC_FRAME) {
      Links.llc(this, bytes, from, to);
    } else {
      Kind named = Headers.nameOfEthertype(type);
      if (named == null) {
        unrelated(
            Kind.of(String.format(Locale.ROOT, "ethertype 0x%04x", type)), bytes, from, to, to);
      } else {
        // These carry nothing, so only a wrong length can have put a packet into one.
        expectNoPacket("a frame of " + named, bytes, from, named.veil() == Veil.NONE ? to : from);
        unrelated(named);
      }
    }
  }

  /** Reads what follows an IP header. */
  void ipProtocol(int protocol, byte[] bytes, int from, int to) {
    Header next = Headers.ofIpProtocol(protocol);
    if (next == null) {
      // The protocols with a name carry nothing of ours, though ICMP quotes it.
      Kind named = Headers.nameOfIpProtocol(protocol);
      unrelated(
          named != null ? named : Kind.of("IP protocol", protocol),
          bytes,
          from,
          named != null ? from : to,
          to);
    } else if (descend()) {
      next.read(this, bytes, from, to);
    }
  }

  /** Counts a level of nesting, and accounts for the frame if that is one too many. */
  boolean descend() {
    if (++depth > MAX_NESTING) {
      unreadable("more than " + MAX_NESTING + " nested headers");
    }
    return depth <= MAX_NESTING;
  }

  /** Says whether a header fits, and accounts for the frame if it does not. */
  boolean has(int count, int from, int to) {
    if (to - from < count) {
      unreadable(uncaptured == 0 ? "too short for its own headers" : "cut off inside its headers");
    }
    return to - from >= count;
  }

  /**
   * A length field ends the payload here. Returns where the bytes of it end that the capture has.
   */
  int endAt(long end, byte[] bytes, int to) {
    if (to - end >= SHORTEST_PACKET
        && datagrams.isMoreThanPadding(bytes, (int) end, to, LONGEST_TRAILER)) {
      coverage.uncheckedBecause(
          "a frame goes on past the length in its headers, with more than padding");
    }
    uncaptured = Math.max(0, end - to);
    return (int) Math.min(end, to);
  }

  /** Why the payload at hand would lack its end, if it does. */
  Damage ifCut() {
    return missing != null ? missing : Damage.SNAP_LENGTH;
  }

  /** Why the payload at hand lacks its end; null if it does not. */
  @Nullable Damage missing() {
    return uncaptured > 0 ? ifCut() : null;
  }

  /** Keeps traffic inside a VLAN or tunnel apart from equal addresses outside it. */
  void enter(long tag) {
    origin.link = BigEndian.mix(origin.link + 1) ^ tag;
  }

  /** Takes over the counting of the frames at hand, and says how many they are. */
  int takeFrames() {
    int taken = frames;
    frames = 0;
    return taken;
  }

  int frames() {
    return frames;
  }

  void used() {
    coverage.framesUsed(takeFrames());
  }

  void unreadable(String cause) {
    coverage.framesUnreadable(takeFrames(), cause);
  }

  void unrelated(Kind other) {
    kind = kind.veil() == Veil.NONE ? other : kind;
  }

  /** The same, but looks for a packet that starts before {@code until}, behind unknown headers. */
  void unrelated(Kind other, byte[] bytes, int from, int until, int to) {
    boolean hides = framing.holdsPacket(bytes, from, until, to, Likeness.UNSIGNED);
    unrelated(hides ? other.behind(Veil.ENCAPSULATED) : other);
  }

  /** Reads a payload once the frame at hand is done, since all share this state. */
  void later(Reassembled payload) {
    reassembled.add(payload);
  }

  /** Says whether there was any. */
  private boolean readReassembled() {
    boolean any = !reassembled.isEmpty();
    while (!reassembled.isEmpty()) {
      Reassembled payload = reassembled.remove();
      origin.set(payload.origin());
      frames = payload.frames();
      depth = payload.depth();
      missing = payload.missing();
      uncaptured = payload.uncaptured();
      if (descend()) {
        payload.header().read(this, payload.bytes(), 0, payload.bytes().length);
      }
      finishPayload();
    }
    return any;
  }

  private void finishPayload() {
    if (frames > 0 || kind.veil() != Veil.NONE) {
      coverage.otherTraffic().add(kind, takeFrames());
    }
    kind = UNKNOWN;
  }
}
