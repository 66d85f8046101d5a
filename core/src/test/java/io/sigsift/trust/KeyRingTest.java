package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static io.sigsift.trust.Site.A;
import static io.sigsift.trust.Site.BY_A;
import static io.sigsift.trust.Site.BY_X;
import static io.sigsift.trust.Site.OF_A;
import static io.sigsift.trust.Site.OF_X;
import static io.sigsift.trust.Site.ROOT_KEY_NAME;
import static io.sigsift.trust.Site.X;
import static io.sigsift.trust.Site.certificates;
import static io.sigsift.trust.Site.junk;
import static io.sigsift.trust.Site.many;
import static io.sigsift.trust.Site.small;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.RawData;
import io.sigsift.Verdict;
import io.sigsift.message.Judgement;
import io.sigsift.trust.Model.Rules;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the key ring spends, and what it does when it has no more to spend. */
class KeyRingTest {
  @ParameterizedTest
  @EnumSource
  void renewalsAddAndDoNotMultiply(Rules rules) {
    Ring ring = new Ring(rules, 1_000_000, 1_000_000, Model.ANCHOR);

    ring.learn(many(100, i -> certificate("/org/a/x/KEY/" + i + "/i/0", 2).signed(1, A)));
    ring.learn(
        many(
            100,
            i -> certificate(A + "/i/" + i, 1).valid(10 * i, 10 * i + 4).signed(0, ROOT_KEY_NAME)));

    byte[] packet =
        data(rules == Rules.PYTHON_NDN || rules == Rules.NDND ? "/org/a/note" : "/org/a/x/note")
            .signed(2, "/org/a/x/KEY/99");
    assertThat(ring.verifications()).isEqualTo(200);
    assertThat(
            LongStream.of(994, 995, 0, -1, 504, 505, 510)
                .mapToObj(time -> ring.outcome(packet, time)))
        .containsExactly(
            "valid",
            "untrusted certificate-expired",
            "valid",
            "untrusted certificate-not-yet-valid",
            "valid",
            "untrusted certificate-expired",
            "valid");
  }

  @Test
  void certificatesThatOnlyVouchForEachOtherCostNoCryptography() {
    Ring ring =
        new Ring(Rules.ANY)
            .learn(
                many(
                    20,
                    i ->
                        certificate("/o/KEY/" + i + "/i/0", 1)
                            .signed(1, "/o/KEY/" + (i + 1) % 20)));

    assertThat(ring.outcome(data("/o").signed(1, "/o/KEY/0"))).isEqualTo("untrusted no-anchor");
    assertThat(ring.verifications()).isZero();
  }

  @Test
  void junkPushesOutOnlyOlderJunk() {
    Ring ring = small(Rules.DEFAULT).learn(OF_A).learn(junk(100)).learn(OF_X);

    assertThat(ring.outcome(BY_X)).isEqualTo("valid");
    assertThat(ring.outcome(data("/junk").signed(9, "/junk/99/KEY/9")))
        .isEqualTo("untrusted missing-certificate, unchecked");
    assertThat(ring.outcome(data("/junk").signed(9, "/junk/0/KEY/9")))
        .isEqualTo("no-key unknown-key, unchecked");
    assertThat(ring.outcome(data("/org").signed(9, ROOT_KEY_NAME)))
        .isEqualTo("invalid bad-signature");
    assertThat(ring.keys.keys()).hasSizeBetween(8, 20);
  }

  @Test
  void aStrangerIsChargedByItsSize() {
    Ring ring =
        small(Rules.DEFAULT)
            .learn(
                many(
                    10,
                    i ->
                        certificate("/" + "n".repeat(2000) + "/KEY/" + i + "/z/0", 9)
                            .signed(9, "/z")));

    assertThat(certificates(ring)).isEqualTo(2);
  }

