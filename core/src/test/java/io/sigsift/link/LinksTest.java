package io.sigsift.link;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.UDP;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.ethernet;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.ipv4;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static io.sigsift.Frames.udp;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Summary;
import io.sigsift.Tunnel;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinksTest {
  private static final byte[] DATA = ROOT.data("/a", new byte[1]);
  private static final byte[] FORGED = flip(ROOT.data("/forged", new byte[1]), -1);
  private static final byte[] IP = ipv4(UDP, udp(6363, FORGED));
  private static final byte[] SNAP = concat(hex("aaaa03 000000 8624"), FORGED);
  private static final byte[] TLS = hex("16 0301 0004 01000000 17 0303 0002 abcd");
  private static final byte[] QUIC = concat(hex("c3 00000001 08"), new byte[40]);

  private static Fixtures.Run read(int linkType, byte[]... frames) {
    return run(trustingRoot(), pcap(LITTLE_ENDIAN, false, linkType, 99_999, frames));
  }

  /** An 802.11 header with this frame control and sequence control, and what follows it. */
  private static byte[] wifi(String control, String sequence, byte[]... rest) {
    return concat(
        hex(control + "0000 020000000001 020000000002 020000000003" + sequence), concat(rest));
  }

  private static byte[] withFcs(byte[] frame) {
    CRC32 sum = new CRC32();
    sum.update(frame);
    return concat(
        frame, ByteBuffer.allocate(4).order(LITTLE_ENDIAN).putInt((int) sum.getValue()).array());
  }

  private static byte[] subframe(byte[] body) {
    return ByteBuffer.allocate((14 + body.length + 3) & ~3)
        .put(new byte[12])
        .putShort((short) body.length)
        .put(body)
        .array();
  }

  static Stream<Arguments> links() {
    String addresses =
        "0014 0004 0a000001 0015 0004 0a000002 0019 0004 00009c40 001a 0004 000018db";
    return Stream.of(
        Arguments.of("ndnSIM, twice", 9, concat(hex("0077 0077"), FORGED)),
        Arguments.of("ndnSIM on Ethernet", 1, ethernet(0x7777, concat(FORGED, new byte[4]))),
        Arguments.of("LLC", 1, ethernet(SNAP.length, SNAP)),
        Arguments.of("802.11", 105, withFcs(wifi("0800", "0000", SNAP))),
        Arguments.of("802.11 with all its fields", 105, wifi("8883", "0000", new byte[12], SNAP)),
        Arguments.of(
            "802.11s",
            105,
            wifi("8803", "0000", new byte[8], hex("011f00000000 020000000009"), SNAP)),
        Arguments.of(
            "radiotap with a timer, padding and a check sequence",
            127,
            concat(
                hex("0000 1900 03000080 00000000 00000000 0000000000000000 30"),
                wifi("8800", "0000", new byte[4], SNAP, hex("06020701")))),
        Arguments.of("a user link type", 162, FORGED),
        Arguments.of("a PDU by name", 252, concat(hex("000c 0004 6e646e00 0000 0000"), FORGED)),
        Arguments.of("a PDU by port", 252, concat(hex(addresses + "0000 0000"), FORGED)),
        Arguments.of(
            "a PDU of TCP", 252, concat(hex(addresses + "0018 0004 00000002 0000 0000"), FORGED)),
        Arguments.of("a PDU for IP", 252, concat(hex("000c 0002 6970 0000 0000"), IP)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("links")
  void findsTheForgeryOnEveryLink(String link, int linkType, byte[] frame) {
    Fixtures.Run run = read(linkType, frame);

    assertThat(run.verdicts()).containsExactly("/forged invalid");
    assertThat(run.summary().unchecked()).isEmpty();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("links")
  void aFrameCutBeforeItsPacketEndsNeverPasses(String link, int linkType, byte[] frame) {
    for (int kept = 1; kept < frame.length - 4; kept += kept < 100 ? 1 : 20) {
      Fixtures.Run run =
          run(
              trustingRoot().threads(1).cache(false),
              pcap(LITTLE_ENDIAN, false, linkType, kept, frame));
      assertThat(run.records().size() + run.summary().unchecked().size())
          .as("cut at %d", kept)
          .isPositive();
    }
  }

  @ParameterizedTest
  @EnumSource(Tunnel.class)
  void opensEveryTunnelAlsoInsideAnother(Tunnel tunnel) {
    Fixtures.Run run =
        read(
            1,
            tunnel.around(datagram(FORGED)),
            Tunnel.GENEVE.around(tunnel.around(ethernet(0x8624, DATA))),
            tunnel.around(datagram(2, 53, new byte[30])));

    assertThat(run.verdicts()).containsExactly("/forged invalid", "/a valid");
    assertThat(run.summary().unrelatedFrames()).isEqualTo(1);
    assertThat(run.summary().unchecked()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1701, 2152, 4789, 4790, 6081, 8472, 37008})
  void aTunnelsPortMayStillCarryPlainPackets(int port) {
    assertThat(read(1, datagram(2, port, DATA)).verdicts()).containsExactly("/a valid");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nflogFollowsItsFilesByteOrder(boolean big) {
    ByteOrder order = big ? BIG_ENDIAN : LITTLE_ENDIAN;
    ByteBuffer frame =
        ByteBuffer.allocate(24 + ((IP.length + 3) & ~3)).order(order).put(hex("02000005"));
    frame
        .putShort((short) 5)
        .putShort((short) 10)
        .putInt(0)
        .putShort((short) (4 + IP.length))
        .putShort((short) 9)
        .put(IP);
    frame.position(frame.capacity() - 8).putShort((short) 8).putShort((short) 11);

    assertThat(run(trustingRoot(), pcap(order, false, 239, 9999, frame.array())).verdicts())
        .containsExactly("/forged invalid");
  }

  @Test
  void anAggregateHoldsSeveralPacketsAndFragmentsOne() {
    byte[] aggregate =
        wifi(
            "8800",
            "0000",
            hex("8000"),
            subframe(SNAP),
            subframe(concat(hex("aaaa03 000000 0800"), IP)));
    byte[] head = wifi("0804", "1000", Arrays.copyOf(SNAP, 30));
    byte[] rest = wifi("0800", "1100", Arrays.copyOfRange(SNAP, 30, SNAP.length));

    assertThat(read(105, aggregate, head, rest).verdicts())
        .containsExactly("/forged invalid", "/forged invalid", "/forged invalid");
    assertThat(read(105, head).verdicts()).containsExactly("/forged incomplete");
  }

  @Test
  void onlyAnUnchangedRetryWithinASecondIsAResend() {
    byte[] first = withFcs(wifi("0800", "1000", SNAP));
    byte[] retry = withFcs(wifi("0808", "1000", SNAP));

    assertThat(read(105, first, retry, retry).records()).hasSize(1);
    assertThat(
            read(
                    105,
                    first,
                    first,
                    wifi("0808", "2000", SNAP),
                    wifi("0808", "1000", flip(SNAP, -2)))
                .records())
        .hasSize(4);
    assertThat(
            run(
                    trustingRoot(),
                    Frames.delayed(pcap(LITTLE_ENDIAN, false, 105, 9999, first, retry), 1, 1100))
                .records())
        .hasSize(2);
  }

  @Test
  void paddingHoldsNoPacketAndIsShort() {
    byte[] noise = new byte[200];
    new Random(1).nextBytes(noise);

    assertThat(read(1, ethernet(0x8624, concat(DATA, new byte[300], hex("06010203")))).outcomes())
        .containsExactly("valid");
    assertThat(
            read(
                    1,
                    ethernet(0x8624, concat(DATA, hex("ff"), FORGED)),
                    ethernet(0x8624, concat(DATA, noise)))
                .outcomes())
        .containsExactly("valid", "malformed not-a-packet", "valid", "malformed not-a-packet");
  }

  @Test
  void noLengthFieldSwallowsAPacketInSilence() {
    byte[] behindIp = concat(datagram(2, 123, new byte[48]), FORGED);
    byte[] behindUdp = ethernet(0x0800, ipv4(UDP, concat(udp(6363, DATA), FORGED)));

    for (byte[] frame : new byte[][] {behindIp, behindUdp}) {
      assertThat(read(1, datagram(DATA), frame).summary().unchecked())
          .singleElement()
          .asString()
          .contains("past the length");
    }
  }

  @Test
  void withoutAnIpLengthTheFramesOwnCounts() {
    byte[] frame = segment(6363, 0, Frames.SYN, concat(DATA, FORGED));
    frame[16] = 0;
    frame[17] = 0;

    assertThat(read(1, frame).verdicts()).containsExactly("/a valid", "/forged invalid");
    assertThat(
            run(trustingRoot(), pcap(LITTLE_ENDIAN, false, 1, 54 + DATA.length, frame)).outcomes())
        .containsExactly("valid", "incomplete snap-length");
  }

  @Test
  void encryptionOnOurOwnPortsIsUncheckedAndNoRecord() {
    byte[] shortHeader = concat(hex("64"), bytes("x".repeat(40)));
    Fixtures.Run run =
        read(
            1,
            segment(9696, 0, Frames.SYN, TLS),
            segment(6363, 0, 0, concat(hex("aabbcc"), TLS)),
            datagram(QUIC),
            datagram(shortHeader));

    assertThat(run.records()).isEmpty();
    assertThat(run.summary().unchecked())
        .hasSize(2)
        .anyMatch(line -> line.startsWith("2 frames: TLS"))
        .anyMatch(line -> line.startsWith("2 frames: QUIC"));
  }

  @Test
  void aPacketInTheClearDoesNotExcuseTheTlsBeforeIt() {
    assertThat(read(1, segment(6363, 0, Frames.SYN, concat(TLS, DATA))).summary().passed())
        .isFalse();
  }

  @Test
  void elsewhereWhatCannotBeOpenedIsANote() {
    Summary summary =
        read(
                1,
                datagram(DATA),
                segment(443, 0, Frames.SYN, TLS),
                datagram(2, 6367, QUIC),
                datagram(2, 5555, concat(hex("aabbccdd"), FORGED)),
                ethernet(0x1234, FORGED),
                datagram(2, 53, new byte[20]))
            .summary();

    assertThat(summary.passed()).isTrue();
    assertThat(summary.unrelatedFrames()).isEqualTo(5);
    assertThat(summary.notes()).hasSize(2);
    assertThat(summary.notes().get(0))
        .contains("encapsulation", "1 UDP port 5555", "1 ethertype 0x1234");
    assertThat(summary.notes().get(1))
        .contains("encrypted", "1 TLS on TCP port 443", "1 QUIC on UDP port 6367");
  }

  @Test
  void aUserLinkTypeWithSomethingElseIsUnchecked() {
    assertThat(
            read(147, DATA, bytes("header"), concat(bytes("header"), FORGED)).summary().unchecked())
        .singleElement()
        .asString()
        .startsWith("2 frames");
  }

  @Test
  void theStartOfALargePacketIsEnoughForANote() {
    byte[] start = Arrays.copyOf(ROOT.data("/large", new byte[3000]), 1400);

    assertThat(read(1, datagram(2, 5555, concat(hex("aabbccdd"), start))).summary().notes())
        .hasSize(1);
  }

  @Test
  void wrongLengthsInAnAggregateAreUnchecked() {
    byte[] other = subframe(concat(hex("aaaa03 000000 0806"), bytes("x".repeat(28))));
    for (int length : new int[] {20, 2000}) {
      byte[] wrong = ByteBuffer.wrap(other.clone()).putShort(12, (short) length).array();
      byte[] aggregate =
          wifi(
              "8800",
              "0000",
              hex("8000"),
              subframe(concat(hex("aaaa03 000000 8624"), DATA)),
              wrong,
              subframe(SNAP));

      assertThat(read(105, aggregate).summary().unchecked())
          .anyMatch(line -> line.contains("aggregate"));
    }
  }

  @Test
  void aTunnelsHeaderDoesNotMakeOurOwnPortUnrelated() {
    byte[] frame =
        datagram(2, 4789, concat(hex("08000000 00000100"), ethernet(0x1234, new byte[40])));
    ByteBuffer.wrap(frame).putShort(34, (short) 6363);

    assertThat(read(1, frame).outcomes()).containsExactly("malformed not-a-packet");
  }

  @Test
  void whatAProgramWroteOutHasNoPadding() {
    assertThat(read(147, concat(DATA, hex("abcd"))).outcomes())
        .containsExactly("valid", "malformed not-a-packet");
  }

  @Test
  void aFrameThatTheMirrorPortCutIsIncomplete() {
    byte[] cut = Arrays.copyOf(ethernet(0x8624, DATA), 60);

    assertThat(
            read(
                    1,
                    ethernet(
                        0x0800,
                        ipv4(47, concat(hex("1000 88be 00000001 1001 0401 00000000"), cut))))
                .outcomes())
        .containsExactly("incomplete snap-length");
  }
}
