package io.sigsift.transport;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.SYN;
import static io.sigsift.Frames.acknowledgement;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.delayed;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Result;
import io.sigsift.sign.InterestFields;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** One connection or datagram, seen from several places. */
class ViewsTest {
  private static final int RESET = 4;
  private static final byte[] A = ROOT.data("/a", new byte[300]);
  private static final byte[] FORGED = flip(ROOT.data("/forged", new byte[300]), -1);
  private static final byte[] OPEN = segment(6363, -1, SYN, new byte[0]);

  private static byte[] command(int number) {
    return ROOT.interest("/do", new byte[1], InterestFields.none().withSequenceNumber(number));
  }

  private static byte[] tagged(int vlan, byte[] frame) {
    return concat(
        Arrays.copyOf(frame, 12),
        hex("8100 000" + vlan),
        Arrays.copyOfRange(frame, 12, frame.length));
  }

  /** Frames on the interface and at the millisecond that stand before each. */
  private static List<String> onInterfaces(int linkType, Object... triples) {
    List<byte[]> blocks = new ArrayList<>(List.of(Frames.section(LITTLE_ENDIAN)));
    for (int i = 0, described = 0; i < triples.length; i += 3) {
      // As some programs do, each interface is described only when it is first used.
      for (; described <= (int) triples[i]; described++) {
        blocks.add(Frames.description(LITTLE_ENDIAN, linkType, 3));
      }
      blocks.add(
          Frames.enhanced(
              LITTLE_ENDIAN, (int) triples[i], (int) triples[i + 1], (byte[]) triples[i + 2]));
    }
    return run(trustingRoot(), blocks.toArray(byte[][]::new)).records().stream()
        .map(record -> record.verdict().code())
        .toList();
  }

  @Test
  void aGapThatALaterFrameFillsIsNoGapHoweverLateAndThoughAcknowledged() {
    byte[] capture =
        pcap(
            OPEN,
            segment(6363, FORGED.length, 0, A),
            acknowledgement(6363, FORGED.length + A.length),
            datagram(A),
            segment(6363, 0, 0, FORGED));
    Fixtures.Run run = run(trustingRoot(), delayed(capture, 3, 3_600_000));

    assertThat(run.verdicts()).containsExactly("/a valid", "/forged invalid", "/a valid");
    assertThat(run.summary().unchecked()).isEmpty();
  }

  @Test
  void whatWaitsBehindAGapKeepsItsPlaceAmongOtherFrames() {
    byte[] second = segment(6363, A.length, 0, command(1));

    assertThat(run(trustingRoot(), pcap(OPEN, second, datagram(command(2)))).outcomes())
        .containsExactly("incomplete lost-segment", "valid", "valid");
  }

  @Test
  void aCopyIsComparedAMebibyteBack() {
    byte[] large = ROOT.data("/large", new byte[60_000]);
    List<byte[]> frames = new ArrayList<>(List.of(OPEN));
    for (int i = 0; i < 18; i++) {
      frames.add(segment(6363, i * large.length, 0, large));
      frames.add(acknowledgement(6363, (i + 1) * large.length));
    }
    frames.add(segment(6363, large.length, 0, large));
    frames.add(segment(6363, 0, 0, flip(large, 99)));
    Fixtures.Run run = run(trustingRoot(), pcap(frames));

    assertThat(run.outcomes()).hasSize(19).endsWith("valid", "malformed conflicting-overlap");
    assertThat(run.summary().unchecked()).isEmpty();
  }

  @Test
  void aViewWithTheWholeSegmentMakesUpForASnappedOne() {
    byte[] whole = segment(6363, 0, 0, A);
    byte[] snapped = Frames.pcap(LITTLE_ENDIAN, false, 1, 100, OPEN, whole);

    assertThat(
            run(trustingRoot(), snapped, Arrays.copyOfRange(pcap(whole), 24, 40 + whole.length))
                .outcomes())
        .containsExactly("valid");
  }

  @Test
  void aVlanMayDifferBetweenViewsButTenantsStayApart() {
    byte[] data = segment(6363, 0, 0, A);

    assertThat(run(trustingRoot(), pcap(OPEN, tagged(1, OPEN), data, tagged(1, data))).outcomes())
        .containsExactly("valid");
    assertThat(
            run(
                    trustingRoot(),
                    pcap(
                        tagged(1, OPEN),
                        tagged(2, OPEN),
                        tagged(1, data),
                        tagged(2, segment(6363, 0, 0, FORGED))))
                .verdicts())
        .containsExactly("/a valid", "/forged invalid");
  }

  @Test
  void thePayloadOfAResetIsRead() {
    assertThat(
            run(
                    trustingRoot(),
                    pcap(OPEN, segment(6363, 0, 0, A), segment(6363, A.length, RESET, FORGED)))
                .verdicts())
        .containsExactly("/a valid", "/forged invalid");
    assertThat(run(trustingRoot(), pcap(segment(6363, 5, RESET, hex("abcdef")))).summary().passed())
        .isFalse();
  }

