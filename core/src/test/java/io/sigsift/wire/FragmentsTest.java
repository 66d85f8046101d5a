package io.sigsift.wire;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.fragments;
import static io.sigsift.Frames.linkFragments;
import static io.sigsift.Frames.pcap;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FragmentsTest {
  private static final byte[] DATA = ROOT.data("/a", new byte[2000]);

  /** The frames of {@link #DATA} in three fragments. */
  private static List<byte[]> pieces(String layer, int id) {
    return layer.equals("NDNLP")
        ? linkFragments(3L * id - 1, 100L * id, 3, DATA).stream().map(Frames::datagram).toList()
        : fragments(layer.equals("IPv6"), id, 800, DATA);
  }

  /**
   * The outcomes after one whole packet, so that no loss can be put down to the capture's start.
   */
  private static List<String> outcomes(String layer, byte[]... frames) {
    List<String> all =
        run(
                trustingRoot(),
                pcap(Stream.concat(pieces(layer, 9).stream(), Stream.of(frames)).toList()))
            .outcomes();
    return all.subList(1, all.size());
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6", "NDNLP"})
  void joinsFragmentsInAnyOrderAndWithCopies(String layer) {
    List<byte[]> a = pieces(layer, 0);
    List<byte[]> b = pieces(layer, 1);

    assertThat(
            outcomes(
                layer, a.get(2), b.get(1), a.get(0), a.get(0), b.get(2), a.get(1), a.get(1),
                b.get(0)))
        .containsExactly("valid", "valid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6", "NDNLP"})
  void aLostOrContradictedFragmentIsOneRecord(String layer) {
    List<byte[]> a = pieces(layer, 0);

    assertThat(outcomes(layer, a.get(0), a.get(2))).containsExactly("incomplete lost-fragment");
    assertThat(outcomes(layer, a.get(1), a.get(2))).containsExactly("incomplete lost-fragment");
    assertThat(outcomes(layer, a.get(0), a.get(1), flip(a.get(1), -1), a.get(2)))
        .containsExactly("malformed conflicting-overlap");
    assertThat(
            run(
                    trustingRoot(),
                    pcap(ByteOrder.LITTLE_ENDIAN, false, 1, 200, a.toArray(byte[][]::new)))
                .outcomes())
        .containsExactly("incomplete snap-length");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6", "NDNLP"})
  void theTailOfAPacketFromBeforeTheCaptureIsNoRecord(String layer) {
    Fixtures.Run run =
        run(
            trustingRoot(),
            pcap(
                Stream.concat(pieces(layer, 0).stream().skip(1), pieces(layer, 1).stream())
                    .toList()));

    assertThat(run.outcomes()).containsExactly("valid");
    assertThat(run.summary().passed()).isTrue();
  }

  @Test
  void aResendIsNoRecordUnlessItsBytesDiffer() {
    byte[] original = datagram(linkFragments(1, 1, 1, DATA).get(0));

    assertThat(
            outcomes(
                "NDNLP",
                original,
                datagram(linkFragments(1, 2, 1, DATA).get(0)),
                datagram(linkFragments(1, 3, 1, flip(DATA, -1)).get(0))))
        .containsExactly("valid", "invalid bad-signature");
  }

  @Test
  void linksAreKeptApart() {
    List<byte[]> good = linkFragments(0, 0, 2, DATA);
    List<byte[]> bad = linkFragments(0, 0, 2, flip(DATA, -1));

    assertThat(
            outcomes(
                "NDNLP",
                datagram(2, 6363, good.get(0)),
                datagram(3, 6363, bad.get(1)),
                datagram(2, 6363, good.get(1)),
                datagram(3, 6363, bad.get(0))))
        .containsExactly("valid", "invalid bad-signature");
  }

  @Test
  void fragmentsThatDisagreeOnThePortsAreMalformed() {
    List<byte[]> a = pieces("IPv4", 0);

    assertThat(outcomes("IPv4", flip(a.get(0), 36), a.get(0), a.get(1), a.get(2)))
        .containsExactly("malformed conflicting-overlap");
  }

  @Test
  void aReusedNumberMayComeWithTheSameFirstFragment() {
    List<byte[]> a = pieces("NDNLP", 9);

    assertThat(outcomes("NDNLP", a.get(0), a.get(1), flip(a.get(2), -1)))
        .containsExactly("invalid bad-signature");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6"})
  void aReusedIdentifierMayComeWithTheSameFirstFragment(String layer) {
    List<byte[]> a = pieces(layer, 9);

    assertThat(outcomes(layer, a.get(0), a.get(1), flip(a.get(2), -1)))
        .containsExactly("invalid bad-signature");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6", "NDNLP"})
  void aNumberUsedAgainAfterALossDoesNotJoinTheOldFragments(String layer) {
    byte[] other = ROOT.data("/b", Fixtures.bytes("x".repeat(2000)));
    List<byte[]> again =
        layer.equals("NDNLP")
            ? linkFragments(-1, 7, 3, other).stream().map(Frames::datagram).toList()
            : fragments(layer.equals("IPv6"), 0, 800, other);
    for (int lost = 0; lost < 3; lost++) {
      List<byte[]> frames = new ArrayList<>(pieces(layer, 9));
      frames.addAll(pieces(layer, 0));
      frames.remove(3 + lost);
      frames.addAll(again);

      assertThat(run(trustingRoot(), Frames.delayed(pcap(frames), 5, 5000)).outcomes())
          .containsExactly("valid", "incomplete lost-fragment", "valid");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "IPv6", "NDNLP"})
  void aFragmentThatComesSecondsLateStillJoinsAndKeepsItsPlace(String layer) {
    List<byte[]> a = pieces(layer, 0);
    byte[] capture = pcap(a.get(1), a.get(2), a.get(0), datagram(flip(DATA, -1)));

    assertThat(run(trustingRoot(), Frames.delayed(capture, 2, 5000)).outcomes())
        .containsExactly("valid", "invalid bad-signature");
  }

  @ParameterizedTest
  @ValueSource(strings = {"IPv4", "NDNLP"})
  void fragmentsWithAWholePacketInThemAreNoTail(String layer) {
    byte[] carrier = ROOT.data("/c", Fixtures.concat(DATA, flip(ROOT.data("/b", new byte[1]), -1)));
    List<byte[]> all =
        layer.equals("NDNLP")
            ? linkFragments(0, 0, 2, carrier).stream().map(Frames::datagram).toList()
            : fragments(false, 0, 1200, carrier);

    assertThat(run(trustingRoot(), pcap(all.get(1), datagram(DATA))).summary().passed()).isFalse();
  }

  @Test
  void anyNumberOfDatagramsMayBeGivenUpAtOnce() {
    List<byte[]> firsts =
        Stream.iterate(0, id -> id + 1).limit(50).map(id -> pieces("IPv4", id).get(0)).toList();

    assertThat(run(trustingRoot(), pcap(firsts)).outcomes())
        .hasSize(50)
        .containsOnly("incomplete lost-fragment");
  }
}
