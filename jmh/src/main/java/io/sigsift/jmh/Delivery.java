package io.sigsift.jmh;

import static io.sigsift.jmh.Recording.hex;
import static io.sigsift.jmh.Recording.join;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.sign.NdnSigner;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;

/** The ways in which packets of about 1,100 bytes reach the reader. */
public enum Delivery {
  TCP,
  /** From no SYN, with every ten segments in reverse. */
  TCP_REORDERED,
  /** One segment in a hundred is missing. */
  TCP_LOSSY,
  /** A second view follows 500 segments behind. */
  TCP_TWO_VIEWS,
  /** Each packet has a connection of its own, which starts in a tail. */
  TCP_LATE_STARTS,
  /** A file for every thousand packets. */
  TCP_ROTATED,
  /** Each packet beside a segment and a datagram of noise. */
  OTHER_TRAFFIC,
  IP_FRAGMENTS,
  NDNLP_FRAGMENTS,
  /** On two interfaces. */
  COPIES,
  /** Geneve in ERSPAN. */
  TUNNELS,
  /** Each frame with a retry. */
  WIFI,
  NFLOG,
  EXPORTED_PDUS,
  CARRIED,
  HEX_DUMP;

  private static final int PACKETS_PER_FILE = 1000;
  private static final int VIEW_LAG = 500;
  private static final byte[] PACKET = NdnSigner.digest().data("/bench/data", noise(1040));
  private static final byte[] NOISE = noise(1100);

  void write(Path folder, int packets) throws IOException {
    int perFile = this == TCP_ROTATED ? PACKETS_PER_FILE : packets;
    for (int first = 0; first < packets; first += perFile) {
      try (OutputStream out =
          new BufferedOutputStream(Files.newOutputStream(folder.resolve("trace" + first)))) {
        if (this == HEX_DUMP) {
          dump(out, packets);
          return;
        }
        Recording recording = new Recording(out, linkType(), this == COPIES ? 2 : 1, first);
        for (int i = first; i < Math.min(packets, first + perFile); i++) {
          send(recording, i);
        }
      }
    }
  }

  private int linkType() {
    return switch (this) {
      case WIFI -> 105;
      case NFLOG -> 239;
      case EXPORTED_PDUS -> 252;
      default -> 1;
    };
  }

  private void send(Recording out, int i) throws IOException {
    byte[] datagram = Recording.udp(6363, PACKET);
    byte[] frame = Recording.ip(Recording.UDP, 1, i, 0, datagram);
    switch (this) {
      case TCP, TCP_ROTATED -> out.frame(segment(i));
      case TCP_REORDERED -> out.frame(segment(i / 10 * 10 + 9 - i % 10));
      case TCP_LOSSY -> out.frame(i % 100 == 50 ? frame : segment(i));
      case TCP_TWO_VIEWS -> out.frame(segment(i)).frame(segment(Math.max(0, i - VIEW_LAG)));
      case TCP_LATE_STARTS ->
          out.frame(
              Recording.tcp(
                  i, 6363, 0, join(Arrays.copyOfRange(PACKET, 900, PACKET.length), PACKET)));
      case OTHER_TRAFFIC ->
          out.frame(frame)
              .frame(Recording.tcp(1, 8080, i * NOISE.length, NOISE))
              .frame(Recording.ip(Recording.UDP, 1, i, 0, Recording.udp(5004, NOISE)));
      case IP_FRAGMENTS ->
          out.frame(Recording.ip(Recording.UDP, i >> 16, i, 0x2000, Arrays.copyOf(datagram, 800)))
              .frame(
                  Recording.ip(
                      Recording.UDP,
                      i >> 16,
                      i,
                      100,
                      Arrays.copyOfRange(datagram, 800, datagram.length)));
      case NDNLP_FRAGMENTS -> out.frame(piece(i, 0, 0, 600)).frame(piece(i, 1, 600, PACKET.length));
      case COPIES -> out.frame(frame).frameOn(1, frame);
      case TUNNELS -> {
        byte[] geneve =
            Recording.ip(
                Recording.UDP, 1, i, 0, Recording.udp(6081, join(hex("0000655800000100"), frame)));
        out.frame(Recording.ip(Recording.GRE, 1, i, 0, join(hex("000088be"), geneve)));
      }
      case WIFI -> {
        byte[] rest =
            join(
                new byte[20],
                ByteBuffer.allocate(2).putShort(Short.reverseBytes((short) (i << 4))).array(),
                hex("aaaa030000000800"),
                withoutEthernet(frame));
        out.frame(join(hex("0800"), rest)).frame(join(hex("0808"), rest));
      }
      case NFLOG -> {
        byte[] packet = withoutEthernet(frame);
        out.frame(
            join(
                ByteBuffer.allocate(8)
                    .putInt(2 << 24)
                    .putShort((short) (4 + packet.length))
                    .putShort((short) 9)
                    .array(),
                packet));
      }
      case EXPORTED_PDUS -> out.frame(join(hex("000c00046e646e0000000000"), PACKET));
      case CARRIED ->
          out.frame(
              Recording.ip(
                  Recording.UDP,
                  1,
                  i,
                  0,
                  Recording.udp(6363, NdnSigner.digest().data("/carrier", PACKET))));
      case HEX_DUMP -> throw new IllegalStateException("a dump has no frames");
    }
  }

  /** Each segment holds the end of one packet and the start of the next. */
  private static byte[] segment(int i) {
    int cut = PACKET.length / 3;
    byte[] data = join(Arrays.copyOfRange(PACKET, cut, PACKET.length), Arrays.copyOf(PACKET, cut));
    return Recording.tcp(1, 6363, i * PACKET.length, data);
  }

  private static byte[] piece(int i, int index, int from, int to) {
    byte[] fields =
        new TlvWriter()
            .addNumber(Types.LP_SEQUENCE, 2L * i + index)
            .addNumber(Types.LP_FRAG_INDEX, index)
            .addNumber(Types.LP_FRAG_COUNT, 2)
            .add(Types.LP_FRAGMENT, Arrays.copyOfRange(PACKET, from, to))
            .toByteArray();
    return Recording.ip(
        Recording.UDP, 1, i, 0, Recording.udp(6363, TlvWriter.element(Types.LP_PACKET, fields)));
  }

  private static byte[] withoutEthernet(byte[] frame) {
    return Arrays.copyOfRange(frame, Recording.ETHERNET_BYTES, frame.length);
  }

  private static void dump(OutputStream out, int packets) throws IOException {
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < PACKET.length; at += 32) {
      text.append(HexFormat.of().toHexDigits(at))
          .append(": ")
          .append(HexFormat.of().formatHex(PACKET, at, Math.min(at + 32, PACKET.length)))
          .append('\n');
    }
    byte[] one = text.toString().getBytes(US_ASCII);
    for (int i = 0; i < packets; i++) {
      out.write(one);
    }
  }

  private static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }
}
