package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.flip;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static io.sigsift.RawData.invitation;
import static io.sigsift.RawData.nameElement;
import static io.sigsift.RawData.simpleRule;
import static io.sigsift.wire.TlvWriter.element;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.LvsDialect;
import io.sigsift.RawData;
import io.sigsift.Verifier;
import io.sigsift.sign.NdnSigner;
import io.sigsift.wire.TlvWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An LVS schema in ndnd's dialect, where Amy may let Bob sign her names. */
class InvitationTest {
  private static final String AMY = "/org/amy/KEY/1";
  private static final String BOB = "/org/bob/KEY/2";
  private static final Path SCHEMA =
      file(
          new Schema()
              .rule("root", "/org/KEY/_/_/_")
              .rule("user", "/org/$u/KEY/_/_/_", "root")
              .rule("note", "/org/$u/_/_/_", "user")
              .compile());
  private static final byte[] KEYS =
      concat(
          certificate(AMY + "/ca/1", 1).signed(0, ROOT_NAME),
          certificate(BOB + "/ca/1", 2).signed(0, ROOT_NAME));
  private static final byte[] TO_BOB =
      invitation(simpleRule("/org/amy", "/org/bob")).signed(1, AMY);

  private static String outcome(LvsDialect dialect, byte[] packet) {
    return run(trustingRoot().policy(SCHEMA).lvsDialect(dialect), packet, KEYS).outcomes().get(0);
  }

  private static String byBob(String name, byte[] invitation) {
    return outcome(LvsDialect.NDND, data(name).inviting(invitation).signed(2, BOB));
  }

  private static boolean admits(String name, byte[]... rules) {
    return byBob(name, invitation(rules).signed(1, AMY)).equals("valid");
  }

  private static byte[] componentRule(String keys, long nameIndex, long keyIndex) {
    return element(
        624,
        nameElement("/org"),
        element(28, nameElement(keys)),
        element(625, TlvWriter.number(nameIndex)),
        element(626, TlvWriter.number(keyIndex)));
  }

  @Test
  void onlyNdndReadsAnInvitation() {
    byte[] packet = data("/org/amy/a/b/c").inviting(TO_BOB).signed(2, BOB);

    assertThat(outcome(LvsDialect.NDND, packet)).isEqualTo("valid");
    assertThat(outcome(LvsDialect.PYTHON_NDN, packet)).isEqualTo("untrusted name-not-allowed");
  }

  @Test
  void anInvitationMustBeInDateAndSignedByAKeyThatCouldSignThePacket() {
    byte[] rule = simpleRule("/org", "/org/bob");

    assertThat(
            Stream.of(
                    flip(TO_BOB, -1),
                    invitation(rule).valid(1, 2).signed(1, AMY),
                    invitation(rule).valid(-2, -1).signed(1, AMY),
                    data("/dateless", rule).signed(1, AMY),
                    invitation(rule).signed(2, BOB),
                    invitation(rule).signed(3, "/org/amy/KEY/3"),
                    NdnSigner.digest().data("/digest", rule),
                    Arrays.copyOf(TO_BOB, TO_BOB.length - 1))
                .map(invitation -> byBob("/org/amy/a/b/c", invitation)))
        .containsOnly("untrusted name-not-allowed");
    assertThat(byBob("/org/amy/a/b/c", invitation(rule).valid(0, 0).signed(1, AMY)))
        .isEqualTo("valid");
  }

  @Test
  void anInviterNeedsAChainAtThePacketsTime() {
    byte[] packet =
        data("/org/amy/a/b/c")
            .inviting(invitation(simpleRule("/org", "/org/bob")).signed(3, "/org/amy/KEY/3"))
            .signed(2, BOB);

    assertThat(
            Stream.of(-1, 0)
                .map(
                    end ->
                        outcome(
                            LvsDialect.NDND,
                            concat(
                                packet,
                                certificate("/org/amy/KEY/3/ca/1", 3)
                                    .valid(-9, end)
                                    .signed(0, ROOT_NAME)))))
        .containsExactly("untrusted name-not-allowed", "valid");
  }

  @Test
  void aSimpleRuleHasTwoPrefixesWithWildcards() {
    assertThat(
            admits(
                "/org/amy/a/b/c",
                simpleRule("/org/x", "/org"),
                simpleRule("/org/_/a", "/org/32=_/KEY/2/ca")))
        .isTrue();
    assertThat(admits("/org/amy/a/b/c", simpleRule("/org/_/b", "/org/bob"))).isFalse();
    assertThat(admits("/org/amy/a/b/c", simpleRule("/org/amy/a/b/c/_", "/org/bob"))).isFalse();
    assertThat(admits("/org/amy/a/b/c", simpleRule("/org/amy", BOB + "/other"))).isFalse();
  }

  @Test
  void aPrefixRuleWantsTheSignersIdentityNext() {
    byte[] rule = element(622, nameElement("/org/amy"));

    assertThat(admits("/org/amy/org/bob/c", rule)).isTrue();
    assertThat(admits("/org/amy/org/cy/c", rule)).isFalse();
    assertThat(admits("/org/amy/a/org/bob", rule)).isFalse();
  }

