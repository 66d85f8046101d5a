package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static io.sigsift.trust.Site.A;
import static io.sigsift.trust.Site.BY_X;
import static io.sigsift.trust.Site.OF_A;
import static io.sigsift.trust.Site.OF_X;
import static io.sigsift.trust.Site.ROOT_KEY_NAME;
import static io.sigsift.trust.Site.X;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.RawData;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.Hash;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Remark;
import io.sigsift.ndn.KeyLocators;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.ndn.policy.BuiltInPolicy;
import io.sigsift.sign.NdnSigner;
import io.sigsift.trust.Model.Rules;
import io.sigsift.wire.Name;
import io.sigsift.wire.TlvWriter;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the key ring says of a key that is not trusted, and what comes later to change that. */
class StandingTest {
  private static final byte[] ANYONE = RawData.simpleRule("/org", "/org");

  private static Standing standing(Ring ring, byte[] packet) {
    return ring.steps(packet).stream()
        .filter(Standing.class::isInstance)
        .map(Standing.class::cast)
        .findFirst()
        .orElse(null);
  }

  private static String wayUp(Ring ring, byte[] packet) {
    Break broken = standing(ring, packet).broken();
    return broken.reason().code()
        + " after "
        + broken.path().size()
        + " at "
        + (broken.issuer() == null ? "none" : Handles.print(broken.issuer()))
        + (broken.refusedIssuer() == null ? "" : ", refused");
  }

  @Test
  void theWayUpEndsAtTheStepThatFails() {
    byte[] foreign = certificate(X + "/i/1", 2).signed(3, "/org/b/KEY/3");
    byte[] ofB = certificate("/org/b/KEY/3/i/0", 3).signed(0, ROOT_KEY_NAME);

    assertThat(wayUp(new Ring(Rules.DEFAULT).learn(OF_X), BY_X))
        .isEqualTo("missing-certificate after 1 at " + A);
    assertThat(wayUp(new Ring(Rules.DEFAULT).learn(OF_X, flip(OF_A, -1)), BY_X))
        .isEqualTo("bad-certificate after 2 at " + ROOT_KEY_NAME);
    for (Ring ring :
        List.of(
            new Ring(Rules.DEFAULT).learn(OF_A, ofB, flip(OF_X, -1), foreign),
            new Ring(Rules.DEFAULT).learn(OF_A, ofB, foreign, flip(OF_X, -1)))) {
      assertThat(wayUp(ring, BY_X))
          .isEqualTo("issuer-not-allowed after 1 at /org/b/KEY/3, refused");
    }
    assertThat(
            wayUp(
                new Ring(Rules.VALIDATOR)
                    .learn(OF_A, certificate(X + "/i/0", 2).signed(1, A + "/j")),
                BY_X))
        .isEqualTo("issuer-not-allowed after 1 at " + A);
    assertThat(
            wayUp(
                new Ring(Rules.DEFAULT)
                    .learn(
                        NdnSigner.digest().certificate(X + "/i/0", RawData.publicKey(2), NOW, NOW)),
                BY_X))
        .isEqualTo("no-anchor after 1 at none");
  }

  @Test
  void aKeyThatMatchedOutranksOneThatDidNotInTheReason() {
    byte[] decoy = certificate(A + "/z/0", 9).signed(0, ROOT_KEY_NAME);
    byte[] outside = certificate("/com/KEY/2/i/0", 2).signed(1, A);

    for (Ring ring :
        List.of(
            new Ring(Rules.DEFAULT).learn(outside, decoy, OF_A),
            new Ring(Rules.DEFAULT).learn(outside, OF_A, decoy))) {
      assertThat(ring.outcome(data("/com").signed(2, "/com/KEY/2")))
          .isEqualTo("untrusted issuer-not-allowed");
    }
  }

  @ParameterizedTest
  @CsvSource({"25,missing-certificate", "26,chain-too-long"})
  void aLongWayUpIsNotFollowedToItsEnd(int length, String reason) {
    Ring ring = new Ring(Rules.ANY);
    IntStream.range(0, length)
        .forEach(
            i -> ring.learn(certificate("/o/KEY/" + i + "/i/0", 1).signed(1, "/o/KEY/" + (i + 1))));

    assertThat(ring.outcome(data("/o").signed(1, "/o/KEY/0"))).isEqualTo("untrusted " + reason);
  }

