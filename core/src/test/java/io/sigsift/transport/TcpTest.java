package io.sigsift.transport;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.Frames.FIN;
import static io.sigsift.Frames.SYN;
import static io.sigsift.Frames.acknowledgement;
import static io.sigsift.Frames.datagram;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static io.sigsift.Frames.webSocket;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.sign.CcnxSigner;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TcpTest {
  private static final byte[] A = ROOT.data("/a", new byte[300]);
  private static final byte[] B = ROOT.data("/b", new byte[300]);
  private static final byte[] C = ROOT.data("/c", new byte[300]);
  private static final byte[] STREAM = concat(A, B, C);
  private static final byte[] OPEN = segment(6363, -1, SYN, new byte[0]);
  private static final byte[] HANDSHAKE = bytes("GET / HTTP/1.1\r\nUpgrade: websocket\r\n\r\n");

  private static byte[] part(int from, int to) {
    return segment(6363, from, 0, Arrays.copyOfRange(STREAM, from, to));
  }

  private static byte[] forgedPart(int from, int to) {
    return segment(6363, from, 0, flip(Arrays.copyOfRange(STREAM, from, to), -1));
  }

  private static List<String> records(byte[]... frames) {
    return run(trustingRoot(), pcap(frames)).records().stream()
        .map(record -> record.frame() + " " + record.name().orElse("?") + " " + outcome(record))
        .toList();
  }

  @Property(seed = "7", tries = 300)
  void anySegmentationReorderingAndDuplicationGivesTheSameVerdicts(@ForAll long seed) {
    Random random = new Random(seed);
    boolean webSocket = random.nextInt(3) == 0;
    boolean synchronised = random.nextBoolean();
    List<byte[]> packets =
        IntStream.range(0, 12)
            .mapToObj(
                i -> {
                  byte[] content = new byte[1 + random.nextInt(900)];
                  random.nextBytes(content);
                  byte[] packet =
                      i % 4 == 3
                          ? CcnxSigner.of(ROOT_KEY).withTime(NOW).object("/" + i, content)
                          : ROOT.data("/" + i, content);
                  return i % 5 == 1 ? flip(packet, -3) : packet;
                })
            .toList();
    byte[] stream =
        webSocket
            ? concat(
                HANDSHAKE,
                concat(
                    packets.stream()
                        .map(packet -> webSocket(0x82, true, packet))
                        .toArray(byte[][]::new)))
            : concat(packets.toArray(byte[][]::new));
    int port = random.nextBoolean() ? 1234 : webSocket ? 9696 : 6363;
    int first = random.nextBoolean() ? random.nextInt() : -random.nextInt(stream.length);
    List<byte[]> frames = new ArrayList<>();
    for (int at = 0; at < stream.length; ) {
      int end = Math.min(stream.length, at + 1 + random.nextInt(random.nextBoolean() ? 8 : 1400));
      for (int copies = random.nextInt(4) / 3; copies >= 0; copies--) {
        int from = Math.max(0, at - copies * random.nextInt(500));
        frames.add(segment(port, first + from, 0, Arrays.copyOfRange(stream, from, end)));
      }
      at = end;
    }
    if (random.nextInt(4) > 0) {
      Collections.shuffle(frames, random);
    }
    if (synchronised) {
      frames.add(0, segment(port, first - 1, SYN, new byte[0]));
    }

    Function<Fixtures.Run, List<String>> verdicts =
        run ->
            run.records().stream().map(record -> record.name() + outcome(record)).sorted().toList();
    Fixtures.Run run = run(trustingRoot().cache(false), pcap(frames));
    assertThat(verdicts.apply(run))
        .isEqualTo(
            verdicts.apply(run(trustingRoot().cache(false), packets.toArray(byte[][]::new))));
    assertThat(run.summary().unchecked()).isEmpty();
  }

  @Test
  void aPacketBelongsToTheFrameThatCompletesIt() {
    assertThat(
            records(
                OPEN,
                part(0, 10),
                part(20, STREAM.length - 1),
                part(10, 20),
                part(STREAM.length - 1, STREAM.length)))
        .containsExactly("4 /a valid", "4 /b valid", "5 /c valid");
  }

  @Test
  void theTailOfAPacketFromBeforeTheCaptureIsNoRecord() {
    assertThat(records(part(50, STREAM.length))).containsExactly("1 /b valid", "1 /c valid");
  }

  @Test
  void aGapIsOneIncompleteRecord() {
    assertThat(records(OPEN, part(0, 100), part(200, STREAM.length)))
        .containsExactly("3 /a incomplete lost-segment", "3 /b valid", "3 /c valid");
    assertThat(records(OPEN, part(0, 100), part(A.length + 100, STREAM.length)))
        .containsExactly("3 /a incomplete lost-segment", "3 /c valid");
    assertThat(records(OPEN, part(0, A.length), acknowledgement(6363, STREAM.length)))
        .containsExactly("2 /a valid", "2 ? incomplete lost-segment");
    assertThat(records(OPEN, part(0, 100))).containsExactly("2 /a incomplete cut-short");
  }

  @Test
  void recordsBehindAGapComeInTheOrderOfTheirFrames() {
    assertThat(
            records(
                OPEN,
                part(A.length, STREAM.length),
                acknowledgement(6363, STREAM.length),
                datagram(A)))
        .containsExactly("2 ? incomplete lost-segment", "2 /b valid", "2 /c valid", "4 /a valid");
  }

  @Test
  void overlapsWithDifferentBytesAreMalformedWheneverTheyCome() {
    assertThat(records(OPEN, part(0, 100), forgedPart(50, 100), part(100, STREAM.length)))
        .containsExactly("3 /a malformed conflicting-overlap", "4 /b valid", "4 /c valid");
    assertThat(records(OPEN, part(50, STREAM.length), forgedPart(60, 100), part(0, 50)))
        .containsExactly("4 /a malformed conflicting-overlap", "4 /b valid", "4 /c valid");
    assertThat(records(OPEN, part(0, A.length), forgedPart(60, 100)))
        .containsExactly("2 /a valid", "3 ? malformed conflicting-overlap");
  }

  @Test
  void aPortMayBeUsedAgain() {
    assertThat(
            records(
                OPEN,
                segment(6363, 0, FIN, A),
                segment(6363, 9, SYN, new byte[0]),
                segment(6363, 10, 0, B),
                segment(6363, 1 << 30, 0, C)))
        .containsExactly("2 /a valid", "4 /b valid", "5 /c valid");
  }

  @Test
  void rotatedFilesContinueAStreamButARepeatedFileStartsAfresh() {
    byte[] whole = pcap(OPEN, part(0, 100), part(100, A.length));
    int split = pcap(OPEN, part(0, 100)).length;

    assertThat(
            run(
                    trustingRoot(),
                    List.of(
                        file(Arrays.copyOf(whole, split)),
                        file(pcap(), Arrays.copyOfRange(whole, split, whole.length)),
                        file(whole)))
                .outcomes())
        .containsExactly("valid", "valid");
  }

  @Test
  void otherTrafficIsUnrelatedOnlyOnOtherPorts() {
    byte[] noise = new byte[20_000];
    new Random(1).nextBytes(noise);

    assertThat(
            run(trustingRoot(), pcap(segment(443, 0, 0, noise), segment(80, 0, SYN, HANDSHAKE)))
                .summary()
                .unrelatedFrames())
        .isEqualTo(2);
    assertThat(records(segment(6363, 0, 0, noise))).containsExactly("1 ? malformed not-a-packet");
  }

  @ParameterizedTest
  @ValueSource(ints = {9696, 8080})
  void joinsContinuationFramesAroundAPing(int port) {
    byte[] stream =
        concat(
            HANDSHAKE,
            webSocket(0x02, true, Arrays.copyOf(A, 200)),
            webSocket(0x89, true, new byte[2]),
            webSocket(0x80, true, Arrays.copyOfRange(A, 200, A.length)),
            webSocket(0x82, false, B),
            webSocket(0x02, true, Arrays.copyOf(C, 200)));

    assertThat(records(segment(port, 0, SYN, stream)))
        .containsExactly("1 /a valid", "1 /b valid", "1 /c incomplete cut-short");
  }

  @Test
  void aStraySegmentCannotHideWhatFollows() {
    byte[] stripped = TlvWriter.element(Types.DATA, TlvWriter.element(Types.NAME));

    assertThat(
            records(
                OPEN,
                segment(6363, 0, 0, A),
                segment(6363, 1 << 30, 0, B),
                segment(6363, A.length, 0, stripped)))
        .containsExactly("2 /a valid", "3 /b valid", "4 / malformed missing-element");
  }

  @Test
  void anUnusualNameIsFoundOnAnotherPortHoweverItIsSegmented() {
    byte[] stream = concat(A, ROOT.data("/9=x", new byte[900]));

    assertThat(
            records(
                segment(7000, 0, 0, Arrays.copyOf(stream, 900)),
                segment(7000, 900, 0, Arrays.copyOfRange(stream, 900, stream.length))))
        .containsExactly("1 /a valid", "2 /9=x valid");
  }

  @Test
  void snappedOrRepetitiveTrafficOnOtherPortsStaysUnrelated() {
    byte[] request = bytes("GET /" + "a".repeat(400) + " HTTP/1.1\r\n\r\n");
    byte[] chance = concat(new byte[9], A);

    assertThat(
            run(
                    trustingRoot(),
                    pcap(
                        ByteOrder.LITTLE_ENDIAN,
                        false,
                        1,
                        200,
                        segment(80, 0, SYN, request),
                        segment(80, 1 + request.length, 0, request),
                        segment(443, 0, 0, chance),
                        segment(443, chance.length, 0, chance)))
                .summary()
                .unrelatedFrames())
        .isEqualTo(4);
    assertThat(
            run(trustingRoot(), pcap(segment(443, 0, 0, Frames.hex("01d2".repeat(30_000)))))
                .summary()
                .unchecked())
        .isEmpty();
  }
}
