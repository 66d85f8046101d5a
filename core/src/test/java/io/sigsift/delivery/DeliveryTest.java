package io.sigsift.delivery;

import static io.sigsift.Fixtures.concat;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.Verdict;
import io.sigsift.delivery.Reading.Row;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.OtherTraffic;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Packets with planted forgeries, delivered through a random mix of all that befalls a capture.
 * Each seed is one capture; {@code -Dsigsift.captures=1000000} runs more of them.
 */
@Tag("slow")
class DeliveryTest {
  @Test
  @Timeout(3 * 3600)
  void noForgeryGoesUnseenHoweverItIsDelivered() {
    int first = Integer.getInteger("sigsift.firstSeed", 0);
    for (int seed = first; seed < first + Integer.getInteger("sigsift.captures", 2500); seed++) {
      check(seed);
    }
  }

  @Test
  void fragmentsInsideHeldBackFragmentsAreJoinedAtTheEnd() {
    check(586832);
    check(835052);
  }

  @Test
  void chanceBytesThatLookLikeAnUnfinishedMessageHideNoPacket() {
    check(392236);
    check(655516);
    check(935803);
  }

  @Test
  void theLengthInAFrameHeaderIsNoSecondFrame() {
    check(784433);
  }

  static void check(long seed) {
    Random random = new Random(seed * 0x9e3779b97f4a7c15L);
    Sender.Transport transport =
        Sender.Transport.values()[Math.min(random.nextInt(5), random.nextInt(3) == 0 ? 3 : 2)];
    boolean ownPort = transport == Sender.Transport.ETHERNET || random.nextInt(3) > 0;
    // A datagram to another port that does not parse is unrelated by definition.
    List<Traffic.Sent> packets = Traffic.of(random, !ownPort && transport == Sender.Transport.UDP);
    Sender sender = new Sender(random, transport, ownPort, packets);
    Tap tap = new Tap(random, sender, false);
    List<byte[]> files = tap.files(random.nextInt(8) == 0 ? 2 + random.nextInt(3) : 1);
    try {
      List<Row> bare =
          Reading.of(
                  List.of(concat(packets.stream().map(Traffic.Sent::bytes).toArray(byte[][]::new))))
              .rows;
      Reading reading = Reading.of(files);
      checkAccounts(reading.coverage);
      // Behind a gap, part of a packet and the header of its next piece may pass for a forgery.
      boolean mayBlame = sender.isStream() && sender.cutsPackets && (tap.loses || tap.startsLate);
      checkNoWrongVerdict(bare, reading.rows, mayBlame);
      if (tap.complete && !mayBlame) {
        checkWithoutLoss(sender, tap, bare, reading);
      } else {
        checkWithLoss(packets, sender, tap, bare, reading);
      }
    } catch (AssertionError | IOException | RuntimeException e) {
      throw new AssertionError(
          "seed %d: %s ownPort=%b files=%d %s"
              .formatted(seed, transport, ownPort, files.size(), tap),
          e);
    }
  }

  private static void checkAccounts(Coverage coverage) {
    assertThat(coverage.ledger().unbalanced()).as("stages out of balance").isEmpty();
    assertThat(
            coverage.otherTraffic().shares().stream().mapToLong(OtherTraffic.Share::frames).sum())
        .as("frames that are neither used nor unreadable")
        .isEqualTo(coverage.unrelated());
  }

  /** A record is that of a bare packet, or says that something is missing or broken. */
  private static void checkNoWrongVerdict(List<Row> bare, List<Row> rows, boolean mayBlame) {
    assertThat(rows.stream().map(Row::withoutReplay))
        .filteredOn(
            row -> row.verdict() != Verdict.INCOMPLETE && row.verdict() != Verdict.MALFORMED)
        .filteredOn(row -> row.passes() || !mayBlame)
        .isSubsetOf(bare);
  }

  private static void checkWithoutLoss(Sender sender, Tap tap, List<Row> bare, Reading reading) {
    assertThat(reading.coverage.unchecked()).isEmpty();
    boolean firstViewIsWhole = !tap.loses && !tap.startsLate;
    boolean once = !tap.reorders && !tap.duplicates && firstViewIsWhole;
    if (sender.isStream() ? firstViewIsWhole : once && tap.points == 1) {
      assertThat(reading.rows).isEqualTo(bare);
      Ledger ledger = reading.coverage.ledger();
      assertThat(ledger.settled(Ledger.Stage.STREAM, Ledger.Fate.HANDED_ON))
          .isEqualTo(sender.isStream() ? sender.stream.length : 0);
    } else if (once && tap.interfaces) {
      assertThat(reading.rows)
          .as("a copy has the verdict of the first")
          .isSubsetOf(bare)
          .hasSize(2 * bare.size());
    } else if (sender.isStream() || firstViewIsWhole) {
      // A datagram that comes twice or late is a replay, and so is what a late view adds in front.
      List<Row> rows = reading.rows.stream().map(Row::withoutReplay).toList();
      assertThat(new TreeSet<>(rows)).isEqualTo(new TreeSet<>(bare));
    } else {
      assertThat(
              reading.rows.stream().map(Row::withoutReplay).toList().containsAll(bare)
                  || !reading.rows.stream().allMatch(Row::passes))
          .isTrue();
    }
  }

  private static void checkWithLoss(
      List<Traffic.Sent> packets, Sender sender, Tap tap, List<Row> bare, Reading reading) {
    boolean saysUnchecked = !reading.coverage.unchecked().isEmpty();
    for (int i = 0; i < packets.size(); i++) {
      String forgery = packets.get(i).forgery();
      boolean whole = tap.captured.nextClearBit(sender.starts[i]) >= sender.starts[i + 1];
      if (forgery != null && whole && !saysUnchecked && isClaimed(sender, reading, bare, forgery)) {
        assertThat(reading.rows)
            .as("the forgery %s", forgery)
            .anyMatch(row -> row.name().equals(forgery) && !row.passes());
      }
    }
    if (!tap.loses
        && !tap.reorders
        && !tap.duplicates
        && tap.points == 1
        && sender.isStream()
        && !sender.cutsPackets) {
      assertThat(reading.rows).as("a late start alone is no fault").isSubsetOf(bare);
      assertThat(saysUnchecked).isFalse();
    }
  }

  /** On another port, stripped Data counts only in a connection that shows a packet. */
  private static boolean isClaimed(Sender sender, Reading reading, List<Row> bare, String forgery) {
    return sender.ownPort
        || !bare.contains(new Row(forgery, Verdict.MALFORMED, false))
        || reading.rows.stream().anyMatch(row -> row.verdict() != Verdict.INCOMPLETE);
  }
}
