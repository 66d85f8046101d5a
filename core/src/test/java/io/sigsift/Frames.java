package io.sigsift;

import static io.sigsift.Fixtures.concat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;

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
}