  @Test
  void aCertificateThatWaitsIsLostToLiveJunkButNotInAFile() {
    List<byte[]> input =
        Stream.of(new byte[][] {OF_X}, junk(40), new byte[][] {OF_A}).flatMap(Stream::of).toList();
    Ring file = small(Rules.DEFAULT);

    assertThat(small(Rules.DEFAULT).learn(input.toArray(byte[][]::new)).outcome(BY_X))
        .isEqualTo("no-key unknown-key, unchecked");
    assertThat(file.learnUntilSettled(input)).isEqualTo(2);
    assertThat(file.outcome(BY_X)).isEqualTo("valid");
    assertThat(small(Rules.DEFAULT).learnUntilSettled(input.subList(1, input.size()))).isEqualTo(1);
  }

  @Test
  void aVagueLocatorThatThePolicyRefusesBuysNoVerification() {
    Ring ring =
        new Ring(Rules.VALIDATOR)
            .learn(OF_A, OF_X)
            .learn(many(5, i -> certificate("/org/KEY/" + i + "/z/0", 9).signed(9, "/org")));

    assertThat(ring.verifications()).isEqualTo(2);
    assertThat(ring.outcome(data("/org/note").signed(1, "/"))).isEqualTo("no-key unknown-key");
  }

  @Test
  void keysUnderOneAuthorityShareItsSearch() {
    Ring ring = new Ring(Rules.DEFAULT).learn(OF_A, OF_X);
    List<KnownKey> keys = ring.keys.keys();

    Chain chain = ring.keys.standingOf(keys.get(2), NOW.toEpochMilli()).chain();

    assertThat(ring.keys.standingOf(keys.get(1), NOW.toEpochMilli() + 1).chain())
        .isSameAs(chain.issuer());
  }

  @Test
  void whenKeysWithChainsFillTheRingTheFirstStay() {
    Ring ring =
        small(Rules.DEFAULT)
            .learn(
                many(40, i -> certificate("/org/KEY/k" + i + "/i/0", 1).signed(0, ROOT_KEY_NAME)));

    List<String> outcomes =
        IntStream.range(0, 40)
            .mapToObj(i -> ring.outcome(data("/org").signed(1, "/org/KEY/k" + i)))
            .toList();

    assertThat(outcomes.subList(0, 8)).containsOnly("valid");
    assertThat(outcomes.subList(16, 40)).allMatch(outcome -> outcome.endsWith(", unchecked"));
  }

  /** A key costs about 2 KB, a renewal somewhat less, and a policy that tells them apart more. */
  @ParameterizedTest
  @CsvSource({
    "DEFAULT,false,2000,2100",
    "DEFAULT,true,2000,2100",
    "VALIDATOR,false,3100,3500",
    "VALIDATOR,true,2700,3100"
  })
  void aCertificateIsChargedForWhatGrowsAroundIt(
      Rules rules, boolean renewals, int least, int most) {
    Ring ring = new Ring(rules, 100_000, 0, Model.ANCHOR);

    ring.learn(
        many(
            70,
            i ->
                certificate(renewals ? A + "/i/" + i : "/org/a/KEY/" + i + "/i/0", 1)
                    .signed(0, ROOT_KEY_NAME)));

    assertThat(100_000 / certificates(ring)).isBetween((long) least, (long) most);
  }

  @Test
  void whatCameBeforeChargingStays() {
    Pools pools = new Pools(new KeyRing.Budget(0, 0));
    Link given = new Link(new Ring(Rules.ANY).learn(OF_A).lastCertificate(), null, 1);
    pools.addStranger(given);
    pools.charge(given, 100);

    assertThat(pools.pollSurplus()).isNull();
    assertThat(pools.vouchFor(given)).isTrue();
    assertThat(pools.isVouchedFull()).isFalse();
  }

