package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static io.sigsift.RawData.certificate;
import static io.sigsift.RawData.data;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Fixtures;
import io.sigsift.RawData;
import io.sigsift.Verifier;
import io.sigsift.sign.InterestFields;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The edges of a validator configuration, as ndn-cxx decides them. */
class LocatorRulesTest {
  private static final String AMY = "/org/amy/KEY/1";
  private static final byte[] OF_AMY = certificate(AMY + "/ca/v=1", 1).signed(0, ROOT_NAME);
  private static final String ANYONE = keyLocator("regex <>*");
  private static final String FOR_CERTIFICATES =
      "rule { id keys for data filter { type name regex <KEY><>{3}$ } " + ANYONE + " }\n";

  private final List<String> warnings = new ArrayList<>();

  private static String keyLocator(String test) {
    return "checker { type customized key-locator { type name " + test + " } } ";
  }

  private static String hyper(
      String keyRegex, String keyExpand, String relation, String nameRegex, String nameExpand) {
    return keyLocator(
        "hyper-relation { k-regex %s k-expand %s h-relation %s p-regex %s p-expand %s }"
            .formatted(keyRegex, keyExpand, relation, nameRegex, nameExpand)
            .replace("\\", "\\\\"));
  }

  private Fixtures.Run judge(String rule, byte[]... packets) {
    return run(
        trustingRoot()
            .option("warn-expiry", "0")
            .warnings(warnings::add)
            .policy(file(bytes(FOR_CERTIFICATES + "rule { id r for data " + rule + " }"))),
        packets);
  }

  private String verdict(String rule, String name, String locator) {
    return judge(rule, data(name).signed(1, locator), OF_AMY).records().get(0).verdict().code();
  }

