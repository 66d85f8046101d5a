package io.sigsift.trust;

import static io.sigsift.Fixtures.flip;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static io.sigsift.trust.Site.A;
import static io.sigsift.trust.Site.BY_A;
import static io.sigsift.trust.Site.BY_X;
import static io.sigsift.trust.Site.OF_A;
import static io.sigsift.trust.Site.OF_X;
import static io.sigsift.trust.Site.ROOT_KEY_NAME;
import static io.sigsift.trust.Site.X;
import static io.sigsift.trust.Site.junk;
import static io.sigsift.trust.Site.many;
import static io.sigsift.trust.Site.small;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.RawData;
import io.sigsift.trust.Model.Rules;
import io.sigsift.wire.TlvWriter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Copies of a certificate that differ only in what is not signed. */
class CopiesTest {
  @Test
  void copiesOfAGoodCertificateStayStrangers() {
    Ring ring = small(Rules.DEFAULT);

    ring.learn(many(100, i -> RawData.withTrailer(OF_A, TlvWriter.element(200, new byte[i]))));
    ring.learn(OF_X, RawData.withTrailer(OF_X, TlvWriter.element(200, new byte[100_000])), OF_A)
        .learn(junk(30));

    assertThat(ring.outcome(BY_X)).isEqualTo("valid");
    assertThat(ring.outcome(data("/org/a/note").signed(1, RawData.withDigest(A + "/i/0", OF_A))))
        .isEqualTo("valid");
    assertThat(
            ring.keys.keys().stream()
                .skip(1)
                .limit(2)
                .map(key -> ring.keys.certificatesOf(key).size()))
        .containsExactly(1, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"DEFAULT", "NDND"})
  void paddedAndSignedAgainCopiesTakeNoRoomFromOtherKeys(Rules rules) {
    byte[] padding =
        TlvWriter.element(
            600, RawData.invitation(new byte[0]).inviting(new byte[8000]).signed(9, "/z"));
    Ring ring = small(rules);
    for (int i = 0; i < 4; i++) {
      // A second signature over the same bytes is what turning an ECDSA signature gives.
      RawData honest = certificate("/org/u" + i + "/KEY/1/i/0", 1);
      ring.learn(RawData.withTrailer(honest.signed(0, ROOT_KEY_NAME), padding))
          .learn(many(5, copy -> honest.signed(0, ROOT_KEY_NAME)));
    }

    assertThat(ring.learn(OF_A).learn(junk(30)).outcome(BY_A)).isEqualTo("valid");
    assertThat(ring.outcome(data("/org/u0/note").signed(1, "/org/u0/KEY/1"))).isEqualTo("valid");
  }

  @Test
  void theDigestsOfAFewForgottenCopiesStillFindTheCertificate() {
    byte[][] copies =
        many(
            6,
            i ->
                i == 5 ? OF_A : RawData.withTrailer(OF_A, TlvWriter.element(200, new byte[1 + i])));
    Ring ring =
        small(Rules.DEFAULT)
            .learn(RawData.withTrailer(OF_A, TlvWriter.element(200)))
            .learn(copies)
            .learn(junk(30));

    assertThat(
            Stream.of(copies)
                .map(
                    copy ->
                        ring.outcome(
                            data("/org/a/note").signed(1, RawData.withDigest(A + "/i/0", copy)))))
        .containsExactly(
            "valid",
            "valid",
            "valid",
            "valid",
            "untrusted missing-certificate, unchecked",
            "valid");
    assertThat(ring.outcome(data("/org/a/note").signed(1, RawData.withDigest(A + "/i/1", OF_A))))
        .startsWith("untrusted");
  }

  @Test
  void invitationsNestedAnewMakeFewCopiesStay() {
    byte[] rule = RawData.simpleRule("/org", "/org");
    List<byte[]> links =
        Stream.of("/1", "/2").map(name -> data(name, rule).valid(0, 0).signed(1, A)).toList();
    byte[] guest = certificate("/org/guest/KEY/3/j/0", 3).signed(1, "/org/b/KEY/1");
    Ring ring =
        new Ring(Rules.NDND, 150_000, 60_000, Model.ANCHOR)
            .learn(
                certificate(A + "/j/0", 1).signed(0, ROOT_KEY_NAME),
                certificate("/org/b/KEY/1/j/0", 1).signed(0, ROOT_KEY_NAME));
    for (int order = 0; order < 32; order++) {
      byte[] nested = RawData.invitation(rule).signed(0, ROOT_KEY_NAME);
      for (int level = 0; level < 5; level++) {
        nested = RawData.withTrailer(links.get(order >> level & 1), TlvWriter.element(600, nested));
      }
      ring.learn(RawData.withTrailer(guest, TlvWriter.element(600, nested)));
    }

    ring.learn(certificate("/org/late/KEY/4/j/0", 4).signed(0, ROOT_KEY_NAME)).learn(junk(60));
    assertThat(ring.outcome(data("/org/guest/note").signed(3, "/org/guest/KEY/3")))
        .isEqualTo("valid");
    assertThat(ring.outcome(data("/org/late/note").signed(4, "/org/late/KEY/4")))
        .isEqualTo("valid");
    assertThat(ring.keys.certificatesOf(ring.keys.keys().get(3))).hasSizeLessThan(9);
  }