  @Test
  void aComponentRuleComparesOneComponentOfEachName() {
    assertThat(admits("/org/amy/a/bob/c", componentRule("/org", 3, 1))).isTrue();
    assertThat(admits("/org/amy/org/b/ca", componentRule("/org", 4, 4))).isTrue();
    assertThat(
            admits(
                "/org/amy/a/bob/c",
                componentRule("/org", 0, 1),
                componentRule("/com", 3, 1),
                componentRule("/org", 5, 1),
                componentRule("/org", 3, 6),
                componentRule("/org", -1, 1)))
        .isFalse();
  }

  @Test
  void aBrokenRuleSpoilsTheInvitationAndAnUnknownOneDoesNot() {
    byte[] good = simpleRule("/org", "/org");
    byte[] keys = element(28, nameElement("/org"));

    assertThat(
            admits(
                "/org/amy/a/b/c",
                element(630),
                element(620, keys),
                element(620, nameElement("/org"), keys, element(630))))
        .isTrue();
    assertThat(
            admits(
                "/org/amy/a/b/c",
                element(620, nameElement("/org")),
                element(620, keys),
                element(620, nameElement("/org"), element(28, element(29)))))
        .isFalse();
    assertThat(
            Stream.of(
                    element(631),
                    element(620, element(631)),
                    element(620, new byte[] {7}),
                    element(620, element(7, new byte[] {8})),
                    element(622, keys),
                    element(624, nameElement("/org"), keys),
                    new byte[] {8, 9})
                .map(broken -> admits("/org/amy/a/b/c", good, broken)))
        .containsOnly(false);
  }

  @ParameterizedTest
  @CsvSource({"2,valid", "15,valid", "16,untrusted name-not-allowed"})
  void anInviterMayBeInvitedInTurn(int levels, String outcome) {
    byte[] nested = TO_BOB;
    for (int level = 1; level < levels; level++) {
      nested = invitation(simpleRule("/org", "/org/bob")).inviting(nested).signed(2, BOB);
    }

    assertThat(byBob("/org/amy/a/b/c", nested)).isEqualTo(outcome);
  }

  @Test
  void whatIsNotVerifiedAfterTheSignatureIsStillATrailer() {
    byte[] junk = element(200, new byte[1]);
    byte[] plain = data("/org/amy/a/b/c").signed(2, BOB);

    assertThat(
            Stream.of(
                    RawData.withTrailer(plain, element(600, TO_BOB), junk),
                    RawData.withTrailer(plain, junk, element(600, TO_BOB)),
                    RawData.withTrailer(plain, element(600, RawData.withTrailer(TO_BOB, junk))),
                    data("/org/amy/a/b/c").inviting(TO_BOB).signed(1, AMY))
                .map(packet -> outcome(LvsDialect.NDND, packet)))
        .containsOnly("valid unsigned-trailer");
  }

  @Test
  void aStrippedCopyOfAnInvitedCertificateDoesNotHideIt() {
    String guest = "/org/cy/KEY/3";
    byte[] stripped = certificate(guest + "/bob/1", 3).signed(2, BOB);
    byte[] invited =
        RawData.withTrailer(
            stripped, element(600, invitation(simpleRule("/org/cy", BOB)).signed(0, ROOT_NAME)));
    Verifier.Builder options = trustingRoot().policy(SCHEMA).lvsDialect(LvsDialect.NDND);
    byte[] note = data("/org/cy/a/b/c").signed(3, guest);

    assertThat(run(options, note, stripped, KEYS).outcomes())
        .startsWith("untrusted issuer-not-allowed");
    assertThat(run(options, note, stripped, invited, KEYS).outcomes())
        .startsWith("valid", "untrusted name-not-allowed", "valid");
  }

  @Test
  void ndndTakesDataUnderItsOwnLocatorForARoot() {
    byte[] packet = data(AMY + "/x").signed(1, AMY);

    assertThat(outcome(LvsDialect.PYTHON_NDN, packet)).isEqualTo("valid");
    assertThat(outcome(LvsDialect.NDND, packet)).isEqualTo("untrusted name-not-allowed");
  }

  @Test
  void ndndLetsOnlyAnAnchorsCertificateLieUnderItsLocator() {
    Path open = file(new Schema().rule("root", "/org/KEY/_/_/_", "root").compile());

    assertThat(
            run(
                    trustingRoot().policy(open).lvsDialect(LvsDialect.NDND),
                    certificate(ROOT_NAME + "/self/1", 0).signed(0, ROOT_NAME),
                    data(ROOT_NAME + "/self/1").signed(0, ROOT_NAME))
                .outcomes())
        .containsExactly("valid", "untrusted name-not-allowed");
  }

  @Test
  void ndndRefusesASchemaThatCallsAFunction() {
    assertThatThrownBy(
            () ->
                Verifier.builder()
                    .policy(file(Policies.schema("$eq")))
                    .lvsDialect(LvsDialect.NDND)
                    .build())
        .hasMessageContaining("ndnd has none");
  }
}