  @Test
  void anAnchorThatIsNamedAgainIsTriedOnlyOnce() {
    byte[] alias = certificate("/other/KEY/1/z/0", 0).signed(9, "/z");
    Ring ring =
        small(Rules.DEFAULT).learn(alias, certificate(A + "/i/0", 1).signed(0, "/other/KEY/1"));
    List<byte[]> flood =
        List.of(many(14, i -> certificate("/z/KEY/" + i + "/z/0", 9).signed(9, null)));

    IntStream.range(0, 60).forEach(round -> ring.learn(flood.toArray(byte[][]::new)).learn(alias));

    assertThat(ring.learn(OF_X).outcome(BY_X)).isEqualTo("valid");
  }

  @Test
  void anAnchorKeepsTheNameThatACertificateGaveIt() {
    byte[] packet = data("/any").signed(0, "/other/KEY/1");
    Ring ring = small(Rules.DEFAULT);

    assertThat(ring.outcome(packet)).isEqualTo("no-key unknown-key");
    assertThat(ring.learn(certificate("/other/KEY/1/z/0", 0).signed(9, "/z")).outcome(packet))
        .isEqualTo("valid");
    assertThat(ring.outcome(data("/any").signed(0, "/third/KEY/1")))
        .isEqualTo("no-key unknown-key");
    assertThat(ring.learn(junk(40)).outcome(packet)).isEqualTo("valid");
    assertThat(ring.outcome(data("/any").signed(0, "/third/KEY/1"))).isEqualTo("valid");
    assertThat(ring.outcome(data("/any").signed(0, RawData.withDigest(Model.ANCHOR_NAME, OF_A))))
        .startsWith("untrusted");
    assertThat(ring.outcome(data("/any").signed(9, "/other/KEY/1"))).startsWith("invalid");
  }

  @Test
  void aForgottenNameOfAnAnchorCountsFromItsArrivalAsBefore() {
    byte[] packet = data("/any").signed(0, "/other/KEY/1");
    Ring ring = small(Rules.DEFAULT).learn(junk(1));
    long before = ring.learnt.get();

    ring.learn(certificate("/other/KEY/1/z/0", 0).signed(9, "/z")).learn(junk(40));

    assertThat(ring.judge(packet, 0, before).verdict()).isEqualTo(Verdict.NO_KEY);
    assertThat(ring.judge(packet, 0, before + 1).verdict()).isEqualTo(Verdict.VALID);
  }

  @Test
  void decoysOfManyAnchorsHideNoKeyAndEndNoWait() {
    byte[][] anchors =
        Stream.concat(
                Stream.of(Model.ANCHOR), IntStream.range(100, 170).mapToObj(RawData::publicKey))
            .toArray(byte[][]::new);
    Ring ring = new Ring(Rules.DEFAULT, Ring.AMPLE, Ring.AMPLE, anchors);

    ring.learn(OF_X).learn(many(70, i -> certificate(A + "/z/" + i, 100 + i).signed(9, "/z")));
    assertThat(ring.judge(BY_A).awaitsKey()).isTrue();
    ring.learn(OF_A);

    assertThat(Stream.of(BY_A, BY_X).map(ring::outcome)).containsOnly("valid");
    assertThat(ring.judge(data("/org/a/note").signed(8, A)).awaitsKey()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"16,untrusted missing-certificate", "17,'invalid bad-signature, unchecked'"})
  void keysWithoutAChainAreTriedUpToALimit(int keys, String outcome) {
    Ring ring =
        new Ring(Rules.DEFAULT)
            .learn(many(keys, i -> certificate(A + "/z/0", 100 + i).signed(9, "/z")));

    assertThat(ring.outcome(data("/org/a/note").signed(99 + keys, A))).isEqualTo(outcome);
    assertThat(ring.learn(OF_A).outcome(BY_A)).isEqualTo("valid");
  }