  @Test
  void aCopyWithoutTheInnerInvitationDoesNotStandInForTheWholeOne() {
    byte[] rule = RawData.simpleRule("/org", "/org");
    byte[] outer = RawData.invitation(rule).signed(1, A);
    byte[] whole =
        RawData.withTrailer(
            outer, TlvWriter.element(600, RawData.invitation(rule).signed(0, ROOT_KEY_NAME)));
    byte[] guest = certificate("/org/guest/KEY/3/i/0", 3).signed(2, "/org/b/KEY/2");
    Ring ring =
        new Ring(Rules.NDND)
            .learn(
                certificate(A + "/i/0", 1).valid(-9, -1).signed(0, ROOT_KEY_NAME),
                certificate("/org/b/KEY/2/j/0", 2).signed(0, ROOT_KEY_NAME))
            .learn(
                RawData.withTrailer(guest, TlvWriter.element(600, outer)),
                RawData.withTrailer(guest, TlvWriter.element(600, whole)))
            .learn(certificate(A + "/j/0", 1).signed(0, ROOT_KEY_NAME));

    assertThat(ring.outcome(data("/org/guest/note").signed(3, "/org/guest/KEY/3")))
        .isEqualTo("valid");
  }

  @ParameterizedTest
  @CsvSource({
    "DEFAULT,1,true,false",
    "DEFAULT,10,false,false",
    "NDND,3,true,false",
    "NDND,14,false,true"
  })
  void invitationsThatAChainDoesNotNeedAreKeptOnlyIfTheyAreFew(
      Rules rules, int levels, boolean kept, boolean reported) {
    byte[] nested = RawData.invitation().signed(9, "/z");
    for (int level = 1; level < levels; level++) {
      nested = RawData.invitation().inviting(nested).signed(9, "/z");
    }
    byte[] padded = RawData.withTrailer(OF_A, TlvWriter.element(600, nested));
    Ring ring = new Ring(rules).learn(padded);

    assertThat(ring.lastCertificate().packet()).isEqualTo(kept ? padded : OF_A);
    assertThat(ring.judge(flip(BY_A, -1)).limit() != null).isEqualTo(reported);
  }

  @Test
  void oneInvitationMayServeSeveralCertificatesAndOneCertificateSeveralInvitations() {
    byte[] rule = RawData.simpleRule("/org", "/org");
    byte[] early = RawData.invitation(rule).valid(0, 1).signed(0, ROOT_KEY_NAME);
    byte[] late = RawData.invitation(rule).valid(2, 3).signed(0, ROOT_KEY_NAME);
    Ring ring = new Ring(Rules.NDND).learn(certificate(A + "/j/0", 1).signed(0, ROOT_KEY_NAME));
    for (String guest : List.of("/org/g", "/org/h")) {
      byte[] stripped = certificate(guest + "/KEY/3/j/0", 3).signed(1, A);
      Stream.of(early, late)
          .forEach(
              invitation ->
                  ring.learn(RawData.withTrailer(stripped, TlvWriter.element(600, invitation))));

      assertThat(
              Stream.of(0, 2)
                  .map(
                      time ->
                          ring.outcome(data(guest + "/note").signed(3, guest + "/KEY/3"), time)))
          .containsOnly("valid");
    }
  }

  @Test
  void aLongTrailerIsNotKept() {
    Ring ring =
        small(Rules.DEFAULT)
            .learn(RawData.withTrailer(OF_A, TlvWriter.element(200, new byte[100_000])));

    assertThat(ring.outcome(BY_A)).isEqualTo("valid");
    assertThat(ring.keys.certificatesOf(ring.keys.keys().get(1)).get(0).packet()).isEqualTo(OF_A);
  }

  @Test
  void aCopyThatAChainRestsOnStays() {
    byte[] copy = RawData.withTrailer(OF_A, TlvWriter.element(200, new byte[1]));
    String locator = RawData.withDigest(A + "/i/0", copy);
    Ring ring =
        small(Rules.DEFAULT)
            .learn(OF_A, copy, certificate(X + "/i/0", 2).signed(1, locator))
            .learn(junk(30));

    assertThat(ring.outcome(BY_X)).isEqualTo("valid");
    assertThat(ring.outcome(data("/org/a/note").signed(1, locator))).isEqualTo("valid");
  }
}
