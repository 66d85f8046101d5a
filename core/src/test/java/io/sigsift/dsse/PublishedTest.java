package io.sigsift.dsse;

import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.crypto.key.Hash;
import io.sigsift.sign.DsseSigner;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Envelopes and keys in the forms that they are published in. OpenSSL and ssh-keygen gave the
 * recorded verdicts.
 */
class PublishedTest {
  private static final Path RECORDED = Path.of("src/test/resources/published");
  private static final String IN_TOTO = "application/vnd.in-toto+json";
  private static final byte[] ARTIFACT = bytes("artifact");
  private static final String ENVELOPE =
      new String(
          DsseSigner.of(ROOT_KEY)
              .envelope(IN_TOTO, bytes("{\"note\":\"" + "}".repeat(300) + "\"}")),
          UTF_8);

  private static Verifier.Builder trusting(String keys) {
    return Verifier.builder()
        .trust(RECORDED.resolve(keys))
        .at(Instant.parse("2026-01-01T00:00:00Z"))
        .warnings(warning -> {});
  }

  private static List<String> outcomesOf(Verifier.Builder options, String input) {
    return run(options, List.of(RECORDED.resolve(input))).records().stream()
        .map(result -> result.reason().map(Reason::code).orElse(result.verdict().code()))
        .toList();
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(bytes(text));
  }

  @ParameterizedTest
  @CsvSource({
    "pep740/key.pem,pep740/widget.provenance,valid bad-signature no-anchor valid bad-signature",
    "pep740/key.pem,pep740/attestations.jsonl,bad-signature missing-element valid",
    "cosign/cosign.pub,cosign/in,valid bad-signature bad-signature no-anchor",
    "base64/key.pem,base64/in,valid valid valid bad-signature bad-signature valid",
    "ssh/keys,ssh/envelopes.jsonl,valid valid valid valid valid bad-signature bad-signature"
        + " bad-signature wrong-namespace bad-signature bad-signature valid",
    "witness/root.pem,witness/envelopes.jsonl,valid valid valid no-anchor no-anchor"
        + " certificate-expired not-an-authority not-an-authority bad-signature wrong-key-usage"
        + " keyless-certificate"
  })
  void eachRecordedEnvelopeGetsItsReason(String keys, String input, String outcomes) {
    assertThat(outcomesOf(trusting(keys), input)).containsExactly(outcomes.split(" "));
  }