  @ParameterizedTest
  @CsvSource({
    "/,valid",
    "/org,valid",
    "/org/amy/KEY,valid",
    "/org/amy/KEY/1/ca,valid",
    "/org/amy/KEY/1/ca/v=1,valid",
    "/org/amy/KEY/1/ca/v=2,untrusted",
    "/org/amy/KEY/1/other,untrusted",
    "/org/am,no-key"
  })
  void aLocatorIsAnyPrefixOfTheCertificatesName(String locator, String verdict) {
    assertThat(verdict(ANYONE, "/x", locator)).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource({"1,valid", "0,untrusted issuer-not-allowed", "-1,untrusted issuer-not-allowed"})
  void aCertificateThatIsNeverFreshIsNoLink(long freshness, String outcome) {
    byte[][] packets = {
      data("/org/amy/x").signed(1, AMY),
      certificate(AMY + "/ca/v=1", 1).freshness(freshness).signed(0, ROOT_NAME)
    };

    assertThat(judge(ANYONE, packets).outcomes()).containsExactly(outcome, "valid");
    assertThat(run(trustingRoot(), packets).outcomes()).containsOnly("valid");
  }

  @ParameterizedTest
  @CsvSource({
    "/org/amy,/org/amy/KEY/1,valid",
    "/org/amy/x,/org/amy/KEY/1/ca/v=1,valid",
    "/org/bob,/org/amy/KEY/1,untrusted",
    "/org,/org/amy/KEY/1/ca,untrusted",
    "/org/amy/x,/org/amy/KEY,untrusted"
  })
  void hierarchicalWantsOneToThreeComponentsAfterKey(String name, String locator, String verdict) {
    assertThat(verdict("checker { type hierarchical }", name, locator)).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource({
    "equal,/org/amy,valid",
    "equal,/org,untrusted",
    "is-prefix-of,/org/amy,valid",
    "is-prefix-of,/org/amy/x,untrusted",
    "is-strict-prefix-of,/org,valid",
    "is-strict-prefix-of,/org/amy,untrusted",
    "is-strict-prefix-of,/com,untrusted"
  })
  void aNameIsRelatedToTheLocatorsIdentity(String relation, String name, String verdict) {
    String checker = keyLocator("name " + name + " relation " + relation);

    assertThat(
            Stream.of(AMY, "/org/amy/KEY", AMY + "/ca/v=1")
                .map(locator -> verdict(checker, "/x", locator)))
        .containsOnly(verdict);
  }

  @Test
  void whereNdnCxxThrowsNoLaterCheckerIsTried() {
    String byName = keyLocator("name /com relation equal");

    assertThat(verdict(byName + ANYONE, "/x", AMY)).isEqualTo("valid");
    assertThat(verdict(byName + ANYONE, "/x", "/org/amy")).isEqualTo("no-key");
    assertThat(verdict(byName + ANYONE, "/x", RawData.withDigest(AMY + "/ca/v=1", OF_AMY)))
        .isEqualTo("untrusted");
    assertThat(warnings).isEmpty();
    assertThat(
            verdict(
                hyper("^(<>)", "\\1<amy>", "equal", "^(<><>)", "\\1") + ANYONE, "/org/amy", AMY))
        .isEqualTo("untrusted");
    assertThat(verdict(hyper("^<>(<>)", "\\1", "equal", "^<z>", "<amy>") + ANYONE, "/z", AMY))
        .isEqualTo("untrusted");
    assertThat(verdict(hyper("^<>(<>)", "\\1", "equal", "^<z>", "<amy>") + ANYONE, "/x", AMY))
        .isEqualTo("valid");
    assertThat(warnings).hasSize(3).allMatch(warning -> warning.contains("<literal>"));
  }

  @Test
  void aHyperRelationNeedsBothMatchesAndTheRelation() {
    String checker = hyper("^<org>(<>)<KEY><>$", "<news>\\1", "is-prefix-of", "^<x>(<>*)", "\\1");

    assertThat(verdict(checker, "/x/news/amy/1", AMY)).isEqualTo("valid");
    assertThat(verdict(checker, "/x/news/bob/1", AMY)).isEqualTo("untrusted");
    assertThat(verdict(checker, "/y/news/amy/1", AMY)).isEqualTo("untrusted");
    assertThat(verdict(checker, "/x/news/amy/1", AMY + "/ca")).isEqualTo("untrusted");
  }

  @Test
  void aLocatorThatIsTooLongToRememberIsExpandedAllTheSame() {
    String keyName = "/" + "n".repeat(600) + "/amy/KEY/1";

    assertThat(
            judge(
                    hyper("^<>(<>)", "\\1", "equal", "^(<>)", "\\1"),
                    data("/amy").signed(1, keyName),
                    data("/bob").signed(1, keyName),
                    certificate(keyName + "/ca/1", 1).signed(0, ROOT_NAME))
                .verdicts())
        .startsWith("/amy valid", "/bob untrusted");
  }

  @Test
  void anAnchorsFurtherCertificateCountsFromTheFarEndOfTheInput() {
    Verifier.Builder options =
        Verifier.builder()
            .at(NOW)
            .trust(file(certificate(ROOT_NAME + "/self/1", 0).signed(0, ROOT_NAME)))
            .policy(
                file(
                    new Schema()
                        .rule("root", "/org/KEY/_/self/_")
                        .rule("editor", "/org/KEY/_/editor/_", "root")
                        .rule("news", "/news", "editor")
                        .compile()));
    byte[] filler = NdnSigner.digest().data("/filler", new byte[3 << 20]);

    assertThat(
            run(
                    options,
                    data("/news").signed(0, ROOT_NAME),
                    filler,
                    filler,
                    certificate(ROOT_NAME + "/editor/1", 0).signed(0, ROOT_NAME))
                .outcomes())
        .containsExactly("valid", "digest", "digest", "valid");
  }

  @Test
  void theFirstRuleForThePacketsKindAndNameDecidesBySignatureType() {
    String rsa = "checker { type hierarchical sig-type rsa-sha256 } ";
    String second = "} rule { id s for data " + ANYONE;

    assertThat(verdict(rsa, "/org/amy", AMY)).isEqualTo("untrusted");
    assertThat(verdict("checker { type customized sig-type sha256 }", "/org/amy", AMY))
        .isEqualTo("untrusted");
    assertThat(warnings).singleElement().asString().contains("--accept digest=");
    assertThat(verdict(rsa + second, "/org/amy", AMY)).isEqualTo("untrusted");
    assertThat(
            verdict(
                "filter { type name regex <a> } filter { type name regex <b> } " + rsa + second,
                "/b",
                AMY))
        .isEqualTo("untrusted");
    assertThat(
            verdict(
                "filter { type name regex <a> } filter { type name regex <b> } " + rsa + second,
                "/c",
                AMY))
        .isEqualTo("valid");
    assertThat(
            verdict(
                "filter { type name regex <a> } " + ANYONE + "} rule { id s for interest " + ANYONE,
                "/c",
                AMY))
        .isEqualTo("untrusted");
    assertThat(
            judge(
                    ANYONE,
                    NdnSigner.of(key(1), AMY).interest("/x", new byte[0], InterestFields.none()),
                    OF_AMY)
                .outcomes())
        .containsExactly("untrusted name-not-allowed", "valid");
  }

  @Test
  void theNameOfDigestsIsNoKeysName() {
    String identity = "/localhost/identity/digest-sha256";

    assertThat(
            judge(
                    ANYONE,
                    data("/x").signed(1, identity),
                    certificate(identity + "/KEY/1/ca/1", 1).signed(0, ROOT_NAME))
                .outcomes())
        .containsExactly("no-key unknown-key", "valid");
  }

  @Test
  void aFilterThatCannotBeDecidedRefusesAndIsReported() {
    String rules =
        "filter { type name regex ^((<a>*)*<a>*)*<b>$ } checker { type hierarchical } } rule { id s"
            + " for data "
            + ANYONE;
    String costly = "/a".repeat(1000) + "/c/b";

    for (String name : List.of(costly, "/n".repeat(4401))) {
      Fixtures.Run run =
          judge(rules, data(name).signed(1, AMY), data("/n".repeat(4400)).signed(1, AMY), OF_AMY);
      assertThat(run.outcomes()).containsExactly("untrusted name-not-allowed", "valid", "valid");
      assertThat(run.summary().unchecked())
          .singleElement()
          .asString()
          .contains("too long or costly");
    }
    Fixtures.Run chained =
        judge(
            ANYONE,
            data("/x").signed(2, "/n"),
            certificate("/n".repeat(4400) + "/KEY/2/ca/1", 2).signed(0, ROOT_NAME));
    assertThat(chained.records().get(0).unchecked())
        .singleElement()
        .asString()
        .contains("too long or costly");
  }

  @Test
  void aRegexBeyondAsciiEarnsAWarning() {
    verdict("filter { type name regex <café> } " + ANYONE, "/x", AMY);

    assertThat(warnings).singleElement().asString().contains("percent-encoded");
  }

  @Test
  void anAnchorsCertificateMustAnswerTheLocatorUnlessAnotherDoes() {
    byte[] root = certificate(ROOT_NAME + "/self/1", 0).signed(0, ROOT_NAME);
    Path policy = file(bytes("rule { id r for data " + ANYONE + "}"));
    byte[][] packets =
        Stream.of(
                "/org",
                ROOT_NAME + "/self",
                RawData.withDigest(ROOT_NAME + "/self/1", root),
                ROOT_NAME + "/self/2",
                RawData.withDigest(ROOT_NAME + "/self/1", OF_AMY))
            .map(locator -> data("/x").signed(0, locator))
            .toArray(byte[][]::new);
    Verifier.Builder options = Verifier.builder().at(NOW).trust(file(root)).policy(policy);

    assertThat(run(options, packets).outcomes())
        .containsExactly(
            "valid",
            "valid",
            "valid",
            "untrusted name-not-allowed",
            "untrusted missing-certificate");
    assertThat(
            run(options, packets[3], certificate(ROOT_NAME + "/self/2", 0).signed(0, ROOT_NAME))
                .outcomes())
        .containsOnly("valid");
    assertThat(run(trustingRoot().policy(policy), packets).outcomes()).containsOnly("valid");
  }

  @Test
  void aFolderOfAnchorsCountsWithoutItsSubfolders(@TempDir Path folder) throws IOException {
    Path keys = Files.createDirectories(folder.resolve("keys/old")).getParent();
    Files.write(keys.resolve("old/amy"), OF_AMY);
    Path policy =
        Files.writeString(
            folder.resolve("conf"),
            "rule { id r for data " + ANYONE + "} trust-anchor { type dir dir keys }");
    Verifier.Builder options =
        Verifier.builder()
            .at(NOW)
            .option("warn-expiry", "0")
            .warnings(warnings::add)
            .policy(policy);

    assertThat(run(options, data("/x").signed(1, AMY)).outcomes())
        .containsExactly("no-key unknown-key");
    Files.move(keys.resolve("old/amy"), keys.resolve("amy"));
    assertThat(run(options, data("/x").signed(1, AMY)).outcomes()).containsExactly("valid");
    assertThat(warnings).singleElement().asString().contains("holds no key");
    Files.writeString(
        policy, "rule { id r for data " + ANYONE + "} trust-anchor { type file file-name keys }");
    assertThatThrownBy(options::build).hasMessageContaining("a folder, where a file is needed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a { b { OPEN } }||valid",
        "security { validator { trust-anchor { type any } } other { OPEN } }||valid",
        "rib { localhost_security { OPEN } localhop_security { SHUT } }||untrusted",
        "rib { localhost_security { OPEN } localhop_security { SHUT } }|localhost_security|valid",
        "a { OPEN } security { validator { SHUT } }||untrusted",
        "a { SHUT } b { c { OPEN } }|C|valid",
        "a { c { OPEN } } b { c { SHUT } }|b.c|untrusted",
        "a { c { OPEN } } b { c { SHUT } }|c|both 'a.c' and 'b.c'",
        "a { OPEN } b { SHUT }||--policy-section picks one",
        "a { OPEN } a { SHUT }|a|given twice",
        "a { OPEN }|b|no validator section 'b'; it has [a]",
        "a { }||'a' is not expected"
      })
  void theBlockOfRulesIsFoundAtAnyDepth(String text, String section, String outcome) {
    Path policy =
        file(
            bytes(
                text.replace("OPEN", "rule { id r for data " + ANYONE + "}")
                    .replace("SHUT", "rule { id r for data checker { type hierarchical } }")));
    Verifier.Builder options =
        section == null ? trustingRoot().policy(policy) : trustingRoot().policy(policy, section);

    if (outcome.contains(" ")) {
      assertThatThrownBy(options::build).hasMessageContaining(outcome);
    } else {
      assertThat(run(options, ROOT.data("/x", new byte[1])).verdicts())
          .containsExactly("/x " + outcome);
    }
  }
}
