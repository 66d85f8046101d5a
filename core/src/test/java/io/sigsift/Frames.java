package io.sigsift;

import static io.sigsift.Fixtures.concat;

import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/** Builds frames and capture files for tests. Hosts are numbered; checksums are left at zero. */
public final class Frames {
  public static final int UDP = 17;
  public static final int TCP = 6;

  private Frames() {}

  public static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  public static byte[] ethernet(int ethertype, byte[] payload) {
    return concat(
        hex("020000000002 020000000001"),
        ByteBuffer.allocate(2).putShort((short) ethertype).array(),
        payload);
  }

  public static byte[] ipv4(
      int protocol, int source, int destination, int id, int fragment, byte[] payload) {
    return ByteBuffer.allocate(20 + payload.length)
        .putShort((short) 0x4500)
        .putShort((short) (20 + payload.length))
        .putShort((short) id)
        .putShort((short) fragment)
        .put((byte) 64)
        .put((byte) protocol)
        .putShort((short) 0)
        .putInt(0x0a000000 + source)
        .putInt(0x0a000000 + destination)
        .put(payload)
        .array();
  }

  public static byte[] ipv4(int protocol, byte[] payload) {
    return ipv4(protocol, 1, 2, 0, 0, payload);
  }

  public static byte[] ipv6(int nextHeader, byte[] payload) {
    return ByteBuffer.allocate(40 + payload.length)
        .putInt(0x60000000)
        .putShort((short) payload.length)
        .put((byte) nextHeader)
        .put((byte) 64)
        .putLong(0x20010db8L << 32)
        .putLong(1)
        .putLong(0x20010db8L << 32)
        .putLong(2)
        .put(payload)
        .array();
  }

  public static byte[] udp(int port, byte[] payload) {
    return ByteBuffer.allocate(8 + payload.length)
        .putShort((short) 40_000)
        .putShort((short) port)
        .putShort((short) (8 + payload.length))
        .putShort((short) 0)
        .put(payload)
        .array();
  }

  /** An Ethernet frame from host 1 to a host's UDP port. */
  public static byte[] datagram(int destination, int port, byte[] payload) {
    return ethernet(0x0800, ipv4(UDP, 1, destination, 0, 0, udp(port, payload)));
  }

  public static byte[] datagram(byte[] payload) {
    return datagram(2, 6363, payload);
  }

  public static byte[] pcap(byte[]... frames) {
    return pcap(ByteOrder.LITTLE_ENDIAN, false, 1, Integer.MAX_VALUE, frames);
  }

