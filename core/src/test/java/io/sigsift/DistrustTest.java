package io.sigsift;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.SiteRulesTest.AMY;
import static io.sigsift.SiteRulesTest.AMY_NAME;
import static io.sigsift.SiteRulesTest.NOTHING;
import static io.sigsift.SiteRulesTest.OF_AMY;
import static io.sigsift.SiteRulesTest.OF_PHONE;
import static io.sigsift.SiteRulesTest.PHONE;
import static io.sigsift.SiteRulesTest.outcomes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.sign.CcnxSigner;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DistrustTest {
  @Test
  void whatIsDistrustedIsNeverAcceptedWhateverElseIsWrongWithIt() {
    byte[] byAmy = AMY.data("/elsewhere", NOTHING);
    byte[] byPhone = PHONE.data("/elsewhere", NOTHING);
    for (Supplier<SiteRules> rules :
        List.<Supplier<SiteRules>>of(
            () -> new SiteRules().distrust(OF_AMY),
            () -> new SiteRules().distrustName("/org/*/KEY"))) {
      SiteRules lax = rules.get().accept("/", Verdict.UNTRUSTED, Verdict.NO_KEY);
      for (Verifier.Builder options :
          List.of(
              trustingRoot(),
              Verifier.builder().at(NOW),
              trustingRoot().at(NOW.plusSeconds(1_000_000)))) {
        assertThat(outcomes(options.certificates(concat(OF_AMY, OF_PHONE)), lax, byAmy, byPhone))
            .containsOnly("untrusted distrusted");
      }
    }
    assertThat(
            outcomes(
                trustingRoot(),
                new SiteRules().distrust(OF_AMY).accept("/", Verdict.NO_KEY),
                byAmy))
        .as("known only from the rule")
        .containsExactly("untrusted distrusted");
  }

  @Test
  void aSecondChainOutlivesTheDistrustedOne() {
    byte[] direct = certify(ROOT, "/org/amy/phone/KEY/2", key(2));
    assertThat(
            outcomes(
                new SiteRules().distrust(OF_AMY).accept("/elsewhere", Verdict.UNTRUSTED),
                PHONE.data("/org/amy/phone/1", NOTHING),
                PHONE.data("/elsewhere", NOTHING),
                direct))
        .containsExactly("valid", "untrusted name-not-allowed, accepted", "valid");
  }

  @Test
  void aDistrustedRootCannotCrowdOutAnHonestKey() {
    NdnSigner thief = NdnSigner.of(key(7), "/old/KEY/7");
    byte[] old = certify(thief, "/old/KEY/7", key(7));
    byte[] flood =
        concat(
            IntStream.range(100, 200)
                .mapToObj(i -> certify(thief, AMY_NAME, key(i)))
                .toArray(byte[][]::new));
    List<String> outcomes =
        outcomes(
            trustingRoot().trust(old),
            new SiteRules().distrust(old),
            flood,
            OF_AMY,
            AMY.data("/org/amy/1", NOTHING));
    assertThat(outcomes.subList(99, 102)).containsExactly("untrusted distrusted", "valid", "valid");
  }

  @Test
  void aDistrustedNameLeavesTheSameKeyAloneUnderAnother() {
    byte[] again = certify(ROOT, "/org/new/KEY/1", key(1));
    assertThat(
            outcomes(
                trustingRoot().trust(OF_AMY).certificates(again),
                new SiteRules().distrustName("/org/amy"),
                AMY.data("/org/new/1", NOTHING),
                NdnSigner.of(key(1), "/org/new/KEY/1").data("/org/new/1", NOTHING),
                NdnSigner.byKeyDigest(key(1)).data("/org/new/1", NOTHING)))
        .containsExactly("untrusted distrusted", "valid", "valid");
  }

  @Test
  void anEnvelopeCountsNeitherADistrustedKeyNorOneForAPrefix() {
    Supplier<Verifier.Builder> options =
        () -> Verifier.builder().trust(key(1).publicKey()).trust(key(2).publicKey());
    SiteRules rules =
        new SiteRules()
            .distrust(key(2).publicKey())
            .trustFor("/", key(3).publicKey())
            .accept("/", Verdict.UNTRUSTED);
    byte[] byBoth = DsseSigner.of(key(2), key(1)).envelope("/a", NOTHING);
    assertThat(
            outcomes(
                options.get(),
                rules,
                byBoth,
                DsseSigner.of(key(2)).envelope("/a", NOTHING),
                DsseSigner.of(key(3)).envelope("/a", NOTHING)))
        .containsExactly("valid", "untrusted distrusted", "untrusted anchor-for-other-names");
    assertThat(outcomes(options.get().threshold(2), rules, byBoth))
        .containsExactly("untrusted distrusted");
  }

  @Test
  void aKeyThatCannotBeReadIsNeverLeftTrusted(@TempDir Path revoked) throws IOException {
    Files.createFile(revoked.resolve(".keep"));
    assertThat(outcomes(new SiteRules().distrust(revoked), OF_PHONE)).containsExactly("valid");

    Files.write(revoked.resolve("amy"), Arrays.copyOf(OF_AMY, OF_AMY.length - 5));
    assertThatThrownBy(() -> trustingRoot().site(new SiteRules().distrust(revoked)).build())
        .hasMessageContaining("amy: the NDN certificate is damaged");
  }

  @Test
  void aCertificatesNameStandsForItsKeys() {
    assertThat(outcomes(new SiteRules().distrustName(AMY_NAME + "/issuer/v=1"), OF_PHONE))
        .containsExactly("untrusted distrusted");
  }

  @Test
  void aKeyObjectsNameIsDistrustedWhereverItCameFrom() {
    byte[] object = CcnxSigner.of(key(5)).keyObject("/keys/lost", key(3).publicKey());
    SiteRules rules =
        new SiteRules().distrustName("ccnx:/keys/lost").accept("ccnx:/", Verdict.UNTRUSTED);
    for (Verifier.Builder options :
        List.of(trustingRoot().trust(object), trustingRoot().certificates(object))) {
      assertThat(outcomes(options, rules, CcnxSigner.of(key(3)).object("/doc", NOTHING)))
          .containsExactly("untrusted distrusted");
    }
  }

  @Test
  void aForgedCertificateNeitherHidesADistrustedIssuerNorInventsOne() {
    String leafName = "/org/amy/phone/app/KEY/3";
    byte[] real = certify(PHONE, leafName, key(3));
    byte[] forged = certify(NdnSigner.of(key(9), "/org/amy/phone/KEY/2"), leafName, key(3));
    byte[] expired =
        ROOT.certificate(
            "/org/amy/phone/KEY/2/r/v=0",
            key(2).publicKey(),
            NOW.minusSeconds(9),
            NOW.minusSeconds(8));
    byte[] byLeaf = NdnSigner.of(key(3), leafName).data("/org/amy/phone/app/1", NOTHING);
    SiteRules rules = new SiteRules().distrust(OF_AMY).accept("/", Verdict.UNTRUSTED);

    for (byte[] order : List.of(concat(real, forged), concat(forged, real))) {
      assertThat(
              outcomes(
                  trustingRoot().certificates(concat(OF_PHONE, expired, order)), rules, byLeaf))
          .containsExactly("untrusted distrusted");
    }
    assertThat(
            outcomes(trustingRoot().certificates(concat(OF_PHONE, forged)), rules, byLeaf).get(0))
        .endsWith("accepted");
  }
}