  @Test
  void theStepsShowEachKeyTriedAndTheChain() {
    Ring ring = new Ring(Rules.DEFAULT).learn(OF_A, certificate(X + "/z/0", 9).signed(1, A), OF_X);

    assertThat(ring.steps(BY_X))
        .filteredOn(Decision.Trial.class::isInstance)
        .map(step -> ((Decision.Trial) step).outcome())
        .containsExactly(Outcome.MISMATCH, Outcome.MATCH);
    assertThat(standing(ring, BY_X).chain().certificate().packet()).isEqualTo(OF_X);
    assertThat(standing(ring, BY_X).chain().issuer().issuer().role().key().anchor()).isNotNull();
    assertThat(standing(ring, flip(BY_X, -1)).chain().length()).isEqualTo(2);
    assertThat(standing(ring, data("/com").signed(2, X)).reason())
        .isEqualTo(Reason.NAME_NOT_ALLOWED);
    assertThat(ring.steps(data("/com").signed(2, "/none"))).isEmpty();
    assertThat(ring.judge(BY_X).signer().array()).isEqualTo(Hash.SHA256.of(RawData.publicKey(2)));
  }

  @Test
  void eachKeyStandsInTheBestOfItsRoles() {
    Ring ring =
        new Ring(Rules.VALIDATOR)
            .learn(
                certificate(A + "/j/0", 1).valid(5, 6).signed(0, ROOT_KEY_NAME),
                certificate(A + "/i/0", 1).valid(1, 2).signed(0, ROOT_KEY_NAME),
                OF_X,
                certificate("/z/KEY/9/z/0", 0).signed(9, "/y/KEY/9"));
    List<KnownKey> keys = ring.keys.keys();

    assertThat(
            Stream.of(0, 1, 3)
                .map(
                    time ->
                        ring.keys
                            .standingOf(keys.get(1), NOW.plusSeconds(time).toEpochMilli())
                            .reason()))
        .containsExactly(Reason.CERTIFICATE_NOT_YET_VALID, null, Reason.CERTIFICATE_EXPIRED);
    assertThat(ring.keys.standingOf(keys.get(0), 0).chain().role().isAnchor()).isTrue();
    assertThat(ring.keys.standingOf(keys.get(3), 0).reason()).isEqualTo(Reason.MISSING_CERTIFICATE);
    assertThat(ring.keys.issuerOf(ring.keys.certificatesOf(keys.get(2)).get(0)))
        .contains(keys.get(1));
    assertThat(ring.keys.issuerOf(ring.keys.certificatesOf(keys.get(3)).get(0))).isEmpty();
    Ring lenient = new Ring(Rules.ANY).learn(certificate("/z/KEY/9/z/0", 0).signed(9, "/y"));
    assertThat(lenient.keys.standingOf(lenient.keys.keys().get(1), 0).reason()).isNull();
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "VALIDATOR"})
  void aCertificateWaitsForAnIssuerThatItNamesByDigestOrPrefix(Rules rules) {
    byte[] issuer = certificate("/org/KEY/1/i/0", 1).signed(0, ROOT_KEY_NAME);
    byte[] issued =
        certificate(X + "/i/0", 2)
            .signed(
                1,
                rules == Rules.VALIDATOR
                    ? "/org/KEY"
                    : RawData.withDigest("/org/KEY/1/i/0", issuer));
    Ring file = new Ring(rules, Ring.AMPLE, 5000, Model.ANCHOR);
    Stream<byte[]> junk =
        IntStream.range(0, 5)
            .mapToObj(i -> certificate("/z/KEY/" + i + "/z/0", 9).signed(9, "/z/KEY/9"));

    assertThat(new Ring(rules).learn(issued, issuer).outcome(BY_X)).isEqualTo("valid");
    file.learnUntilSettled(
        Stream.of(Stream.of(issued), junk, Stream.of(issuer)).flatMap(part -> part).toList());
    assertThat(file.outcome(BY_X)).isEqualTo("valid");
  }

  @Test
  void aCertificateThatIsNamedByDigestGainsTheTimesOfALaterIssuer() {
    Ring ring =
        new Ring(Rules.NDND)
            .learn(certificate(A + "/i/0", 1).valid(0, 1).signed(0, ROOT_KEY_NAME), OF_X);
    byte[] packet = data("/org/a/note").signed(2, RawData.withDigest(X + "/i/0", OF_X));

    assertThat(ring.outcome(packet, 5)).isEqualTo("untrusted certificate-expired");
    assertThat(ring.learn(certificate(A + "/j/0", 1).signed(0, ROOT_KEY_NAME)).outcome(packet, 5))
        .isEqualTo("valid");
  }

  @Test
  void anInvitedCertificateHoldsOnlyWhileItsInvitationAndBothSignersDo() {
    byte[] guest =
        certificate("/org/a/x/KEY/3/j/0", 3)
            .inviting(RawData.invitation(ANYONE).valid(2, 20).signed(1, A))
            .signed(2, "/org/b/KEY/2");
    byte[] packet = data("/org/a/note").signed(3, "/org/a/x/KEY/3");
    Ring ring =
        new Ring(Rules.NDND)
            .learn(guest, certificate("/org/b/KEY/2/j/0", 2).valid(0, 15).signed(0, ROOT_KEY_NAME));
    assertThat(ring.outcome(packet, 5)).isEqualTo("untrusted issuer-not-allowed");
    long withoutInviter = ring.learnt.get();

    ring.learn(
        certificate(A + "/i/0", 1).valid(0, 6).signed(0, ROOT_KEY_NAME),
        certificate(A + "/j/0", 1).valid(10, 30).signed(0, ROOT_KEY_NAME));

    assertThat(
            IntStream.of(2, 1, 6, 7, 10, 9, 15, 16)
                .filter(time -> ring.outcome(packet, time).equals("valid")))
        .containsExactly(2, 6, 10, 15);
    assertThat(ring.judge(packet, 10, withoutInviter + 2).verdict()).isEqualTo(Verdict.VALID);
    assertThat(ring.judge(packet, 10, withoutInviter + 1).verdict()).isEqualTo(Verdict.UNTRUSTED);
  }

  @Test
  void aRuleThatReadsAVersionIsMetOnlyInThatCertificatesTime() {
    Ring ring =
        new Ring(Rules.NDND)
            .learn(
                certificate(A + "/j/0", 1).signed(0, ROOT_KEY_NAME),
                certificate("/org/b/KEY/2/j/note", 2).valid(0, 1).signed(0, ROOT_KEY_NAME),
                certificate("/org/b/KEY/2/j/new", 2).valid(2, 3).signed(0, ROOT_KEY_NAME),
                certificate("/org/b/KEY/2/a/note", 2).valid(4, 5).signed(0, ROOT_KEY_NAME));
    byte[] keys = TlvWriter.element(28, RawData.nameElement("/org"));
    Map<byte[], List<Integer>> times =
        Map.of(
            RawData.simpleRule("/org", "/org/b/KEY/2"), List.of(0, 2, 4),
            RawData.simpleRule("/org", "/org/b/KEY/2/j"), List.of(0, 2),
            RawData.simpleRule("/org", "/org/b/KEY/2/j/new"), List.of(2),
            TlvWriter.element(
                    624,
                    RawData.nameElement("/org"),
                    keys,
                    TlvWriter.element(625, new byte[] {1}),
                    TlvWriter.element(626, new byte[] {4})),
                List.of(4),
            TlvWriter.element(
                    624,
                    RawData.nameElement("/org"),
                    keys,
                    TlvWriter.element(625, new byte[] {0}),
                    TlvWriter.element(626, new byte[] {0})),
                List.of(0, 2, 4));

    times.forEach(
        (rule, expected) -> {
          byte[] packet =
              data("/org/a/note")
                  .inviting(RawData.invitation(rule).signed(1, A))
                  .signed(2, "/org/b/KEY/2");
          assertThat(Stream.of(0, 2, 4).filter(time -> ring.outcome(packet, time).equals("valid")))
              .isEqualTo(expected);
        });
  }

  @Test
  void aLivePacketWaitsForItsInviterAndSaysWhatBecameOfTheInvitation() {
    byte[] packet =
        data("/org/a/note")
            .inviting(RawData.invitation(ANYONE).signed(1, A))
            .signed(2, "/org/b/KEY/2");
    Ring ring =
        new Ring(Rules.NDND).learn(certificate("/org/b/KEY/2/j/0", 2).signed(0, ROOT_KEY_NAME));
    Supplier<List<Boolean>> notes =
        () ->
            ring.steps(packet).stream()
                .filter(Remark.class::isInstance)
                .map(step -> ((Remark) step).holds())
                .toList();

    assertThat(ring.judge(packet).awaitsKey()).isTrue();
    assertThat(notes.get()).containsExactly(false);
    assertThat(ring.learn(OF_A).judge(packet).awaitsKey()).isFalse();
    assertThat(notes.get()).containsExactly(true);
    assertThat(ring.judge(flip(packet, -1)).awaitsKey()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "20300101T00000",
        "20300101t000000",
        "20300101T00000:",
        "2030010/T000000",
        "20300230T000000",
        "+2030101T000000"
      })
  void aDateThatCannotBeReadIsNeverReached(String notAfter) {
    byte[] period =
        TlvWriter.element(
            253,
            TlvWriter.element(254, bytes("20000101T000000")),
            TlvWriter.element(255, bytes(notAfter)));
    Ring ring =
        new Ring(Rules.DEFAULT)
            .learn(certificate(A + "/i/0", 1).validity(period).signed(0, ROOT_KEY_NAME));

    assertThat(ring.outcome(data("/org/a").signed(1, A), -86_400 * 9))
        .isEqualTo("untrusted certificate-expired");
  }

  @Test
  void aPrefixFindsNamesAndNoOtherSortOfHandle() {
    ByHandle<String> filed = new ByHandle<>();
    Bytes name = Name.parse(A).toBytes();
    filed.put(name, 1, "name");
    filed.put(Handles.ofDigest(name.array()), 1, "key digest");
    filed.put(Handles.ofCertificateName(name.array()), 1, "certificate name");
    filed.put(Handles.ofCertificate(name), 1, "certificate digest");

    assertThat(filed.under(Bytes.EMPTY, 9)).containsExactly("name");
    assertThat(Stream.of(Bytes.EMPTY, name, Handles.ofDigest(new byte[] {1})).map(Handles::print))
        .containsExactly("/", A, "sha256:01");
    Certificate certificate = new Ring(Rules.ANY).learn(OF_A).lastCertificate();
    assertThat(Handles.print(certificate.key()))
        .isEqualTo("sha256:" + Bytes.wrap(Hash.SHA256.of(RawData.publicKey(1))));
  }

  @Test
  void aStrangerIsChargedForItsLocatorToo() {
    Ring ring = new Ring(Rules.DEFAULT, 0, 50_000, Model.ANCHOR);

    IntStream.range(0, 12)
        .forEach(
            i ->
                ring.learn(
                    certificate("/z/KEY/" + i + "/z/0", 9).signed(9, "/" + i + "n".repeat(5000))));

    assertThat(ring.keys.keys()).hasSize(1 + 4);
  }

  @Test
  void locatorsThatShareASlotOrOutgrowTheMemoryStillFindTheirOwnKeys() {
    Ring ring = new Ring(Rules.ANY).learn(OF_A);
    KeyFinder finder = new KeyFinder(ring.keys, new KeyLocators(BuiltInPolicy.ANY));
    Message message = new Message();
    Judgement packet = new Judgement(message);
    Function<String, Candidates> find =
        name -> {
          byte[] locator = RawData.nameElement(name);
          message.load(new Origin(), NdnTag.PACKET, null, locator, 0, locator.length);
          return finder.find(packet, 0, locator.length);
        };
    Candidates first = find.apply(A);
    assertThat(find.apply(A)).isSameAs(first);

    // Long locators fill the memory long before they fill the slots.
    int flood = (int) (Limits.LOCATOR_BYTES / 2800);
    assertThat(IntStream.range(0, 2 * flood).mapToObj(i -> find.apply("/" + i + "n".repeat(900))))
        .allMatch(found -> found.keys().isEmpty());
    assertThat(find.apply(A)).isNotSameAs(first).isSameAs(find.apply(A));
    assertThat(packet.key()).isEqualTo(A);
  }
}