  /** Frames are one tick apart, from {@link Fixtures#NOW}. */
  public static byte[] pcap(
      ByteOrder order, boolean nanos, int linkType, int snapLength, byte[]... frames) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(
        ByteBuffer.allocate(24)
            .order(order)
            .putInt(nanos ? 0xa1b23c4d : 0xa1b2c3d4)
            .putShort((short) 2)
            .putShort((short) 4)
            .putLong(0)
            .putInt(262_144)
            .putInt(linkType)
            .array());
    for (int i = 0; i < frames.length; i++) {
      int kept = Math.min(snapLength, frames[i].length);
      out.writeBytes(
          ByteBuffer.allocate(16)
              .order(order)
              .putInt((int) Fixtures.NOW.getEpochSecond())
              .putInt(i + 1)
              .putInt(kept)
              .putInt(frames[i].length)
              .array());
      out.write(frames[i], 0, kept);
    }
    return out.toByteArray();
  }

  /** A pcap file with this many more bytes in each record's header, as some old programs wrote. */
  public static byte[] withLongerRecordHeaders(int more, byte[]... frames) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(pcap());
    for (byte[] frame : frames) {
      out.write(pcap(frame), 24, 16);
      out.writeBytes(new byte[more]);
      out.writeBytes(frame);
    }
    return out.toByteArray();
  }

  /** The same file with the times moved on, from a frame onwards; frames count from 0. */
  public static byte[] delayed(byte[] pcap, int firstFrame, int millis) {
    ByteBuffer file = ByteBuffer.wrap(pcap.clone()).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 24, frame = 0; at < pcap.length; at += 16 + file.getInt(at + 8), frame++) {
      long micros =
          file.getInt(at) * 1_000_000L
              + file.getInt(at + 4)
              + (frame < firstFrame ? 0 : millis * 1000L);
      file.putInt(at, (int) (micros / 1_000_000)).putInt(at + 4, (int) (micros % 1_000_000));
    }
    return file.array();
  }

  public static byte[] compress(String format, byte[] plain) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream compressor =
        new CompressorStreamFactory().createCompressorOutputStream(format, out)) {
      compressor.write(plain);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  public static byte[] block(ByteOrder order, int type, byte[] body) {
    int length = 12 + (body.length + 3) / 4 * 4;
    return ByteBuffer.allocate(length)
        .order(order)
        .putInt(type)
        .putInt(length)
        .put(body)
        .putInt(length - 4, length)
        .array();
  }

  public static byte[] section(ByteOrder order) {
    return block(
        order,
        0x0a0d0d0a,
        ByteBuffer.allocate(16)
            .order(order)
            .putInt(0x1a2b3c4d)
            .putShort((short) 1)
            .putShort((short) 0)
            .putLong(-1)
            .array());
  }

  public static byte[] description(ByteOrder order, int linkType, int resolution) {
    return block(
        order,
        1,
        ByteBuffer.allocate(16)
            .order(order)
            .putShort((short) linkType)
            .putShort((short) 0)
            .putInt(0)
            .putShort((short) 9)
            .putShort((short) 1)
            .put((byte) resolution)
            .array());
  }

  public static byte[] enhanced(ByteOrder order, int link, long ticks, byte[] frame) {
    return block(
        order,
        6,
        ByteBuffer.allocate(20 + frame.length)
            .order(order)
            .putInt(link)
            .putInt((int) (ticks >>> 32))
            .putInt((int) ticks)
            .putInt(frame.length)
            .putInt(frame.length)
            .put(frame)
            .array());
  }

  public static final int FIN = 1;
  public static final int SYN = 2;
  public static final int ACK = 16;

  /** An Ethernet frame with a segment from host 1 to a TCP port of host 2. */
  public static byte[] segment(int port, int sequence, int flags, byte[] payload) {
    return ethernet(0x0800, ipv4(TCP, tcp(40_000, port, sequence, 0, flags, payload)));
  }

  public static byte[] acknowledgement(int port, int sequence) {
    return ethernet(
        0x0800, ipv4(TCP, 2, 1, 0, 0, tcp(port, 40_000, 0, sequence, ACK, new byte[0])));
  }

  public static byte[] tcp(
      int source, int destination, int sequence, int acknowledged, int flags, byte[] payload) {
    return ByteBuffer.allocate(20 + payload.length)
        .putShort((short) source)
        .putShort((short) destination)
        .putInt(sequence)
        .putInt(acknowledged)
        .put((byte) 0x50)
        .put((byte) flags)
        .putShort((short) -1)
        .putInt(0)
        .put(payload)
        .array();
  }

  /**
   * The Ethernet frames of a UDP datagram to port 6363, in IP fragments of a size divisible by 8.
   */
  public static List<byte[]> fragments(boolean version6, int id, int size, byte[] payload) {
    byte[] datagram = udp(6363, payload);
    List<byte[]> frames = new ArrayList<>();
    for (int at = 0; at < datagram.length; at += size) {
      int more = at + size < datagram.length ? 1 : 0;
      byte[] piece = Arrays.copyOfRange(datagram, at, Math.min(datagram.length, at + size));
      frames.add(
          version6
              ? ethernet(
                  0x86dd,
                  ipv6(
                      44,
                      concat(
                          ByteBuffer.allocate(8)
                              .putShort((short) (UDP << 8))
                              .putShort((short) (at | more))
                              .putInt(id)
                              .array(),
                          piece)))
              : ethernet(0x0800, ipv4(UDP, 1, 2, id, more << 13 | at / 8, piece)));
    }
    return frames;
  }

  /** A packet as NDNLPv2 fragments; the TxSequence tells a resend from the original. */
  public static List<byte[]> linkFragments(
      long sequence, long txSequence, int count, byte[] packet) {
    LongFunction<byte[]> wide = number -> ByteBuffer.allocate(8).putLong(number).array();
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                TlvWriter.element(
                    Types.LP_PACKET,
                    new TlvWriter()
                        .add(Types.LP_SEQUENCE, wide.apply(sequence + i))
                        .addNumber(Types.LP_FRAG_INDEX, i)
                        .addNumber(Types.LP_FRAG_COUNT, count)
                        .add(Types.LP_TX_SEQUENCE, wide.apply(txSequence + i))
                        .add(
                            Types.LP_FRAGMENT,
                            Arrays.copyOfRange(
                                packet, packet.length * i / count, packet.length * (i + 1) / count))
                        .toByteArray()))
        .toList();
  }

  public static byte[] webSocket(int firstByte, boolean masked, byte[] payload) {
    ByteBuffer frame =
        ByteBuffer.allocate(8 + payload.length)
            .put((byte) firstByte)
            .put((byte) ((masked ? 0x80 : 0) | Math.min(payload.length, 126)));
    byte[] mask = masked ? hex("a1b2c3d4") : new byte[0];
    (payload.length < 126 ? frame : frame.putShort((short) payload.length)).put(mask);
    IntStream.range(0, payload.length)
        .forEach(i -> frame.put((byte) (payload[i] ^ (masked ? mask[i % 4] : 0))));
    return Arrays.copyOf(frame.array(), frame.position());
  }

  public static byte[] pcap(List<byte[]> frames) {
    return pcap(frames.toArray(byte[][]::new));
  }
}
