package io.sigsift.delivery;

import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Frames.ethernet;
import static io.sigsift.wire.TlvWriter.element;

import io.sigsift.Frames;
import io.sigsift.Tunnel;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Puts packets on a random kind of link: cut into segments and fragments, and through tunnels. */
final class Sender {
  private static final byte[] HANDSHAKE = bytes("GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n");

  /** What carries the messages. */
  enum Transport {
    ETHERNET,
    UDP,
    TCP,
    WEBSOCKET
  }

  /** A segment or datagram: the range of the sent bytes that it holds, and its frames. */
  record Unit(int from, int to, List<byte[]> frames) {}

  final Transport transport;
  final boolean ownPort;
  final List<Unit> units = new ArrayList<>();

  /** All messages in a row, and where those of each packet start; the last is their end. */
  final byte[] stream;

  final int[] starts;

  /** Whether some packet is cut into several NDNLPv2 fragments or WebSocket frames. */
  boolean cutsPackets;

  private final Random random;
  private final boolean version6;
  private final int fragmentBytes;
  private final List<Tunnel> tunnels = new ArrayList<>();
  private int identification;

  Sender(Random random, Transport transport, boolean ownPort, List<Traffic.Sent> packets) {
    this.random = random;
    this.transport = transport;
    this.ownPort = ownPort;
    this.version6 = random.nextBoolean();
    this.fragmentBytes = random.nextInt(4) == 0 ? 8 * (16 + random.nextInt(120)) : 60_000;
    for (int i = random.nextInt(5) - 2; i > 0; i--) {
      tunnels.add(Tunnel.values()[random.nextInt(Tunnel.values().length)]);
    }
    starts = new int[packets.size() + 1];
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    sent.writeBytes(transport == Transport.WEBSOCKET ? HANDSHAKE : new byte[0]);
    boolean masked = random.nextBoolean();
    boolean linkLayer = random.nextInt(3) == 0;
    long sequence = random.nextBoolean() ? -3 : random.nextLong();
    for (int i = 0; i < packets.size(); i++) {
      starts[i] = sent.size();
      Traffic.Sent packet = packets.get(i);
      for (byte[] message :
          linkLayer && packet.ndn()
              ? link(packet.bytes(), sequence + 4L * i)
              : List.of(packet.bytes())) {
        int from = sent.size();
        sent.writeBytes(transport == Transport.WEBSOCKET ? webSocket(masked, message) : message);
        if (!isStream()) {
          units.add(new Unit(from, sent.size(), datagram(message)));
        }
      }
    }
    starts[packets.size()] = sent.size();
    stream = sent.toByteArray();
    if (isStream()) {
      segment();
    }
  }

  boolean isStream() {
    return transport == Transport.TCP || transport == Transport.WEBSOCKET;
  }

  private List<byte[]> link(byte[] packet, long sequence) {
    int count = random.nextBoolean() ? 1 + random.nextInt(3) : 0;
    cutsPackets |= count > 1;
    return count > 0
        ? Frames.linkFragments(sequence, sequence, count, packet)
        : List.of(
            element(
                Types.LP_PACKET,
                element(Types.LP_PIT_TOKEN, new byte[4]),
                element(Types.LP_FRAGMENT, packet)));
  }

  /** Off its own port, a WebSocket is known only by its handshake or a whole message. */
  private byte[] webSocket(boolean masked, byte[] message) {
    int cut =
        ownPort && message.length > 40 && random.nextInt(5) == 0
            ? 30 + random.nextInt(message.length - 30)
            : 0;
    cutsPackets |= cut > 0;
    return cut == 0
        ? Frames.webSocket(0x82, masked, message)
        : concat(
            Frames.webSocket(0x02, masked, Arrays.copyOf(message, cut)),
            Frames.webSocket(0x80, masked, Arrays.copyOfRange(message, cut, message.length)));
  }

  private List<byte[]> datagram(byte[] message) {
    if (transport == Transport.ETHERNET) {
      return throughTunnels(
          List.of(ethernet(0x8624, concat(message, new byte[random.nextInt(5)]))));
    }
    return throughTunnels(ip(Frames.UDP, 1, Frames.udp(ownPort ? 6363 : 7000, message)));
  }

  private void segment() {
    int port = !ownPort ? 7000 : transport == Transport.TCP ? 6363 : 9696;
    int first = random.nextBoolean() ? random.nextInt() : -random.nextInt(stream.length);
    int most = new int[] {40, 300, 1400, 9000}[random.nextInt(4)];
    units.add(segment(port, first - 1, Frames.SYN, 0, 0));
    for (int at = 0; at < stream.length; ) {
      int end =
          Math.min(
              stream.length,
              at + 1 + random.nextInt(random.nextInt(6) == 0 ? 6 : most + stream.length / 60));
      int boundary = Arrays.binarySearch(starts, at + 1);
      end = random.nextInt(3) == 0 ? starts[boundary < 0 ? -boundary - 1 : boundary] : end;
      // A sender may resend old bytes together with new ones.
      int from = random.nextInt(8) == 0 ? Math.max(0, at - random.nextInt(300)) : at;
      units.add(
          segment(
              port,
              first + from,
              end == stream.length && random.nextBoolean() ? Frames.FIN : 0,
              from,
              end));
      at = end;
    }
  }

  private Unit segment(int port, int sequence, int flags, int from, int to) {
    byte[] data = Arrays.copyOfRange(stream, from, to);
    List<byte[]> frames =
        new ArrayList<>(ip(Frames.TCP, 1, Frames.tcp(40_000, port, sequence, 0, flags, data)));
    if (random.nextInt(4) == 0 && flags != Frames.SYN) {
      frames.addAll(
          ip(
              Frames.TCP,
              2,
              Frames.tcp(port, 40_000, 0, sequence + data.length, Frames.ACK, new byte[0])));
    }
    return new Unit(from, to, throughTunnels(frames));
  }

  private List<byte[]> throughTunnels(List<byte[]> inner) {
    List<byte[]> frames = inner;
    for (int i = 0; i < tunnels.size(); i++) {
      List<byte[]> outer = new ArrayList<>();
      for (byte[] frame : frames) {
        outer.addAll(ip(tunnels.get(i).protocol, 11 + 2 * i, tunnels.get(i).payload(frame)));
      }
      frames = outer;
    }
    return frames;
  }

  /** From an odd host to the next, or from an even one back. */
  private List<byte[]> ip(int protocol, int source, byte[] payload) {
    int destination = source % 2 == 1 ? source + 1 : source - 1;
    int id = ++identification;
    List<byte[]> frames = new ArrayList<>();
    for (int at = 0; at < payload.length; at += fragmentBytes) {
      int more = at + fragmentBytes < payload.length ? 1 : 0;
      byte[] piece = Arrays.copyOfRange(payload, at, Math.min(payload.length, at + fragmentBytes));
      if (!version6) {
        frames.add(
            ethernet(
                0x0800,
                Frames.ipv4(protocol, source, destination, id, more << 13 | at / 8, piece)));
        continue;
      }
      byte[] header =
          ByteBuffer.allocate(8)
              .putShort((short) (protocol << 8))
              .putShort((short) (at | more))
              .putInt(id)
              .array();
      byte[] packet =
          at + more == 0 ? Frames.ipv6(protocol, piece) : Frames.ipv6(44, concat(header, piece));
      packet[23] = (byte) source;
      packet[39] = (byte) destination;
      frames.add(ethernet(0x86dd, packet));
    }
    return frames;
  }
}