  @ParameterizedTest
  @CsvSource({"1024,true", "1025,false"})
  void theRolesOfOneKeyAreTriedUpToALimit(int names, boolean found) {
    byte[][] issuers =
        many(names, i -> certificate("/org/" + i + "/KEY/1/i/0", 1).signed(0, ROOT_KEY_NAME));
    String last = "/org/" + (names - 1);
    Ring ring =
        new Ring(Rules.DEFAULT)
            .learn(certificate(last + "/x/KEY/2/i/0", 2).signed(1, null))
            .learn(issuers);

    assertThat(
            Stream.of(data(last).signed(1, null), data(last + "/x").signed(2, last + "/x/KEY/2"))
                .map(ring::outcome))
        .allMatch(outcome -> found ? outcome.equals("valid") : outcome.endsWith(", unchecked"));
  }

  @ParameterizedTest
  @CsvSource({"64,true", "65,false"})
  void keysWithAChainAreTriedUpToALimit(int keys, boolean found) {
    byte[][] issuers = many(keys, i -> certificate(A + "/i/0", 100 + i).signed(0, ROOT_KEY_NAME));
    byte[] issued = certificate(X + "/i/0", 2).signed(99 + keys, A);

    for (Ring ring :
        List.of(
            new Ring(Rules.DEFAULT).learn(issuers).learn(issued),
            new Ring(Rules.DEFAULT).learn(issued).learn(issuers))) {
      assertThat(Stream.of(BY_X, data("/org/a/note").signed(99 + keys, A)).map(ring::outcome))
          .allMatch(outcome -> found ? outcome.equals("valid") : outcome.endsWith(", unchecked"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "DEFAULT,25,valid",
    "DEFAULT,26,untrusted chain-too-long",
    "VALIDATOR,24,valid",
    "VALIDATOR,25,untrusted chain-too-long"
  })
  void aChainHasALongest(Rules rules, int length, String outcome) {
    assertThat(
            new Ring(rules)
                .learn(line(length))
                .outcome(data("/org").signed(1, "/org/KEY/" + length)))
        .isEqualTo(outcome);
  }

  @Test
  void aShortCutThatComesLateBringsKeysWithinReach() {
    Ring ring = new Ring(Rules.DEFAULT).learn(line(30));
    byte[] deepest = data("/org").signed(1, "/org/KEY/30");

    assertThat(ring.outcome(data("/org").signed(1, "/org/KEY/24"))).isEqualTo("valid");
    assertThat(ring.outcome(deepest)).isEqualTo("untrusted chain-too-long");
    ring.learn(certificate("/org/KEY/6/j/0", 1).valid(0, 5).signed(0, ROOT_KEY_NAME));

    assertThat(LongStream.of(6, 0, -1, 5).mapToObj(time -> ring.outcome(deepest, time)))
        .containsExactly(
            "untrusted certificate-expired",
            "valid",
            "untrusted certificate-not-yet-valid",
            "valid");
  }

  @Test
  void aCertificateWithoutDatesIsNeverValid() {
    byte[] dateless = certificate(A + "/i/1", 1).valid(1, 0).signed(0, ROOT_KEY_NAME);
    Ring ring = new Ring(Rules.DEFAULT).learn(dateless);

    assertThat(LongStream.of(-1, 0, 1, 2).mapToObj(time -> ring.outcome(BY_A, time)))
        .containsOnly("untrusted certificate-expired");
    assertThat(ring.learn(OF_A).outcome(BY_A)).isEqualTo("valid");
  }

  @Test
  void aLongLocatorIsPrintedWhole() {
    String locator = "/" + "n".repeat(5000) + "/KEY/1";
    Ring ring =
        new Ring(Rules.ANY).learn(certificate(locator + "/i/0", 1).signed(0, ROOT_KEY_NAME));

    Judgement judged = ring.judge(data("/a").signed(1, locator + "/i/0")).copy();

    assertThat(judged.verdict()).isEqualTo(Verdict.VALID);
    assertThat(judged.key()).isEqualTo(locator);
  }

  private static byte[][] line(int length) {
    return many(
        length,
        i ->
            certificate("/org/KEY/" + (i + 1) + "/i/0", 1).signed(i == 0 ? 0 : 1, "/org/KEY/" + i));
  }
}
