package io.sigsift.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Reason;
import io.sigsift.ReplayScope;
import io.sigsift.bytes.Bytes;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Freshness;
import io.sigsift.message.Sighting;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The replay rules when their memory runs out. */
class ReplayTableTest {
  private static final long AMPLE = 1 << 30;
  private static final long THREE_WINDOWS = 1100;

  /** An Interest by its fields, of which -1 is absent. */
  private record Sent(int signer, int receiver, long time, long sequence, int nonce) {}

  private final Set<String> limits = new HashSet<>();
  private long clock;
  private ReplayRules rules;

  private ReplayTable table(long budget, int nonceWindow) {
    rules = new ReplayRules(ReplayScope.RECEIVER, 60_000, nonceWindow, 0);
    return new ReplayTable(budget);
  }

  private Replay apply(ReplayTable table, Sent sent, long transmission) {
    Freshness fields =
        new Freshness(
            Bytes.wrap(new byte[] {(byte) sent.signer()}),
            false,
            sent.time() >= 0,
            sent.time(),
            sent.sequence() >= 0,
            sent.sequence(),
            sent.nonce() < 0
                ? null
                : Bytes.wrap(ByteBuffer.allocate(4).putInt(sent.nonce()).array()));
    Replay refused =
        table.admit(
            new Claim(
                fields,
                new Endpoint(Endpoint.Family.IPV4, 0, sent.receiver(), 1),
                clock,
                transmission,
                new Sighting("", 0)),
            rules);
    if (refused != null && refused.limit() != null) {
      limits.add(refused.limit());
    }
    return refused;
  }

  private Reason refusal(ReplayTable table, Sent sent) {
    Replay refused = apply(table, sent, 0);
    return refused == null ? null : refused.reason();
  }

  /** Pushes out every earlier window, with Interests of another key. */
  private void crowd(ReplayTable table) {
    IntStream.range(0, 4).forEach(i -> refusal(table, new Sent(9, i, clock + i, -1, -1)));
  }

  @Property(seed = "15", tries = 300)
  void noInterestIsValidTwiceAtOneReceiverHoweverLittleIsRemembered(@ForAll long seed) {
    Random random = new Random(seed);
    ReplayTable table = table(random.nextInt(4000), 1 + random.nextInt(3));
    List<Sent> sent = new ArrayList<>();
    Set<Sent> admitted = new HashSet<>();
    for (int i = 0; i < 200; i++) {
      int fields = 1 + random.nextInt(7);
      clock += random.nextInt(3000);
      sent.add(
          i > 0 && random.nextBoolean()
              ? sent.get(random.nextInt(i))
              : new Sent(
                  random.nextInt(2),
                  random.nextInt(5),
                  (fields & 1) > 0 ? clock + i : -1,
                  (fields & 2) > 0 ? i : -1,
                  (fields & 4) > 0 ? i : -1));
      if (apply(table, sent.get(i), 0) == null) {
        assertThat(admitted.add(sent.get(i))).as("%s is admitted once", sent.get(i)).isTrue();
      } else {
        assertThat(sent.indexOf(sent.get(i))).as("a fresh Interest passes").isLessThan(i);
      }
    }
  }

  @Test
  void anEvictedWindowStillRefusesWhatItWouldHave() {
    ReplayTable table = table(THREE_WINDOWS, 10);
    refusal(table, new Sent(1, 1, 50, 5, 7));
    crowd(table);

    assertThat(refusal(table, new Sent(1, 1, 50, -1, -1))).isEqualTo(Reason.STALE_TIMESTAMP);
    assertThat(refusal(table, new Sent(1, 1, -1, 5, -1))).isEqualTo(Reason.STALE_SEQUENCE_NUMBER);
    assertThat(refusal(table, new Sent(1, 1, 51, 6, 7))).isEqualTo(Reason.REPEATED_NONCE);
    assertThat(limits).singleElement().asString().contains("outgrew");
    assertThat(refusal(table, new Sent(1, 1, 51, 6, 8))).isNull();
  }

  @Test
  void aKeysMarksAreTheHighestOfItsEvictedWindows() {
    ReplayTable table = table(THREE_WINDOWS, 10);
    refusal(table, new Sent(1, 1, 70, 7, -1));
    refusal(table, new Sent(1, 2, 90, 9, -1));
    refusal(table, new Sent(1, 3, 50, 5, -1));
    crowd(table);

    assertThat(refusal(table, new Sent(1, 2, 90, -1, -1))).isEqualTo(Reason.STALE_TIMESTAMP);
    assertThat(refusal(table, new Sent(1, 2, -1, 9, -1))).isEqualTo(Reason.STALE_SEQUENCE_NUMBER);
  }

