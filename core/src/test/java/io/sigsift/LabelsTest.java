package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One session with other options for the packets of some labels. */
class LabelsTest {
  private static final byte[] X = new byte[1];
  private static final String AMY = "/org/amy/KEY/1";
  private static final byte[] NOTE = NdnSigner.of(key(1), AMY).data("/org/amy/note", X);
  private static final byte[] CERTIFICATE = certify(ROOT, AMY, key(1));

  private static Verifier wary() throws IOException {
    return trustingRoot().site(new SiteRules().distrustName("/org/amy")).build();
  }

  private static List<Packet> notesOf(String... labels) {
    return Stream.of(labels).map(label -> Packet.of(NOTE).from(label)).toList();
  }

  @Test
  void eachLabelHasItsRulesAndAllLearnEveryCertificateAndShareTheCache() throws IOException {
    Verifier strange = Verifier.builder().at(NOW).build();
    try (Session session =
        trustingRoot().build().open(Map.of("wary", wary(), "strange", strange))) {
      session.verify(Packet.of(CERTIFICATE).from("strange"));
      List<Packet> notes = notesOf("", "wary", "strange", "other", "wary");
      List<String> ofRing = new ArrayList<>();
      try (Ring ring = session.openRing(result -> ofRing.add(outcome(result)))) {
        notes.forEach(ring::queue);
      }

      assertThat(ofRing)
          .containsExactly(
              "valid",
              "untrusted distrusted",
              "untrusted missing-certificate",
              "valid",
              "untrusted distrusted");
      long checks = session.counters().verifications();
      assertThat(session.verifyAll(notes)).map(Fixtures::outcome).isEqualTo(ofRing);
      assertThat(session.counters().verifications()).isEqualTo(checks).isEqualTo(2);
    }
  }

  @Test
  void aReloadGivesNewLabelsWhatWasLearntAndRefusesNewReplayRules() throws IOException {
    try (Session session = trustingRoot().build().open(Map.of("a", wary()))) {
      session.verify(Packet.of(CERTIFICATE).from("a"));

      session.reload(trustingRoot().build(), Map.of("b", wary(), "c", trustingRoot().build()));

      assertThat(session.verifyAll(notesOf("a", "b", "c")))
          .map(Fixtures::outcome)
          .containsExactly("valid", "untrusted distrusted", "valid");
      Verifier forgetful = trustingRoot().replay(ReplayScope.OFF).build();
      assertThatThrownBy(() -> session.reload(trustingRoot().build(), Map.of("b", forgetful)))
          .hasMessageContaining("replay options");
    }
  }

  @Test
  void aRuleIsUnmatchedOnlyIfNoLabelsPacketsHaveMetIt() throws IOException {
    SiteRules pings = new SiteRules().accept("/ping", Verdict.DIGEST);
    Verifier more =
        trustingRoot().site(pings).site(new SiteRules().accept("/pong", Verdict.DIGEST)).build();
    try (Session session = trustingRoot().site(pings).build().open(Map.of("a", more))) {
      session.verify(Packet.of(NdnSigner.digest().data("/ping/1", X)).from("a"));

      assertThat(session.unmatchedRules()).singleElement().asString().contains("/pong");
    }
  }
}
