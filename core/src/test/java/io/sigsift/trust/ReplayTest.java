package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Frames;
import io.sigsift.ReplayField;
import io.sigsift.ReplayScope;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Packet;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
  void aForgottenNonceFailsTheRun() {
    Summary summary = run(trustingRoot().nonceWindow(1), nonce(1), nonce(2), nonce(1)).summary();

    assertThat(summary.passed()).isFalse();
    assertThat(summary.unchecked()).singleElement().asString().contains("--nonce-window");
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

  @Test
  void evictedStateStillRefusesOldInterests() {
    Coverage coverage = new Coverage();
    ReplayTable table =
        new ReplayTable(new ReplayRules(ReplayScope.RECEIVER, 60_000, 10, 0), coverage, 1000);
    Packet packet = new Packet();
    packet.freshness.signer = Bytes.wrap(new byte[1]);
    packet.freshness.hasTime = true;
    List<Verdict> verdicts = new ArrayList<>();
    for (int i = 0; i <= 20; i++) {
      packet.destination = new Endpoint(Endpoint.Family.IPV4, 0, i % 20, 1);
      packet.freshness.timeMillis = i % 20;
      packet.decide(Verdict.VALID, null);
      table.apply(packet);
      verdicts.add(packet.verdict);
    }

    assertThat(verdicts.indexOf(Verdict.REPLAYED)).isEqualTo(20);
    assertThat(coverage.unchecked()).hasSize(1);
  }
}
