package io.sigsift.delivery;

import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.travelled;
import static io.sigsift.Frames.delayed;
import static io.sigsift.Frames.pcap;
import static io.sigsift.Frames.segment;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Input;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Share;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shares of a folder, each verified apart, give the records of one run over it. */
class ShareTest {
  private static final byte[] DATAGRAM = pcap(Frames.datagram(ROOT.data("/a", new byte[1])));
  private static final byte[] INTEREST =
      ROOT.interest("/do", new byte[1], InterestFields.none().withNonce(new byte[8]));

  @TempDir Path folder;
  private List<Share> shares = List.of();

  @Test
  void howeverCapturesAreDeliveredAndNamed() throws IOException {
    Verifier.Builder options = Verifier.builder().hmac(Traffic.KEY_NAME, Traffic.SECRET);
    int divided = 0;
    for (int seed = 0; seed < Integer.getInteger("sigsift.folders", 60); seed++) {
      Random random = new Random(seed * 0x9e3779b97f4a7c15L);
      Path own = Files.createDirectory(folder.resolve("seed" + seed));
      Sender.Transport transport = Sender.Transport.values()[random.nextInt(4)];
      Sender sender = new Sender(random, transport, true, Traffic.of(random, false));
      for (String tap : List.of("a", "b", "c").subList(0, 1 + random.nextInt(3))) {
        boolean rotated = random.nextBoolean();
        List<byte[]> files = new Tap(random, sender, false).files(1 + random.nextInt(4));
        for (int i = 0; i < files.size(); i++) {
          String name = tap + (rotated ? String.valueOf(8 + i) : "-" + (char) ('a' + i));
          Files.write(own.resolve(name), files.get(i));
          if (random.nextInt(6) == 0) {
            List<byte[]> between = List.of(new byte[0], pcap(), ROOT.data("/x", new byte[1]));
            Files.write(own.resolve(name + "_"), between.get(random.nextInt(3)));
          }
        }
      }
      verifyBothWays(options, own, 1 + random.nextInt(6));
      divided += shares.stream().map(Share::labels).distinct().count() < shares.size() ? 1 : 0;
    }
    assertThat(divided).as("folders where several shares read the same files").isGreaterThan(10);
  }

  @Test
  void aCertificateThatStraddlesTwoFilesCompletesAChain() throws IOException {
    byte[] certificate = Fixtures.certify(ROOT, "/amy/KEY/1", Fixtures.key(1));
    byte[] data = NdnSigner.of(Fixtures.key(1), "/amy/KEY/1").data("/amy/x", new byte[1]);
    byte[] stream = concat(data, certificate);
    int cut = data.length + 50;
    Files.write(
        folder.resolve("x2"), pcap(segment(6363, -1, Frames.SYN, Arrays.copyOf(stream, cut))));
    byte[] rest = Arrays.copyOfRange(stream, cut, stream.length);
    Files.write(folder.resolve("x1"), delayed(pcap(segment(6363, cut, 0, rest)), 0, 7_200_000));

    assertThat(verifyBothWays(Fixtures.trustingRoot().at(Fixtures.NOW), folder, 2))
        .map(Fixtures::outcome)
        .containsExactly("valid", "valid");
    assertThat(shares).hasSize(2);
  }

  @Test
  void aCopyInAnotherShareIsNoReplayButALaterPacketIs() throws IOException {
    Files.write(folder.resolve("a"), interestAt(10));
    Files.write(folder.resolve("b"), interestAt(0));
    Files.write(folder.resolve("c"), interestAt(60_000));

    assertThat(verifyBothWays(Fixtures.trustingRoot(), folder, 3))
        .map(record -> record.verdict().code())
        .containsExactly("valid", "valid", "replayed");
    assertThat(shares).map(share -> share.labels().size()).containsExactly(2, 2, 1);
  }

  @Test
  void capturesThatCannotBearOnEachOtherAreEachReadOnce() throws IOException {
    Files.write(folder.resolve("a"), delayed(DATAGRAM, 0, 10));
    Files.write(folder.resolve("b"), DATAGRAM);
    Files.write(folder.resolve("c"), delayed(DATAGRAM, 0, 30_001));

    assertThat(verifyBothWays(Fixtures.trustingRoot(), folder, 1)).hasSize(3);
    assertThat(shares).map(share -> share.labels().size()).containsExactly(1, 1, 1);
  }

  /** Plain pcap names no interface, and so has no copies. */
  private static byte[] interestAt(int millis) {
    return concat(
        Frames.section(BIG_ENDIAN),
        Frames.description(BIG_ENDIAN, 1, 3),
        Frames.enhanced(
            BIG_ENDIAN, 0, Fixtures.NOW.toEpochMilli() + millis, Frames.datagram(INTEREST)));
  }

  private List<Result> verifyBothWays(Verifier.Builder options, Path files, int machines)
      throws IOException {
    Verifier verifier = options.threads(1).cacheSize(16).warnings(warning -> {}).build();
    List<Result> whole = new ArrayList<>();
    Summary summary = verifier.verify(files, whole::add);

    shares = Share.divide(List.of(surveysOf(verifier, files)), machines);
    List<byte[]> certificates = new ArrayList<>();
    for (Share share : shares) {
      certificates.addAll(verifier.certificatesIn(inputsOf(share).toArray(Input[]::new)));
    }
    List<Result> records = new ArrayList<>();
    List<String> unchecked = new ArrayList<>();
    try (Session replay = verifier.open()) {
      for (Share share : shares) {
        try (Session session =
            verifier.withCertificates(certificates).open(Session.Mode.DEFERRED_REPLAY)) {
          List<Input> inputs = inputsOf(share).stream().map(Input::withoutKeys).toList();
          unchecked.addAll(
              session
                  .verify(inputs, result -> records.add(replay.applyReplayRules(result)))
                  .unchecked());
        }
      }
    }
    assertThat(describe(records)).as("%s", files).isEqualTo(describe(whole));
    assertThat(causes(unchecked)).as("%s", files).isEqualTo(causes(summary.unchecked()));
    return records;
  }

  private static List<Share.Survey> surveysOf(Verifier verifier, Path files) throws IOException {
    List<Share.Survey> surveys = new ArrayList<>();
    try (Stream<Path> all = Files.list(files)) {
      for (Path file : all.toList()) {
        surveys.add(travelled(Share.Survey.of(verifier, Input.files(file).get(0), packet -> {})));
      }
    }
    return surveys;
  }

  private static List<Input> inputsOf(Share share) {
    return travelled(share).inputs(label -> () -> Files.newInputStream(Path.of(label)));
  }

  /** A packet that never completes may be reported once a later file has begun. */
  private static List<String> describe(List<Result> records) {
    return records.stream().map(record -> record + " " + record.destination()).sorted().toList();
  }

  /** Each share counts its own frames. */
  private static List<String> causes(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceFirst("^[0-9]+ frames?: ", ""))
        .distinct()
        .sorted()
        .toList();
  }
}
