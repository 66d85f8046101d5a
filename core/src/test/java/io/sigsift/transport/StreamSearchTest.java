package io.sigsift.transport;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.SYN;
import static io.sigsift.Frames.hex;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static io.sigsift.Frames.webSocket;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.wire.Name;
import io.sigsift.wire.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding the packets of a stream that starts anywhere, or that holds foreign bytes. */
class StreamSearchTest {
  private static final byte[] A = ROOT.data("/a", new byte[30]);
  private static final byte[] B = ROOT.data("/b", new byte[30]);
  private static final byte[] FORGED = flip(ROOT.data("/forged", new byte[30]), -1);
  private static final byte[] NAME = element(Types.NAME, Name.parse("/x/y").encoded());
  private static final byte[] STRIPPED =
      element(Types.DATA, NAME, element(Types.CONTENT, bytes("x")));
  private static final byte[] TAIL = Arrays.copyOfRange(A, 20, A.length);

  /** The records of a stream, which must be the same in segments of any size. */
  private static List<String> verdicts(int port, boolean fromSyn, byte[]... parts) {
    byte[] stream = concat(parts);
    List<String> first = null;
    for (int size : new int[] {60_000, 1, 7, 100}) {
      List<byte[]> frames =
          new ArrayList<>(fromSyn ? List.of(segment(port, -1, SYN, new byte[0])) : List.of());
      for (int at = 0; at < stream.length; at += size) {
        frames.add(
            segment(
                port, at, 0, Arrays.copyOfRange(stream, at, Math.min(stream.length, at + size))));
      }
      List<String> found = run(trustingRoot(), pcap(frames)).verdicts();
      first = first == null ? found : first;
      assertThat(found).as("in segments of %d", size).isEqualTo(first);
    }
    return first;
  }

  /** The start of a plain Interest whose last element covers this many bytes after it. */
  private static byte[] falseStart(int covered) {
    byte[] whole =
        element(
            Types.INTEREST,
            NAME,
            element(Types.NONCE, new byte[4]),
            element(200, new byte[covered]));
    return Arrays.copyOf(whole, whole.length - covered);
  }

  @Test
  void aChanceStartInsideTheLastPacketIsNoPacketThatWasCutShort() {
    byte[] last = ROOT.data("/last", concat(new byte[1], falseStart(200)));

    assertThat(verdicts(6363, false, TAIL, last)).containsExactly("/last valid");
  }

  @Test
  void aTailHoldsNoWholePacketOfAnyKind() {
    byte[] large = flip(ROOT.data("/large", new byte[80_000]), -1);

    assertThat(verdicts(6363, false, TAIL, STRIPPED, B))
        .containsExactly("/x/y malformed", "/b valid");
    assertThat(verdicts(6363, false, TAIL, large, B)).containsExactly("/large invalid", "/b valid");
    assertThat(verdicts(6363, false, TAIL, ROOT.data("/v=1", new byte[1])))
        .containsExactly("/v=1 valid");
  }

