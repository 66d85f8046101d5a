package io.sigsift.dsse;

import static io.sigsift.Fixtures.ROOT_KEY;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.run;
import static io.sigsift.crypto.key.Der.BIT_STRING;
import static io.sigsift.crypto.key.Der.OCTET_STRING;
import static io.sigsift.crypto.key.Der.SEQUENCE;
import static io.sigsift.crypto.key.Der.encode;
import static io.sigsift.crypto.key.Der.integer;
import static io.sigsift.crypto.key.Der.oid;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.Verifier;
import io.sigsift.keyless.X509;
import io.sigsift.sign.DsseSigner;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Unusual certificates under an authority that signs with RSA-PSS. */
class PrivateAuthorityTest {
  private static final int USUAL_SALT = 32;
  private static final int LONGEST_SALT = 256 - 32 - 2;
  private static final byte[] IS_AUTHORITY = extension("551d13", "30030101ff");
  private static final byte[] IS_SIGNER = extension("551d13", "3000");
  private static KeyPair authority;

  @BeforeAll
  static void makeTheAuthority() throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    authority = generator.generateKeyPair();
  }

  private static byte[] extension(String oid, String hex) {
    return encode(SEQUENCE, oid(oid), encode(OCTET_STRING, HexFormat.of().parseHex(hex)));
  }

  private static byte[] name(String common) {
    return encode(
        SEQUENCE, encode(0x31, encode(SEQUENCE, oid("550403"), encode(0x0c, bytes(common)))));
  }

  private static byte[] certificate(
      String issuer, String subject, byte[] key, int salt, byte[]... extensions)
      throws GeneralSecurityException {
    byte[] sha256 = encode(SEQUENCE, oid("608648016503040201"), encode(0x05));
    byte[] algorithm =
        encode(
            SEQUENCE,
            oid("2a864886f70d01010a"),
            encode(
                SEQUENCE,
                encode(0xa0, sha256),
                encode(0xa1, encode(SEQUENCE, oid("2a864886f70d010108"), sha256)),
                encode(0xa2, integer(BigInteger.valueOf(salt)))));
    byte[] signed =
        encode(
            SEQUENCE,
            encode(0xa0, integer(BigInteger.TWO)),
            integer(BigInteger.ONE),
            algorithm,
            name(issuer),
            encode(
                SEQUENCE,
                encode(0x17, bytes("200101000000Z")),
                encode(0x17, bytes("400101000000Z"))),
            name(subject),
            key,
            encode(0xa3, encode(SEQUENCE, extensions)));
    Signature signature = Signature.getInstance("RSASSA-PSS");
    signature.setParameter(
        new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, salt, 1));
    signature.initSign(authority.getPrivate());
    signature.update(signed);
    return encode(SEQUENCE, signed, algorithm, encode(BIT_STRING, new byte[1], signature.sign()));
  }

  private static byte[] ofAuthority(String issuer, String subject, byte[]... extensions)
      throws GeneralSecurityException {
    return certificate(issuer, subject, authority.getPublic().getEncoded(), USUAL_SALT, extensions);
  }

  private static byte[] ofSigner(String issuer, byte[] extension) throws GeneralSecurityException {
    return certificate(issuer, "signer", ROOT_KEY.publicKey(), USUAL_SALT, extension);
  }

  private static String outcomeOf(byte[] signer, byte[] intermediate)
      throws GeneralSecurityException {
    Base64.Encoder base64 = Base64.getEncoder();
    String envelope =
        new String(DsseSigner.of(ROOT_KEY).envelope("text/plain", bytes("hello")), UTF_8)
            .replace(
                "\"sig\"",
                "\"certificate\":\""
                    + base64.encodeToString(signer)
                    + "\",\"intermediates\":[\""
                    + base64.encodeToString(intermediate)
                    + "\"],\"sig\"");
    return String.join(
        "; ",
        run(
                Verifier.builder()
                    .trust(ofAuthority("root", "root", IS_AUTHORITY))
                    .at(Instant.parse("2026-01-01T00:00:00Z")),
                bytes(envelope))
            .outcomes());
  }

  private static String outcomeOf(byte[] signer) throws GeneralSecurityException {
    return outcomeOf(signer, new byte[0]);
  }

  @ParameterizedTest
  @ValueSource(ints = {USUAL_SALT, LONGEST_SALT})
  void bothCommonSaltsMakeAChain(int salt) throws GeneralSecurityException {
    assertThat(outcomeOf(certificate("root", "signer", ROOT_KEY.publicKey(), salt, IS_SIGNER)))
        .isEqualTo("valid");
  }

  @Test
  void aKeyUsageThatCannotBeReadAllowsNothing() throws GeneralSecurityException {
    assertThat(outcomeOf(ofSigner("root", extension("551d0f", "03020780")))).isEqualTo("valid");
    assertThat(outcomeOf(ofSigner("root", extension("551d0f", "04020780"))))
        .isEqualTo("untrusted wrong-key-usage");
  }

  @Test
  void aKeylessCertificateIssuesNothing() throws GeneralSecurityException {
    byte[] signer = ofSigner("middle", IS_SIGNER);

    assertThat(outcomeOf(signer, ofAuthority("root", "middle", IS_AUTHORITY))).isEqualTo("valid");
    assertThat(
            outcomeOf(
                signer,
                ofAuthority(
                    "root", "middle", IS_AUTHORITY, extension("2b0601040183bf300101", "78"))))
        .isEqualTo("untrusted keyless-certificate");
  }

  @Test
  void onlyShortNamesAreNormalised() throws GeneralSecurityException, IOException {
    assertThat(outcomeOf(ofSigner("ROOT", IS_SIGNER))).isEqualTo("valid");
    assertThat(
            X509.parse(ofSigner("A".repeat(2000), IS_SIGNER))
                .claimsToBeFrom(X509.parse(ofAuthority("root", "a".repeat(2000), IS_AUTHORITY))))
        .isFalse();
  }

  @Test
  void whatWouldStallTheDecoderIsRefusedFirst() {
    assertThatThrownBy(
            () ->
                X509.parse(
                    ofSigner("root", extension("551d11", "3080".repeat(50) + "0000".repeat(50)))))
        .hasMessageContaining("broken DER");
    assertThatThrownBy(() -> X509.parse(ofSigner("a".repeat(40_000), IS_SIGNER)))
        .hasMessageContaining("larger than 32 KiB");
  }
}
