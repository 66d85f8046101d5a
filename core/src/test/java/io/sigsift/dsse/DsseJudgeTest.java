package io.sigsift.dsse;

import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.concat;
import static io.sigsift.Fixtures.file;
import static io.sigsift.Fixtures.key;
import static io.sigsift.Fixtures.outcome;
import static io.sigsift.Fixtures.run;
import static io.sigsift.Fixtures.trustingRoot;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.DsseVersion;
import io.sigsift.Fixtures;
import io.sigsift.Frames;
import io.sigsift.Verifier;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.json.Base64Text;
import io.sigsift.ledger.Limits;
import io.sigsift.sign.DsseSigner;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.SigningKey;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DsseJudgeTest {
  private static final byte[] PAYLOAD = bytes("hello world");
  private static final String SPEC_TYPE = "http://example.com/HelloWorld";
  private static final String GOOD = sign("a/b", ROOT_KEY);

  private static String sign(String type, SigningKey... keys) {
    return new String(DsseSigner.of(keys).envelope(type, PAYLOAD), UTF_8);
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  private static String envelope(String type, String signature) {
    return "{\"payload\":\""
        + base64(PAYLOAD)
        + "\",\"payloadType\":\""
        + type
        + "\",\"signatures\":[{\"sig\":\""
        + signature
        + "\"}]}";
  }

  private static List<String> outcomes(Verifier.Builder options, String... lines) {
    return run(options, bytes(String.join("\n", lines))).outcomes();
  }

  @Test
  void encodesAsTheSpecificationsDo() {
    assertThat(Pae.encode(DsseVersion.V1, bytes(SPEC_TYPE), PAYLOAD))
        .isEqualTo(bytes("DSSEv1 29 http://example.com/HelloWorld 11 hello world"));
    assertThat(Pae.encode(DsseVersion.V0_1_0, bytes(SPEC_TYPE), PAYLOAD))
        .isEqualTo(
            concat(
                Frames.hex("0200000000000000 1d00000000000000"),
                bytes(SPEC_TYPE),
                Frames.hex("0b00000000000000"),
                PAYLOAD));
  }

  /**
   * Signing-spec 0.1.0 prints a wrong signature; its later reference implementation has the right
   * one.
   */
  @Test
  void judgesTheSpecificationsTestVector() throws Exception {
    byte[] x =
        Der.fixedWidth(
            new BigInteger(
                "46950820868899156662930047687818585632848591499744589407958293238635476079160"),
            32);
    byte[] y =
        Der.fixedWidth(
            new BigInteger(
                "5640078356564379163099075877009565129882514886557779369047442380624545832820"),
            32);
    Verifier.Builder options =
        Verifier.builder()
            .trust(file(VerificationKey.ec(Curve.P256, concat(new byte[] {4}, x, y)).encoded()));

    assertThat(
            outcomes(
                options,
                envelope(
                    SPEC_TYPE,
                    "y7BK8Mm8Mr4gxk4+G9X3BD1iBc/vVVuJuV4ubmsEK4m/8MhQOOS26ejx+weIjyAx8VjYoZRPpoXSNjHEzdE7nQ=="),
                envelope(
                    SPEC_TYPE,
                    "Cc3RkvYsLhlaFVd+d6FPx4ZClhqW4ZT0rnCYAfv6/ckoGdwT7g/blWNpOBuL/tZhRiVFaglOGTU8GEjm4aEaNA==")))
        .containsExactly("invalid bad-signature", "valid");
  }

  @ParameterizedTest
  @EnumSource(names = {"P256", "P384", "P521", "ED25519", "RSA2048"})
  void findsTheEncodingAndHandsBackOnlyAValidPayload(KeyAlgorithm algorithm) {
    SigningKey key = SigningKey.fromSeed(algorithm, 1);
    byte[] old =
        DsseSigner.of(key).withVersion(DsseVersion.V0_1_0).withPss().envelope("é/b", PAYLOAD);
    Verifier.Builder options = trustingRoot().trust(file(key.publicKey()));

    assertThat(run(options, old, bytes(sign("a/b", key)), old).records())
        .allSatisfy(record -> assertThat(record.payload()).contains(PAYLOAD))
        .extracting(record -> record.dsseVersion().orElseThrow().code())
        .containsExactly("0.1.0", "v1", "0.1.0");
    assertThat(
            run(
                    options.dsseVersion(DsseVersion.V1).payloadType("c/d"),
                    old,
                    bytes(sign("a/b", key)))
                .records())
        .allSatisfy(record -> assertThat(record.payload()).isEmpty())
        .map(Fixtures::outcome)
        .containsExactly("invalid bad-signature", "untrusted payload-type-not-allowed");
  }

  @Test
  void aThresholdCountsDistinctKeys() {
    Verifier.Builder options =
        trustingRoot()
            .trust(file(ROOT_KEY.publicKey()))
            .trust(file(key(1).publicKey()))
            .threshold(2);

    assertThat(
            outcomes(
                options,
                sign("a/b", ROOT_KEY, ROOT_KEY),
                sign("a/b", ROOT_KEY, key(2)),
                sign("a/b", key(2), key(1), ROOT_KEY),
                sign("a/b")))
        .containsExactly(
            "untrusted below-threshold", "untrusted below-threshold", "valid", "unsigned");
  }

  @Test
  void commonMistakesHaveReasonsAndStillFail() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    PrivateKey secret = Signing.privateKey(KeyType.ED25519, pair.getPrivate().getEncoded());
    byte[] right =
        Signing.sign(
            secret,
            255,
            Scheme.ED25519,
            Hash.SHA256,
            Pae.encode(DsseVersion.V1, bytes("a/b"), PAYLOAD));

    assertThat(
            outcomes(
                Verifier.builder().trust(file(pair.getPublic().getEncoded())),
                envelope("a/b", HexFormat.of().formatHex(right)),
                envelope("a/b", base64(bytes(base64(right)))),
                envelope(
                    "a/b", base64(Signing.sign(secret, 255, Scheme.ED25519, Hash.SHA256, PAYLOAD))),
                "{\"signed\":{},\"signatures\":[{\"sig\":\"00\"}]}"))
        .containsExactly(
            "invalid signature-in-hex",
            "invalid signature-encoded-twice",
            "invalid signed-payload-only",
            "malformed legacy-in-toto");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"payload\":\"\"",
        "\"p\\u0061yloadType\":\"a/b\"",
        "\"signatures\":[]",
        "\"dsseEnvelope\":{}"
      })
  void aFieldGivenTwiceIsMalformed(String field) {
    assertThat(outcomes(trustingRoot(), GOOD.substring(0, GOOD.length() - 1) + "," + field + "}"))
        .containsExactly("malformed duplicate-field");
  }

  @Test
  void halfASurrogatePairIsNoQuestionMark() {
    assertThat(outcomes(trustingRoot(), sign("a/?", ROOT_KEY).replace("a/?", "a/\\ud800")))
        .containsExactly("malformed bad-encoding");
  }

  @Test
  void aLineCutAnywhereIsOneRecordAndTheRestGoOn() {
    for (int length = 1; length < GOOD.length(); length++) {
      assertThat(
              outcomes(
                  trustingRoot().cache(false),
                  GOOD.substring(0, length),
                  GOOD,
                  GOOD.substring(0, length)))
          .as("cut at %d", length)
          .containsExactly("malformed bad-encoding", "valid", "incomplete cut-short");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "@@",
        "\ufeff@\r\n\r\n\ufeff@\r\n",
        "[\n  @,\n  @\n]",
        "{\"mediaType\":\"x\",\"dsseEnvelope\":@} @",
        "{\"attestations\":[{\"bundle\":{\"dsseEnvelope\":@}},{\"x\":[],\"bundle\":{\"dsseEnvelope\":@}}]}",
        "{\"provenance_summary\":{\"provenance\":[{\"envelope\":@},{\"envelope\":@}]}}"
      })
  void readsEveryLayoutInEveryEncoding(String layout) {
    for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
      assertThat(
              run(
                      trustingRoot(),
                      layout.replace("@", GOOD.replace(",", ",\n    ")).getBytes(charset))
                  .outcomes())
          .containsExactly("valid", "valid");
    }
  }

  @Test
  void checksJsonPayloadsOnRequest() {
    String json =
        new String(
            DsseSigner.of(ROOT_KEY).envelope("application/json", bytes("{\"a\": 1}")), UTF_8);

    assertThat(
            outcomes(
                trustingRoot().checkPayload(),
                json,
                sign("application/vnd.in-toto+json", ROOT_KEY),
                GOOD))
        .containsExactly("valid", "invalid bad-payload", "valid");
  }

  @Test
  void aJwksAlgorithmBinds() throws Exception {
    SigningKey key = SigningKey.fromSeed(KeyAlgorithm.RSA2048, 1);
    BigInteger modulus =
        ((RSAPublicKey)
                KeyFactory.getInstance("RSA")
                    .generatePublic(new X509EncodedKeySpec(key.publicKey())))
            .getModulus();
    Base64.Encoder url = Base64.getUrlEncoder().withoutPadding();
    byte[] point = ROOT_KEY.publicKey();
    String keys =
        "{\"keys\":[{\"kty\":\"RSA\",\"alg\":\"PS256\",\"e\":\"AQAB\",\"n\":\"%s\"},{\"kty\":\"EC\",\"crv\":\"P-256\",\"x\":\"%s\",\"y\":\"%s\"}]}"
            .formatted(
                url.encodeToString(modulus.toByteArray()),
                url.encodeToString(Arrays.copyOfRange(point, 27, 59)),
                url.encodeToString(Arrays.copyOfRange(point, 59, 91)));

    assertThat(
            run(
                    Verifier.builder().trust(file(bytes(keys))),
                    DsseSigner.of(key).withPss().envelope("a/b", PAYLOAD),
                    bytes(sign("a/b", key)),
                    bytes(GOOD))
                .outcomes())
        .containsExactly("valid", "invalid bad-signature", "valid");
  }

  @Property(seed = "6", tries = 300)
  void decodesEverySpellingOfBase64(@ForAll @Size(max = 200) byte[] bytes) {
    for (String text :
        List.of(
            base64(bytes),
            base64(bytes).replace("/", "\\/").replace("=", "\\u003d"),
            Base64.getUrlEncoder().withoutPadding().encodeToString(bytes),
            Base64.getMimeEncoder().encodeToString(bytes))) {
      assertThat(Base64Text.decode(bytes(text))).isEqualTo(bytes);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"A", "AAAAA", "AA=", "AAAA=", "AA==AAAA", "AA A", "====", "AAA\\"})
  void refusesWhatIsNotBase64(String text) {
    assertThat(Base64Text.decode(bytes(text))).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"attestations\":[{\"bundle\":{\"dsseEnvelope\":@}}]",
        "\"attestations\":[]",
        "\"provenance_summary\":{\"provenance\":[{\"envelope\":@}]}"
      })
  void anEnvelopeThatIsAlsoAListIsMalformedThroughEveryEntrance(String list) throws IOException {
    String member = list.replace("@", GOOD);
    try (Verifier verifier = trustingRoot().build()) {
      for (String both :
          List.of(
              "{" + member + "," + GOOD.substring(1),
              "{\"dsseEnvelope\":" + GOOD + "," + member + "}")) {
        assertThat(outcomes(trustingRoot(), both))
            .containsExactly("malformed envelope-beside-list");
        assertThat(outcome(verifier.verify(bytes(both))))
            .isEqualTo("malformed envelope-beside-list");
      }
    }
    assertThat(
            outcomes(
                trustingRoot(),
                "{\"attestations\":1,\"provenance_summary\":{\"a\":[]}," + GOOD.substring(1)))
        .containsExactly("valid");
  }

  @Test
  void longNamesAndListsHaveLimitsOfTheirOwn() {
    String name = "\"" + "n".repeat(Limits.JSON_TEXT_CHARACTERS / 2) + "\":0,";
    String rest = GOOD.substring(1);

    assertThat(
            outcomes(
                trustingRoot(),
                "{" + name + rest,
                "{"
                    + name.repeat(2 * Limits.JSON_NAME_CHARACTERS / Limits.JSON_TEXT_CHARACTERS + 1)
                    + rest,
                "{\"attestations\":[" + "0,".repeat(Limits.LISTED_ENVELOPES) + "0]}",
                GOOD))
        .containsExactly("valid", "unsupported too-large", "unsupported too-large", "valid");
  }
}
