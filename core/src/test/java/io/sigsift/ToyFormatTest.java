package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.knowledge.Formats;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A format that the program has never heard of gets all that the others do. */
class ToyFormatTest {
  private static final byte[] NOTE = Toy.note(key(1), "hello");
  private static final byte[] KEY_OF_1 = Toy.introduction(ROOT_KEY, key(1));

  private static Verifier.Builder withToy() {
    return new Verifier.Builder(Formats.STANDARD.with(new Toy()))
        .trust(ROOT_NAME, ROOT_KEY.publicKey())
        .at(NOW)
        .threads(2);
  }

  @Test
  void itsPacketsGetRecordsBesideNdnOnItsOwnPortAndByALateKey() {
    byte[] capture =
        Frames.pcap(
            Frames.datagram(2, Toy.PORT, NOTE),
            Frames.datagram(ROOT.data("/n", new byte[1])),
            Frames.datagram(2, Toy.PORT, flip(NOTE, -1)),
            Frames.datagram(2, Toy.PORT, Toy.note(key(2), "who")),
            Frames.datagram(2, Toy.PORT, bytes("junk")),
            Frames.datagram(2, Toy.PORT, KEY_OF_1));

    Fixtures.Run run = run(withToy(), capture);

    assertThat(run.verdicts())
        .containsExactly(
            "hello valid", "/n valid", "hello invalid", "who no-key", "? malformed", "key valid");
    assertThat(run.records().get(0).kind()).isEqualTo(Kind.UNKNOWN);
    assertThat(run(trustingRoot(), capture).verdicts()).containsExactly("/n valid");
  }

  @Test
  void itIsFramedInAFileAndItsKeysCanBeGiven() {
    assertThat(run(withToy(), NOTE, NOTE, KEY_OF_1).verdicts())
        .containsExactly("hello valid", "hello valid", "key valid");
    assertThat(run(withToy().certificates(KEY_OF_1), NOTE).verdicts())
        .containsExactly("hello valid");
  }

  @Test
  void itsOptionReachesTheBuilder() {
    assertThat(run(withToy().option("toy-no-chains", "true"), NOTE, KEY_OF_1).outcomes())
        .containsExactly("untrusted issuer-not-allowed", "valid");
  }

  @Test
  void itIsExplainedWithItsOwnLayoutAndTheCommonChain() throws IOException {
    try (Session session = withToy().build().open()) {
      session.keepPackets(result -> true);
      assertThat(session.verify(Packet.of(NOTE)).awaitsKey()).isTrue();
      session.verify(Packet.of(KEY_OF_1));

      assertThat(String.join("\n", session.explain(session.verify(Packet.of(NOTE)))))
          .containsSubsequence(
              "Toy", "5 bytes", "Key sha256:", "matches", "Anchor " + ROOT_NAME, "Verdict: valid");
      assertThat(session.keys(NOW))
          .extracting(KeyEntry::trust)
          .containsExactly("anchor", "trusted");
    }
  }

  @Test
  void liveItsPacketWaitsForItsKey() throws IOException {
    List<Verdict> verdicts = new ArrayList<>();
    try (Session session = withToy().build().open()) {
      session.follow(
          Input.files(file(NOTE, KEY_OF_1)),
          Duration.ofMinutes(1),
          result -> verdicts.add(result.verdict()));
    }

    assertThat(verdicts).containsExactly(Verdict.VALID, Verdict.VALID);
  }
}
