package io.sigsift.datasets;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Writes packets as UDP over IPv4 and Ethernet, with right checksums, or just back to back. */
public final class CaptureWriter implements Closeable {
  /** The largest packet that one datagram holds. */
  public static final int MAX_PACKET_BYTES = 65_507;

  public static final int NDN_PORT = 6363;
  public static final int CCNX_PORT = 9695;

  private static final int HEADERS = 14 + 20 + 8;
  private static final int SNAP_LENGTH = 262_144;

  /** The sorts of file. */
  public enum Container {
    PCAP,
    PCAPNG,
    RAW
  }

  private final OutputStream out;
  private final Container container;
  private final ByteBuffer record = ByteBuffer.allocate(MAX_PACKET_BYTES + 128);
  private short identification;

  public CaptureWriter(OutputStream out, Container container) throws IOException {
    this.out = new BufferedOutputStream(out, 1 << 18);
    this.container = container;
    if (container == Container.PCAP) {
      record
          .putInt(0xa1b2c3d4)
          .putShort((short) 2)
          .putShort((short) 4)
          .putLong(0)
          .putInt(SNAP_LENGTH)
          .putInt(1);
    } else if (container == Container.PCAPNG) {
      record
          .putInt(0x0a0d0d0a)
          .putInt(28)
          .putInt(0x1a2b3c4d)
          .putShort((short) 1)
          .putShort((short) 0)
          .putLong(-1)
          .putInt(28);
      record
          .putInt(1)
          .putInt(20)
          .putShort((short) 1)
          .putShort((short) 0)
          .putInt(SNAP_LENGTH)
          .putInt(20);
    }
    emit();
  }

  public void write(byte[] packet, int port, Instant time) throws IOException {
    if (container == Container.RAW) {
      out.write(packet);
      return;
    }
    if (packet.length > MAX_PACKET_BYTES) {
      throw new IllegalArgumentException(
          "a packet of " + packet.length + " bytes does not fit in a UDP datagram");
    }
    int length = HEADERS + packet.length;
    int padding = -length & 3;
    if (container == Container.PCAP) {
      record.putInt((int) time.getEpochSecond()).putInt(time.getNano() / 1000);
    } else {
      record
          .putInt(6)
          .putInt(32 + length + padding)
          .putInt(0)
          .putLong(ChronoUnit.MICROS.between(Instant.EPOCH, time));
    }
    record.putInt(length).putInt(length);
    frame(packet, (short) port);
    if (container == Container.PCAPNG) {
      record.put(new byte[padding]).putInt(32 + length + padding);
    }
    emit();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** From 192.0.2.1 to 192.0.2.2; over IPv4 a UDP checksum of zero means that there is none. */
  private void frame(byte[] packet, short port) {
    record
        .putShort((short) 0x0200)
        .putInt(2)
        .putShort((short) 0x0200)
        .putInt(1)
        .putShort((short) 0x0800);
    int ip = record.position();
    record
        .putShort((short) 0x4500)
        .putShort((short) (28 + packet.length))
        .putShort(identification++)
        .putShort((short) 0)
        .putInt(0x40110000)
        .putInt(0xc0000201)
        .putInt(0xc0000202);
    int sum = 0;
    for (int at = ip; at < record.position(); at += 2) {
      sum += record.getChar(at);
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    record.putShort(ip + 10, (short) ~sum);
    record
        .putShort(port)
        .putShort(port)
        .putShort((short) (8 + packet.length))
        .putShort((short) 0)
        .put(packet);
  }

  private void emit() throws IOException {
    out.write(record.array(), 0, record.position());
    record.clear();
  }
}
