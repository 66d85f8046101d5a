package io.sigsift.replay;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Fixtures.Run;
import io.sigsift.Frames;
import io.sigsift.ReplayField;
import io.sigsift.ReplayScope;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayTest {
  private static byte[] interest(InterestFields fields) {
    return ROOT.interest("/org/lamp", bytes("on"), fields);
  }

  private static byte[] at(long millis) {
    return interest(InterestFields.none().withTime(NOW.plusMillis(millis)));
  }

  private static byte[] command(long millis) {
    return ROOT.command("/org/lamp", NOW.plusMillis(millis), 1);
  }

  private static byte[] numbered(long number) {
    return interest(InterestFields.none().withSequenceNumber(number));
  }

  private static byte[] nonce(int nonce) {
    return interest(InterestFields.none().withNonce(new byte[] {(byte) nonce}));
  }

  @Test
  void timeMustRiseFromWithinTheGracePeriod() {
    assertThat(run(trustingRoot(), at(-60_000), at(-59_999), at(-59_999), at(999_999)).outcomes())
        .containsExactly(
            "replayed outside-grace-period", "valid", "replayed stale-timestamp", "valid");
    assertThat(run(trustingRoot().gracePeriod(Duration.ofMinutes(2)), at(-60_000)).outcomes())
        .containsExactly("valid");
  }

  @Test
  void aCommandsFirstTimeIsBoundedOnBothSides() {
    assertThat(
            run(trustingRoot(), command(60_001), command(-60_001), command(60_000), command(0))
                .outcomes())
        .containsExactly(
            "replayed outside-grace-period",
            "replayed outside-grace-period",
            "valid",
            "replayed stale-timestamp");
  }

  @Test
  void aCommandMayBeAsOldAsTheGracePeriod() {
    assertThat(run(trustingRoot(), command(-60_000)).outcomes()).containsExactly("valid");
  }

  @Test
  void sequenceNumbersRiseUnsignedFromTheFirstAllowed() {
    assertThat(
            run(
                    trustingRoot().firstSequenceNumber(5),
                    numbered(4),
                    numbered(5),
                    numbered(-1),
                    numbered(6))
                .outcomes())
        .containsExactly(
            "replayed stale-sequence-number", "valid", "valid", "replayed stale-sequence-number");
  }

  @Test
  void aRejectedInterestMovesNothing() {
    byte[] oldNonceNewTime =
        interest(InterestFields.none().withNonce(new byte[] {1}).withTime(NOW.plusSeconds(50)));
    byte[] forged =
        NdnSigner.of(key(9), ROOT_NAME)
            .interest(
                "/org/lamp", bytes("on"), InterestFields.none().withTime(NOW.plusSeconds(50)));

    assertThat(run(trustingRoot(), nonce(1), oldNonceNewTime, forged, at(0)).outcomes())
        .containsExactly("valid", "replayed repeated-nonce", "invalid bad-signature", "valid");
  }

  @Test
  void aForgottenNonceStillGivesAReplayAway() {
    Run run = run(trustingRoot().nonceWindow(1), nonce(1), nonce(2), nonce(1), nonce(3), nonce(3));

    assertThat(run.outcomes())
        .containsExactly(
            "valid", "valid", "replayed repeated-nonce", "valid", "replayed repeated-nonce");
    assertThat(run.summary().unchecked()).singleElement().asString().contains("--nonce-window");
    assertThat(run.records())
        .map(record -> record.unchecked().size())
        .containsExactly(0, 0, 1, 0, 0);
  }

  @Test
  void aNonceBesideATimestampMayComeAgainAfterItsWindow() {
    InterestFields one = InterestFields.none().withNonce(new byte[] {1});

    assertThat(
            run(
                    trustingRoot().nonceWindow(1),
                    interest(one.withTime(NOW)),
                    nonce(2),
                    interest(one.withTime(NOW.plusMillis(1))),
                    interest(one.withTime(NOW)))
                .outcomes())
        .containsExactly("valid", "valid", "valid", "replayed stale-timestamp");
  }

  @Test
  void theCallForOnePacketNamesTheLimitThatBoreOnIt() throws IOException {
    try (Verifier verifier = trustingRoot().nonceWindow(1).build()) {
      assertThat(verifier.verify(nonce(1)).unchecked()).isEmpty();
      verifier.verify(nonce(2));
      Result replay = verifier.verify(nonce(1));

      assertThat(replay.verdict()).isEqualTo(Verdict.REPLAYED);
      assertThat(replay.unchecked()).singleElement().asString().contains("--nonce-window");
    }
  }

  @Test
  void aSignerDropsTheParametersDigestsThatANameHas() {
    String digest = "/params-sha256=" + "ab".repeat(32);
    String name = "/org" + digest + "/lamp" + digest;

    assertThat(
            run(
                    trustingRoot(),
                    ROOT.interest(name, bytes("on"), InterestFields.none()),
                    ROOT.command(name, NOW, 1))
                .verdicts())
        .hasSize(2)
        .allMatch(record -> record.matches("/org/lamp/.* valid"));
  }

  @Test
  void requiredFieldsMustBeThere() {
    assertThat(run(trustingRoot().require(ReplayField.NONCE), at(0), nonce(1)).outcomes())
        .containsExactly("invalid missing-replay-field", "valid");
  }

  @ParameterizedTest
  @CsvSource({"RECEIVER,2", "GLOBAL,1", "OFF,3"})
  void forwardingIsNoReplayAtAnotherReceiver(ReplayScope scope, int valid) {
    byte[] capture =
        Frames.pcap(
            Frames.datagram(2, 6363, at(0)),
            Frames.datagram(3, 6363, at(0)),
            Frames.datagram(3, 6363, at(0)));

    assertThat(run(trustingRoot().replay(scope), capture).summary().count(Verdict.VALID))
        .isEqualTo(valid);
  }
}
