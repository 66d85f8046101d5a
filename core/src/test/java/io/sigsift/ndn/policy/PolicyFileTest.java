package io.sigsift.ndn.policy;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.ROOT;
import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.ROOT_NAME;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.certify;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Verifier;
import io.sigsift.sign.NdnSigner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyFileTest {
  private static final NdnSigner AMY = NdnSigner.of(key(1), "/org/amy/KEY/1/issuer/v=1");
  private static final byte[] CERTIFICATE = certify(ROOT, "/org/amy/KEY/1", key(1));
  private static final byte[] X = new byte[1];

  static Stream<byte[]> policies() {
    return Stream.of(
        bytes(Policies.RULES),
        ("\ufeff" + Policies.RULES.replace("\n", "\r\n")).getBytes(UTF_16LE),
        Policies.schema("$eq_type"));
  }

  @ParameterizedTest(name = "policy {index}")
  @MethodSource("policies")
  void decidesForPacketsCertificatesAndAnchors(byte[] policy) {
    assertThat(
            run(
                    trustingRoot().policy(file(policy)),
                    AMY.data("/news/amy", X),
                    CERTIFICATE,
                    AMY.data("/news/bob", X),
                    AMY.data("/org/amy/x", X),
                    ROOT.data("/news/amy", X),
                    NdnSigner.byKeyDigest(key(1)).data("/news/amy", X))
                .outcomes())
        .containsExactly(
            "valid",
            "valid",
            "untrusted name-not-allowed",
            "untrusted name-not-allowed",
            "untrusted name-not-allowed",
            "untrusted name-not-allowed");
  }

  @ParameterizedTest(name = "policy {index}")
  @MethodSource("policies")
  void aCertificateThatGivesTheAnchorsKeyAnotherNameGivesItNoRights(byte[] policy) {
    byte[] renamed = certify(NdnSigner.of(key(9), "/org/KEY/9"), "/org/amy/KEY/1", ROOT_KEY);

    assertThat(
            run(
                    trustingRoot().policy(file(policy)),
                    NdnSigner.of(ROOT_KEY, "/org/amy/KEY/1/issuer/v=1").data("/news/amy", X),
                    renamed)
                .outcomes()
                .get(0))
        .startsWith("untrusted");
  }

  @Test
  void aLocatorCannotClaimAnIssuerThatItsCertificateLacks() {
    byte[] other = ROOT.certificate("/org/amy/KEY/1/other/v=1", key(1).publicKey(), NOW, NOW);

    assertThat(
            run(trustingRoot().policy(file(bytes(Policies.RULES))), AMY.data("/news/amy", X), other)
                .outcomes())
        .containsExactly("untrusted name-not-allowed", "valid");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "type file file-name keys/root",
        "type dir dir keys refresh 1h",
        "type base64 base64-string \"@\""
      })
  void takesAnchorsAndRulesOutOfAWholeNlsrConfiguration(String anchor, @TempDir Path folder)
      throws IOException {
    byte[] root = certify(ROOT, ROOT_NAME, ROOT_KEY);
    Files.write(Files.createDirectory(folder.resolve("keys")).resolve("root"), root);
    Path policy =
        Files.writeString(
            folder.resolve("nlsr.conf"),
            "general { network /ndn }\n"
                + "security {\n"
                + " prefix-update-validator { trust-anchor { type any } }\n"
                + " validator {\n"
                + Policies.RULES
                + "trust-anchor { "
                + anchor.replace("@", Base64.getEncoder().encodeToString(root))
                + " } } }");
    List<String> warnings = new ArrayList<>();

    assertThat(
            run(
                    Verifier.builder()
                        .at(NOW)
                        .option("warn-expiry", "0")
                        .warnings(warnings::add)
                        .policy(policy),
                    AMY.data("/news/amy", X),
                    CERTIFICATE)
                .outcomes())
        .containsExactly("valid", "valid");
    assertThat(warnings).singleElement().asString().contains("not [prefix-update-validator]");
    assertThatThrownBy(() -> Verifier.builder().policy(policy, "prefix-update-validator").build())
        .hasMessageContaining("line 3: 'type any'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "type customized|type fixed-signer|line 8: 'type fixed-signer' is not supported",
        "h-relation|relation|line 16: 'relation' is not expected",
        "k-expand \\\\1|k-expand \\1|line 15: unknown escape",
        "k-expand \\\\1|k-expand \\\\2|line 15: k-expand",
        "<issuer>|<(?=i)>|line 14: k-regex",
        "<issuer>|issuer|line 14: k-regex",
        "ecdsa-sha256 } }|ecdsa-sha256 }|line 24: this '{' is never closed",
        "RULE|rules|line 24: 'rules' is not expected",
        "ecdsa-sha256|hmac|line 26: 'sig-type hmac'",
        "; a comment|for interest|line 4: 'for' is given twice"
      })
  void refusesWhatItCannotHonourWithFileLineAndCause(String right, String wrong, String message) {
    Path policy = file(bytes(Policies.RULES.replace(right, wrong)));

    assertThatThrownBy(() -> Verifier.builder().policy(policy).build())
        .isInstanceOf(IOException.class)
        .hasMessageStartingWith(policy + ": " + message);
  }

  @Test
  void refusesASchemaThatCallsItsOwnFunctionOrIsNotCompiled() {
    assertThatThrownBy(() -> Verifier.builder().policy(file(Policies.schema("$mine"))).build())
        .hasMessageContaining("$mine is not built in");
    assertThatThrownBy(() -> Verifier.builder().policy(file(bytes("#root: \"a\"/_"))).build())
        .hasMessageContaining("compiled");
  }

  @Test
  void takesTheRulesOutOfAWholeNfdConfiguration() throws IOException {
    Path policy =
        file(
            bytes(
                "face_system { udp { port 6363 } }\nrib {\n localhop_security {\n"
                    + Policies.RULES
                    + "}\n readvertise_nlsr no }"));

    assertThat(
            run(
                    trustingRoot().policy(policy),
                    AMY.data("/news/amy", X),
                    AMY.data("/other", X),
                    CERTIFICATE)
                .outcomes())
        .containsExactly("valid", "untrusted name-not-allowed", "valid");
  }
}