  @Test
  void aReceiverThatLostNothingInheritsNothing() {
    ReplayTable table = table(THREE_WINDOWS, 10);
    refusal(table, new Sent(1, 1, 50, 5, 7));
    crowd(table);

    assertThat(refusal(table, new Sent(1, 2, 50, 5, 7))).isNull();
    assertThat(refusal(table, new Sent(1, 2, 50, 5, 7))).isEqualTo(Reason.STALE_TIMESTAMP);
    assertThat(limits).isEmpty();
  }

  @Test
  void anInheritedTimestampDoesNotSwitchTheGracePeriodOff() {
    ReplayTable table = table(THREE_WINDOWS, 10);
    refusal(table, new Sent(1, 1, 50, -1, -1));
    refusal(table, new Sent(2, 1, 50, -1, -1));
    clock = 1_000_000;
    assertThat(refusal(table, new Sent(2, 1, 51, -1, -1))).isNull();
    crowd(table);

    assertThat(refusal(table, new Sent(1, 1, 51, -1, -1))).isEqualTo(Reason.OUTSIDE_GRACE_PERIOD);
    assertThat(refusal(table, new Sent(1, 2, 51, -1, -1))).isEqualTo(Reason.OUTSIDE_GRACE_PERIOD);
  }

  @Test
  void theNonceWindowKeepsAWindowWithinItsMemory() {
    ReplayTable table = table(THREE_WINDOWS, 2);
    IntStream.range(0, 20).forEach(i -> refusal(table, new Sent(1, 1, -1, -1, i)));

    assertThat(apply(table, new Sent(1, 1, -1, -1, 18), 0).limit()).isNull();
    assertThat(apply(table, new Sent(1, 1, -1, -1, 17), 0).limit()).contains("--nonce-window");
  }

  @Test
  void noncesCountAgainstTheBudget() {
    ReplayTable table = table(THREE_WINDOWS, 100);
    IntStream.range(0, 2).forEach(i -> refusal(table, new Sent(1, 1, -1, -1, i)));
    assertThat(apply(table, new Sent(1, 1, -1, -1, 0), 0).limit()).isNull();

    refusal(table, new Sent(1, 1, -1, -1, 2));

    assertThat(apply(table, new Sent(1, 1, -1, -1, 0), 0).limit()).contains("outgrew");
  }

  @Test
  void manyForgottenNoncesAreAllKnownAndRaiseNoDoubtOfFreshOnes() {
    ReplayTable table = table(AMPLE, 1);

    assertThat(IntStream.range(0, 20_000).mapToObj(i -> refusal(table, new Sent(1, 1, -1, -1, i))))
        .containsOnlyNulls();
    assertThat(IntStream.range(0, 20_000).mapToObj(i -> refusal(table, new Sent(1, 1, -1, -1, i))))
        .containsOnly(Reason.REPEATED_NONCE);
  }

  @Test
  void fullTracesFailClosed() {
    ReplayTable table = table(THREE_WINDOWS, 1);

    assertThat(IntStream.range(0, 20_000).mapToObj(i -> refusal(table, new Sent(1, 1, -1, -1, i))))
        .startsWith((Reason) null)
        .contains(Reason.REPEATED_NONCE);
    assertThat(limits).isNotEmpty();
  }

  @Test
  void aTimestampFromBeforeTheStartIsRefused() {
    ReplayTable table = table(AMPLE, 10);
    table.startAt(100);

    assertThat(refusal(table, new Sent(1, 1, 99, -1, -1))).isEqualTo(Reason.BEFORE_START);
    assertThat(refusal(table, new Sent(1, 1, 100, -1, -1))).isNull();
    assertThat(refusal(table, new Sent(1, 1, -1, 1, -1))).isNull();
  }

  @Test
  void aCopySharesTheVerdictOfTheFirstOnlyIfItIsTheSameInterest() {
    ReplayTable table = table(AMPLE, 10);
    Sent first = new Sent(1, 1, 50, -1, -1);

    assertThat(apply(table, first, 1)).isNull();
    assertThat(apply(table, first, 1)).isNull();
    assertThat(apply(table, new Sent(1, 1, 49, -1, -1), 1)).isNotNull();
    assertThat(apply(table, first, 2)).isNotNull();
    assertThat(apply(table, first, 2).reason()).isEqualTo(Reason.STALE_TIMESTAMP);
    assertThat(apply(table, first, 2).earlier()).isNotNull();
  }
}