  @Test
  void aBrokenFirstPacketIsKnownByTheOneThatStartsAtItsEnd() {
    byte[] overrun = element(Types.DATA, NAME, hex("157f00"));
    byte[] nameless = element(Types.DATA, element(Types.CONTENT, new byte[20]));

    assertThat(verdicts(6363, false, TAIL, overrun, B))
        .containsExactly("/x/y malformed", "/b valid");
    assertThat(verdicts(6363, false, nameless, B)).containsExactly("? malformed", "/b valid");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 9, 5000})
  void aFalseStartHidesNothingWhereverItEnds(int beyond) {
    assertThat(
            verdicts(
                6363, false, TAIL, falseStart(A.length + FORGED.length + beyond), A, FORGED, B))
        .containsExactly("/a valid", "/forged invalid", "/b valid");
  }

  @Test
  void aSecondFalseStartHidesNothingEither() {
    assertThat(verdicts(6363, false, TAIL, falseStart(0), falseStart(FORGED.length), FORGED, B))
        .endsWith("/forged invalid", "/b valid");
  }

  @Test
  void dataThatATailCarriesIsJudgedAndTheRestIsStillATail() {
    byte[] carrier = ROOT.data("/carrier", concat(A, FORGED));

    assertThat(verdicts(6363, false, Arrays.copyOfRange(carrier, 30, carrier.length), B))
        .containsExactly("/forged invalid", "/b valid");
  }

  @Test
  void bytesThatLookLikeAWebSocketHeaderDoNotDoubleThePacketAfterThem() {
    byte[] small = element(Types.INTEREST, NAME, element(Types.NONCE, new byte[4]));
    byte[] unlucky =
        element(
            Types.INTEREST,
            NAME,
            element(Types.NONCE, new byte[] {1, 1, (byte) 0x82, (byte) small.length}));
    byte[] wrapped = element(Types.LP_PACKET, element(Types.LP_FRAGMENT, unlucky));

    assertThat(verdicts(6363, false, TAIL, wrapped, small, B)).hasSize(3);
  }

  @Test
  void onAnotherPortNothingIsUnrelatedOnceAPacketHasShown() {
    assertThat(verdicts(7000, true, A, STRIPPED, bytes("junk"), B))
        .containsExactly("/a valid", "/x/y malformed", "? malformed", "/b valid");
    assertThat(verdicts(7000, true, STRIPPED, B)).containsExactly("/x/y malformed", "/b valid");
    assertThat(verdicts(7000, true, bytes("hello\n"), B)).containsExactly("/b valid");
    assertThat(verdicts(7000, true, STRIPPED)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ff",
        "1082 7ffd",
        "06fdffff",
        "0520",
        "64 03 aabbcc dd",
        "04 82 02aa ff",
        "00 00"
      })
  void aRunOfForeignBytesInAFileIsOneRecordAndReadingGoesOn(String junk) {
    List<String> verdicts = run(trustingRoot(), A, hex(junk), FORGED, B).verdicts();

    assertThat(verdicts).hasSize(4).startsWith("/a valid").endsWith("/forged invalid", "/b valid");
    assertThat(verdicts.get(1)).matches(". (malformed|incomplete)");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 20, 60})
  void aPacketCutShortInsideAFileDoesNotTakeTheNextWithIt(int missing) {
    assertThat(run(trustingRoot(), Arrays.copyOf(A, A.length - missing), FORGED, B).verdicts())
        .hasSize(3)
        .doesNotContain("/a valid")
        .endsWith("/forged invalid", "/b valid");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0a", "10", "1082", "00", "06"})
  void bytesAfterAFilesLastPacketFailTheRun(String rest) {
    assertThat(run(trustingRoot(), A, hex(rest)).outcomes())
        .hasSize(2)
        .last()
        .isNotEqualTo("valid");
  }

  @Test
  void strippedDataIsReportedThoughAPacketEndsWithIt() {
    byte[] stripped = element(Types.DATA, NAME, element(Types.CONTENT, bytes("evil"), A));

    assertThat(verdicts(6363, false, TAIL, stripped, B))
        .containsExactly("/x/y malformed", "/a valid", "/b valid");
  }

  @Test
  void theRestOfACarrierIsNoLongerThanATail() {
    assertThat(verdicts(6363, false, TAIL, A, hex("16"), new byte[10_000], B))
        .containsExactly("/a valid", "? malformed", "/b valid");
  }

  @Test
  void onAnotherPortAnUnfinishedCarrierHidesNothing() {
    byte[] carrier = ROOT.data("/carrier", concat(FORGED, new byte[999]));

    assertThat(verdicts(7000, false, TAIL, Arrays.copyOf(carrier, carrier.length - 900)))
        .contains("/forged invalid");
  }

  @ParameterizedTest
  @ValueSource(ints = {9696, 7000})
  void aMaskedMessageInSeveralFramesIsFoundAfterALateStart(int port) {
    byte[] first = webSocket(0x02, true, Arrays.copyOf(FORGED, 40));
    byte[] rest = webSocket(0x80, true, Arrays.copyOfRange(FORGED, 40, FORGED.length));

    assertThat(verdicts(port, false, TAIL, first, rest, webSocket(0x82, true, B)))
        .containsExactly("/forged invalid", "/b valid");
  }

  @Test
  void aPingIsNoPlaceForAPacket() {
    assertThat(
            verdicts(
                9696,
                true,
                webSocket(0x89, true, STRIPPED),
                webSocket(0x89, true, bytes("ping")),
                webSocket(0x82, true, B)))
        .containsExactly("? malformed", "/b valid");
  }

  @Test
  void bytesThatLookLikeAnOverLongTypeDoNotDoubleThePacketAfterThem() {
    byte[] unlucky = element(Types.INTEREST, NAME, element(Types.NONCE, hex("0101fd00")));

    assertThat(verdicts(6363, false, TAIL, unlucky, B))
        .containsExactly("/x/y unsigned", "/b valid");
    assertThat(verdicts(6363, false, TAIL, hex("fd00"), B)).containsExactly("/b valid");
  }
}