  @Test
  void onAnotherPortAGapBeforeTheFirstPacketHasItsRecord() {
    assertThat(
            run(trustingRoot(), pcap(segment(7000, -1, SYN, new byte[0]), segment(7000, 99, 0, A)))
                .outcomes())
        .containsExactly("incomplete lost-segment", "valid");
  }

  @Test
  void onAnotherPortADifferingCopyOfOtherTrafficIsSearchedToo() {
    byte[] capture =
        pcap(
            segment(7000, -1, SYN, new byte[0]),
            segment(7000, 0, 0, new byte[FORGED.length]),
            segment(7000, 0, 0, FORGED));

    assertThat(run(trustingRoot(), capture).verdicts()).contains("/forged invalid");
  }

  @Test
  void aCopyFromAnotherInterfaceHasTheVerdictOfTheFirst() {
    byte[] frame = datagram(command(1));

    assertThat(onInterfaces(1, 0, 100, frame, 1, 60, tagged(1, frame), 2, 150, frame))
        .containsExactly("valid", "valid", "valid");
    assertThat(onInterfaces(1, 0, 0, frame, 0, 1, frame, 1, 51, frame, 2, 52, frame))
        .containsExactly("valid", "replayed", "replayed", "replayed");
    assertThat(onInterfaces(1, 0, 0, frame, 1, 1, flip(frame, 19)))
        .as("another identification")
        .containsExactly("valid", "replayed");
  }

  @Test
  void withoutAddressesTheInterfaceIsTheReceiver() {
    byte[] frame = concat(hex("0077"), command(1));
    byte[] trace = Frames.pcap(LITTLE_ENDIAN, false, 9, 9999, frame, concat(hex("0077"), A));

    assertThat(onInterfaces(9, 0, 0, frame, 1, 500, frame, 1, 600, frame))
        .containsExactly("valid", "valid", "replayed");
    assertThat(
            run(
                    trustingRoot(),
                    List.of(
                        Fixtures.file(trace),
                        Fixtures.file(trace),
                        Fixtures.file(delayed(trace, 0, 99_000))))
                .records())
        .as("files that overlap in time are of two interfaces")
        .extracting(Result::verdict)
        .extracting(verdict -> verdict.code())
        .containsExactly("valid", "valid", "valid", "valid", "replayed", "valid");
  }

  @Test
  void bothDirectionsAreOneConnectionWhicheverShowsFirst() {
    byte[] stripped =
        TlvWriter.element(Types.DATA, TlvWriter.element(Types.NAME, Name.parse("/s").encoded()));
    byte[] answer =
        Frames.ethernet(
            0x0800,
            Frames.ipv4(
                Frames.TCP,
                2,
                1,
                0,
                0,
                Frames.tcp(7000, 40_000, 0, 0, SYN | Frames.ACK, stripped)));

    assertThat(run(trustingRoot(), pcap(tagged(1, answer), segment(7000, -1, SYN, A))).verdicts())
        .containsExactlyInAnyOrder("/s malformed", "/a valid");
  }

  @Test
  void aHeaderThatComesAfterItsPacketDoesNotDoubleIt() {
    byte[] wrapped =
        TlvWriter.element(Types.LP_PACKET, TlvWriter.element(Types.LP_FRAGMENT, command(1)));

    assertThat(
            run(
                    trustingRoot(),
                    pcap(
                        segment(6363, 1, 0, Arrays.copyOfRange(wrapped, 1, wrapped.length)),
                        segment(6363, 0, 0, Arrays.copyOf(wrapped, 1))))
                .outcomes())
        .containsExactly("valid");
  }

  @Test
  void keepAlivesAreNoData() {
    byte[] zero = new byte[1];
    byte[] afterA = segment(6363, A.length - 1, 0, zero);
    byte[] afterBoth = segment(6363, 2 * A.length - 1, 0, zero);
    byte[] first = segment(6363, 0, 0, A);
    byte[] second = segment(6363, A.length, 0, A);

    assertThat(run(trustingRoot(), pcap(afterA, first, second)).outcomes())
        .as("before the data")
        .containsExactly("valid", "valid");
    assertThat(run(trustingRoot(), pcap(OPEN, first, afterA, second, afterBoth, afterA)).outcomes())
        .as("in a lagging view")
        .containsExactly("valid", "valid");
    assertThat(
            run(
                    trustingRoot(),
                    pcap(OPEN, segment(6363, 0, Frames.FIN, A), segment(6363, A.length, 0, zero)))
                .outcomes())
        .as("after a FIN")
        .containsExactly("valid");
  }
}
