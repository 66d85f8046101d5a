package io.sigsift.capture;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.UDP;
import static io.sigsift.Frames.block;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.description;
import static io.sigsift.Frames.enhanced;
import static io.sigsift.Frames.ethernet;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.ipv4;
import static io.sigsift.Frames.ipv6;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.section;
import static io.sigsift.Frames.udp;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Result;
import io.sigsift.sign.InterestFields;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaptureTest {
  private static final byte[] DATA = ROOT.data("/org/a", new byte[] {1});
  private static final byte[] IP = ipv4(UDP, udp(6363, DATA));

  static Stream<Arguments> links() {
    return Stream.of(
        Arguments.of("NDN on Ethernet, padded", 1, ethernet(0x8624, concat(DATA, new byte[9]))),
        Arguments.of("frame check sequence", 1, concat(ethernet(0x8624, DATA), hex("06020701"))),
        Arguments.of("stacked VLANs", 1, ethernet(0x88a8, concat(hex("0001 8100 0002 0800"), IP))),
        Arguments.of(
            "IPv6 with options",
            1,
            ethernet(
                0x86dd,
                ipv6(0, concat(hex("3c00 0104 00000000 1100 0104 00000000"), udp(6363, DATA))))),
        Arguments.of("another port", 1, datagram(2, 1234, DATA)),
        Arguments.of(
            "VXLAN",
            1,
            datagram(2, 4789, concat(hex("08000000 00000100"), ethernet(0x8624, DATA)))),
        Arguments.of("GRE", 1, ethernet(0x0800, ipv4(47, concat(hex("2000 0800 00000001"), IP)))),
        Arguments.of("MPLS", 1, ethernet(0x8847, concat(hex("00001040 00002140"), IP))),
        Arguments.of("SLL", 113, concat(hex("0000 0001 0006 0200000000010000 0800"), IP)),
        Arguments.of(
            "SLL2", 276, concat(hex("8624 0000 00000002 0001 00 06 0200000000010000"), DATA)),
        Arguments.of("loopback", 0, concat(hex("02000000"), IP)),
        Arguments.of("raw IP", 101, ipv6(UDP, udp(6363, DATA))),
        Arguments.of("ndnSIM", 9, concat(hex("0077"), DATA)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("links")
  void findsThePacketOnEveryLink(String link, int linkType, byte[] frame) {
    Fixtures.Run run = run(trustingRoot(), pcap(LITTLE_ENDIAN, false, linkType, 9999, frame));

    assertThat(run.outcomes()).containsExactly("valid");
    assertThat(run.summary().passed()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"true,true", "true,false", "false,true", "false,false"})
  void readsBothByteOrdersAndResolutions(boolean big, boolean nanos) {
    Result record =
        run(trustingRoot(), pcap(big ? BIG_ENDIAN : LITTLE_ENDIAN, nanos, 1, 9999, datagram(DATA)))
            .records()
            .get(0);

    assertThat(record.time()).contains(NOW.plusNanos(nanos ? 1 : 1000));
    assertThat(record.source()).contains("10.0.0.1:40000");
    assertThat(record.destination()).contains("10.0.0.2:6363");
  }

  @Test
  void eachPcapngSectionAndInterfaceHasItsOwnLinkAndClock() {
    byte[] simple =
        block(BIG_ENDIAN, 3, concat(ByteBuffer.allocate(4).putInt(IP.length).array(), IP));
    Fixtures.Run run =
        run(
            trustingRoot(),
            section(LITTLE_ENDIAN),
            description(LITTLE_ENDIAN, 1, 3),
            description(LITTLE_ENDIAN, 101, 0x82),
            enhanced(LITTLE_ENDIAN, 0, 1500, datagram(DATA)),
            block(LITTLE_ENDIAN, 0x777, new byte[5]),
            enhanced(LITTLE_ENDIAN, 1, 9, IP),
            section(BIG_ENDIAN),
            description(BIG_ENDIAN, 101, 9),
            enhanced(BIG_ENDIAN, 1, 0, IP),
            simple);

    assertThat(run.records()).extracting(Result::frame).containsExactly(1L, 2L, 4L);
    assertThat(run.records())
        .extracting(record -> record.time().map(Instant::toEpochMilli).orElse(-1L))
        .containsExactly(1500L, 2250L, -1L);
    assertThat(run.summary().unchecked())
        .containsExactly("1 frame: its pcapng interface is not described");
  }

  @Test
  void nothingIsUnrelatedOnOurOwnPort() {
    Fixtures.Run run =
        run(
            trustingRoot(),
            pcap(
                datagram(2, 53, hex("0603010203")),
                datagram(bytes("junk")),
                datagram(concat(DATA, DATA, bytes("junk")))));

    assertThat(run.outcomes())
        .containsExactly("malformed not-a-packet", "valid", "valid", "malformed not-a-packet");
    assertThat(run.summary().unrelatedFrames()).isEqualTo(1);
  }

  @Test
  void aSnappedPacketKeepsItsName() {
    Fixtures.Run run =
        run(
            trustingRoot(),
            pcap(LITTLE_ENDIAN, false, 1, 80, datagram(DATA), datagram(2, 1234, DATA)));

    assertThat(run.outcomes()).containsExactly("incomplete snap-length", "incomplete snap-length");
    assertThat(run.records()).allSatisfy(record -> assertThat(record.name()).contains("/org/a"));
  }

  @Test
  void anUnknownLinkTypeOrFileFailsTheRun() {
    Fixtures.Run run =
        run(
            trustingRoot(),
            List.of(
                file(pcap(LITTLE_ENDIAN, false, 189, 9999, DATA)),
                file(bytes("hello")),
                file(DATA)));

    assertThat(run.outcomes()).containsExactly("valid");
    assertThat(run.summary().unchecked())
        .containsExactly("1 frame: link type 189 is not supported");
    assertThat(run.summary().errors()).singleElement().asString().contains("not a capture");
    assertThat(run.summary().passed()).isFalse();
  }

  @Test
  void aPacketToTheVxlanPortIsNotTakenForATunnel() {
    // An LpPacket's first byte lacks the flag of a VXLAN header, but an over-long type has it.
    byte[] packet = ROOT.data("/a", new byte[20]);
    byte[] overLong = concat(hex("fd00"), packet);

    assertThat(
            run(trustingRoot(), pcap(datagram(2, 4789, packet), datagram(2, 4789, overLong)))
                .outcomes())
        .containsExactly("valid", "valid");
  }

  @Test
  void thePaddingOfACookedAddressMakesNoNewReceiver() {
    byte[] interest = ROOT.interest("/a", new byte[1], InterestFields.none().withSequenceNumber(1));
    Function<String, byte[]> padded =
        padding -> concat(hex("0004 0001 0006 020000000001" + padding + "8624"), interest);

    assertThat(
            run(
                    trustingRoot(),
                    pcap(
                        ByteOrder.BIG_ENDIAN,
                        false,
                        113,
                        9000,
                        padded.apply("0000"),
                        padded.apply("beef")))
                .outcomes())
        .containsExactly("valid", "replayed stale-sequence-number");
  }

  @ParameterizedTest
  @CsvSource({"false,4", "false,8", "true,8", "true,12"})
  void findsTheSizeOfRecordHeadersByTrial(boolean modified, int more) {
    byte[] frame = datagram(DATA);
    for (byte[][] frames :
        new byte[][][] {{frame}, {frame, frame}, {frame, frame, frame, frame, frame}}) {
      byte[] file = Frames.withLongerRecordHeaders(more, frames);
      System.arraycopy(hex(modified ? "34cdb2a1" : "d4c3b2a1"), 0, file, 0, 4);
      Fixtures.Run run = run(trustingRoot(), file);

      assertThat(run.outcomes()).hasSize(frames.length).containsOnly("valid");
      assertThat(run.summary().passed()).isTrue();
    }
  }

  @Test
  void strayBytesAfterALoneFrameAreNoLongerHeader() {
    Fixtures.Run run = run(trustingRoot(), pcap(datagram(DATA)), new byte[4]);

    assertThat(run.outcomes()).containsExactly("valid");
    assertThat(run.summary().unchecked()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"0,false", "0,true", "9999,true"})
  void aRecordThatCoversLaterOnesFailsTheRun(int beyond, boolean originalToo) {
    byte[] other = datagram(2, 123, new byte[48]);
    byte[] forged = datagram(flip(DATA, -1));
    byte[] file = pcap(datagram(DATA), other, forged);
    int record = pcap(datagram(DATA)).length;
    int length = other.length + 16 + forged.length + beyond;
    ByteBuffer.wrap(file)
        .order(LITTLE_ENDIAN)
        .putInt(record + 8, length)
        .putInt(record + 12, originalToo ? length : other.length);
    Fixtures.Run run = run(trustingRoot(), file);

    assertThat(run.outcomes()).containsExactly("valid");
    assertThat(run.summary().unchecked()).isNotEmpty();
  }

  @Test
  void capturesJoinedWithCatAreNotReadInSilence() {
    assertThat(
            run(trustingRoot(), pcap(datagram(DATA)), pcap(datagram(DATA))).summary().unchecked())
        .singleElement()
        .asString()
        .contains("mergecap");
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 7, 0xbad})
  void aFrameInABlockOfTheWrongTypeIsUnchecked(int type) {
    byte[] frame = enhanced(LITTLE_ENDIAN, 0, 0, datagram(DATA));
    byte[] hidden = ByteBuffer.wrap(frame.clone()).order(LITTLE_ENDIAN).putInt(0, type).array();

    assertThat(
            run(
                    trustingRoot(),
                    section(LITTLE_ENDIAN),
                    description(LITTLE_ENDIAN, 1, 6),
                    frame,
                    hidden)
                .summary()
                .unchecked())
        .anyMatch(line -> line.contains("holds a packet"))
        .anyMatch(line -> line.contains("shape of a frame"));
  }

  @Test
  void noFrameIsCutAtMoreThanTheSnapLength() {
    byte[] file =
        pcap(LITTLE_ENDIAN, false, 1, 300, datagram(DATA), datagram(2, 53, new byte[900]));
    assertThat(run(trustingRoot(), file).summary().passed()).isTrue();

    ByteBuffer.wrap(file).order(LITTLE_ENDIAN).putInt(16, 200);

    assertThat(run(trustingRoot(), file).summary().unchecked())
        .singleElement()
        .asString()
        .contains("impossible length");
  }
}