  @Test
  void anAuthorityVouchesForNothingIfItIsDistrustedOrGivenOnlyForItsKey()
      throws IOException, CertificateException {
    Path root = RECORDED.resolve("witness/root.pem");
    X509Certificate certificate =
        (X509Certificate)
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(root)));

    assertThat(
            outcomesOf(
                trusting("witness/root.pem").option("distrust", root.toString()),
                "witness/envelopes.jsonl"))
        .doesNotContain("valid");
    assertThat(
            outcomesOf(trusting("cosign/cosign.pub").trust(certificate), "witness/envelopes.jsonl"))
        .doesNotContain("valid");
  }

  @Test
  void anOpenSshKeyThatIsCommentedOutOrRestrictedIsNotTrusted() throws IOException {
    String line = Files.readString(RECORDED.resolve("ssh/keys/ed25519.pub"));

    assertThat(
            outcomesOf(
                trusting("ssh/keys/builders")
                    .trust(
                        bytes(
                            "# " + line + Files.readString(RECORDED.resolve("cosign/cosign.pub")))),
                "ssh/envelopes.jsonl"))
        .startsWith("bad-signature", "valid");
    assertThatThrownBy(Verifier.builder().trust(bytes("\ncert-authority " + line))::build)
        .hasMessageContaining("line 2: options");
    assertThatThrownBy(Verifier.builder().trust(bytes(line + line.replace(" AAAA", " AA")))::build)
        .hasMessageContaining("line 2: the OpenSSH key is damaged");
  }

  @Test
  void npmsKeysAreTrustedPastTheirEndWithAWarning() {
    String key = Base64.getEncoder().encodeToString(ROOT_KEY.publicKey());
    for (String entry :
        List.of(
            "\"expires\":\"2020-01-01T00:00:00.000Z\",\"keytype\":\"ecdsa-sha2-nistp256\",\"key\":\""
                + key
                + "\"",
            "\"keyId\":\"a\",\"publicKey\":{\"rawBytes\":\""
                + key
                + "\",\"validFor\":{\"end\":\"2020-01-01T00:00:00Z\"}}")) {
      List<String> warnings = new ArrayList<>();

      assertThat(
              run(
                      Verifier.builder()
                          .trust(bytes("{\"keys\":[{" + entry + "}]}"))
                          .warnings(warnings::add),
                      bytes(ENVELOPE))
                  .outcomes())
          .containsExactly("valid");
      assertThat(warnings).singleElement().asString().contains("2020-01-01");
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {64, 76, 77, 100_000})
  void base64EnvelopesInARowEachGetARecordHoweverTheyAreFolded(int width) {
    StringBuilder text = new StringBuilder();
    for (int spaces = 0; spaces < 60; spaces++) {
      text.append(
          base64(ENVELOPE.replaceFirst(",", "," + " ".repeat(spaces)))
              .replaceAll(".{1," + width + "}", "$0\r\n"));
    }
    text.append("not base64!\n")
        .append(base64(ENVELOPE.substring(0, 99)))
        .append('\n')
        .append(base64(ENVELOPE).replace("=", ""));

    assertThat(run(trustingRoot(), bytes(text.toString())).records())
        .extracting(Result::passes)
        .isEqualTo(
            Stream.concat(Collections.nCopies(60, true).stream(), Stream.of(false, false, true))
                .toList());
  }

  @Test
  void anEnvelopeBesideAnotherWrappersIsMalformed() {
    for (String member :
        List.of(
            "\"attestation\":{\"bundle\":{}}",
            "\"attestation_bundles\":[]",
            "\"envelope\":{\"statement\":\"\",\"signature\":\"\"}",
            "\"base64Signature\":\"" + base64(ENVELOPE) + "\"")) {
      assertThat(
              run(
                      trustingRoot(),
                      bytes("{" + member + "," + ENVELOPE.substring(1)),
                      bytes(ENVELOPE.substring(0, ENVELOPE.length() - 1) + "," + member + "}"))
                  .records())
          .extracting(Result::verdict)
          .as(member)
          .containsExactly(Verdict.MALFORMED, Verdict.MALFORMED);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'attestations':[{'dsseEnvelope':BAD,'bundle':{'dsseEnvelope':GOOD}}]}",
        "{'attestations':[{'bundle':{'dsseEnvelope':GOOD},'envelope':{'statement':'','signature':''}}]}",
        "{'attestation':{'dsseEnvelope':BAD,'bundle':{'dsseEnvelope':GOOD}}}",
        "{'attestation_bundles':[{'dsseEnvelope':BAD,'attestations':[GOOD]}]}",
        "{'provenance_summary':{'provenance':[{'dsseEnvelope':BAD,'envelope':GOOD}]}}",
        "{'provenance_summary':{'dsseEnvelope':BAD,'provenance':[{'envelope':GOOD}]}}"
      })
  void anEnvelopeCannotHideInTheObjectAroundAnother(String list) {
    String text =
        list.replace('\'', '"')
            .replace("BAD", ENVELOPE.replace("+json", "+xml"))
            .replace("GOOD", ENVELOPE);

    assertThat(run(trustingRoot(), bytes(text)).records())
        .extracting(Result::passes)
        .containsExactly(true, false);
  }

  @Test
  void aWrapperWithTwoSortsOfContentIsMalformed() {
    String bundle = "{\"dsseEnvelope\":" + ENVELOPE + ",\"messageSignature\":";

    assertThat(
            run(
                    trustingRoot(),
                    bytes(bundle + "null}"),
                    bytes(bundle + "{}}"),
                    bytes(
                        "{\"envelope\":{\"statement\":\"\",\"signature\":\"\",\"payload\":\"\"}}"))
                .outcomes())
        .containsExactly("valid", "malformed duplicate-field", "malformed duplicate-field");
  }

  @ParameterizedTest
  @ValueSource(ints = {64, 76, 77})
  void aFoldedEnvelopeMayEndInANewlineOrFollowACutOne(int width) {
    StringBuilder text =
        new StringBuilder(
            base64(ENVELOPE).substring(0, 2 * width).replaceAll(".{" + width + "}", "$0\n"));
    for (int spaces = 0; spaces < 240; spaces++) {
      text.append(
          base64(ENVELOPE.replaceFirst(",", "," + " ".repeat(spaces)) + "\r\n")
              .replaceAll(".{1," + width + "}", "$0\n"));
    }

    assertThat(run(trustingRoot(), bytes(text.toString())).records())
        .extracting(Result::passes)
        .isEqualTo(
            Stream.concat(Stream.of(false), Collections.nCopies(240, true).stream()).toList());
  }

  @Test
  void everyEntryOfAListGetsARecord() {
    String gh =
        "[{\"attestation\":{\"bundle\":{\"dsseEnvelope\":"
            + ENVELOPE
            + "}},\"verificationResult\":{}},{\"attestation\":{}}]";

    assertThat(
            run(
                    trustingRoot(),
                    bytes(gh),
                    bytes("{\"attestation_bundles\":[{\"attestations\":[1,{}]},{}]}"))
                .records())
        .extracting(Result::passes)
        .containsExactly(true, false, false, false, false);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{'subject':[{},{'digest':{'sha256':'A'}}]}|valid",
        "{'subject':[{'digest':{'sha512':'B'}}]}|valid",
        "{'subject':[{'digest':{'sha512':'A'},'name':'A'}],'predicate':{'subject':[{'digest':{'sha256':'A'}}]}}|untrusted"
            + " wrong-subject",
        "{'subject':[{'digest':{'sha256':'A'}}],'subject':[]}|untrusted wrong-subject",
        "{'subject':[{'digest':{'sha256':'A','sha256':''}}]}|untrusted wrong-subject",
        "{'subject':[{'digest':{'sha256':'A'}}]} x|untrusted wrong-subject"
      },
      quoteCharacter = '`')
  void theArtifactMustBeAmongTheSubjectsForEveryReader(String statement, String outcome) {
    byte[] payload =
        bytes(
            statement
                .replace('\'', '"')
                .replace("A", HexFormat.of().formatHex(Hash.SHA256.of(ARTIFACT)))
                .replace("B", HexFormat.of().formatHex(Hash.SHA512.of(ARTIFACT))));
    DsseSigner signer = DsseSigner.of(ROOT_KEY);

    assertThat(
            run(
                    trustingRoot().option("subject", file(ARTIFACT).toString()),
                    signer.envelope(IN_TOTO, payload),
                    signer.envelope("application/json", payload))
                .outcomes())
        .containsExactly(outcome, "untrusted wrong-subject");
  }

  @Test
  void everyArtifactThatIsGivenMustBeAmongTheSubjects() {
    List<String> digests = List.of("a".repeat(64), "b".repeat(64));
    String first = "{\"digest\":{\"sha256\":\"" + digests.get(0) + "\"}}";
    String second = first.replace(digests.get(0), digests.get(1));
    byte[][] envelopes =
        Stream.of(first, second, second + "," + first)
            .map(
                listed ->
                    DsseSigner.of(ROOT_KEY)
                        .envelope(IN_TOTO, bytes("{\"subject\":[" + listed + "]}")))
            .toArray(byte[][]::new);

    assertThat(
            run(
                    trustingRoot()
                        .option("subject", "sha256:" + digests.get(0))
                        .option("subject", "sha256:" + digests.get(1)),
                    envelopes)
                .outcomes())
        .containsExactly("untrusted wrong-subject", "untrusted wrong-subject", "valid");
  }
}
