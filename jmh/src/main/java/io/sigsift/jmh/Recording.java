package io.sigsift.jmh;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;

/** Writes any frames as a pcapng file, 20 microseconds apart, and builds the usual ones. */
final class Recording {
  static final int ETHERNET_BYTES = 14;
  static final int UDP = 17;
  static final int GRE = 47;

  private static final int TCP = 6;
  private static final int STEP_MICROS = 20;

  private final OutputStream out;
  private long micros;

  Recording(OutputStream out, int linkType, int interfaces, int framesBefore) throws IOException {
    this.out = out;
    this.micros = (long) STEP_MICROS * framesBefore;
    block(0x0a0d0d0a, hex("1a2b3c4d00010000ffffffffffffffff"));
    for (int i = 0; i < interfaces; i++) {
      block(1, ByteBuffer.allocate(8).putShort((short) linkType).array());
    }
  }

  static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      all.writeBytes(part);
    }
    return all.toByteArray();
  }

  /** An Ethernet frame with an IPv4 packet from a numbered host. */
  static byte[] ip(int protocol, int host, int identification, int fragment, byte[] payload) {
    ByteBuffer frame = ByteBuffer.allocate(ETHERNET_BYTES + 20 + payload.length).position(12);
    frame.putShort((short) 0x0800).putShort((short) 0x4500).putShort((short) (20 + payload.length));
    frame.putShort((short) identification).putShort((short) fragment).putInt(protocol << 16);
    return frame.putInt(0x0a000000 + host).putInt(0x0b000001).put(payload).array();
  }

  static byte[] udp(int port, byte[] payload) {
    ByteBuffer header = ByteBuffer.allocate(8).putShort((short) 40_000).putShort((short) port);
    return join(header.putShort((short) (8 + payload.length)).array(), payload);
  }

  static byte[] tcp(int host, int port, int sequence, byte[] data) {
    ByteBuffer header = ByteBuffer.allocate(20).putShort((short) 40_000).putShort((short) port);
    return ip(
        TCP, host, 0, 0, join(header.putInt(sequence).putInt(0).put((byte) 0x50).array(), data));
  }

  Recording frame(byte[] frame) throws IOException {
    return frameOn(0, frame);
  }

  Recording frameOn(int captureInterface, byte[] frame) throws IOException {
    micros += STEP_MICROS;
    ByteBuffer header = ByteBuffer.allocate(20).putInt(captureInterface).putLong(micros);
    block(
        6,
        join(
            header.putInt(frame.length).putInt(frame.length).array(),
            frame,
            new byte[-frame.length & 3]));
    return this;
  }

  private void block(int type, byte[] body) throws IOException {
    byte[] header = ByteBuffer.allocate(8).putInt(type).putInt(12 + body.length).array();
    out.write(header);
    out.write(body);
    out.write(header, 4, 4);
  }
}
