package io.sigsift.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.ReproducibleEcdsa;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.crypto.simd.KernelAlgorithm;
import io.sigsift.crypto.simd.Kernels;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.security.KeyPair;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class EnginesTest {
  private static final byte[] MESSAGE = "message".getBytes(UTF_8);

  static Stream<Arguments> schemes() {
    return Stream.of("conscrypt", "jdk")
        .flatMap(
            engine ->
                Stream.of(
                    Arguments.of(engine, Scheme.RSA_PKCS1, 2048),
                    Arguments.of(engine, Scheme.RSA_PSS, 2048),
                    Arguments.of(engine, Scheme.RSA_PSS_LONGEST_SALT, 2048),
                    Arguments.of(engine, Scheme.ECDSA, 256),
                    Arguments.of(engine, Scheme.ECDSA, 384),
                    Arguments.of(engine, Scheme.ECDSA, 521),
                    Arguments.of(engine, Scheme.ED25519, 255),
                    Arguments.of(engine, Scheme.DSA, 2048)));
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void acceptsOnlyTheSignedMessageWithinOneSession(String engine, Scheme scheme, int bits)
      throws Exception {
    KeyPair pair = Signing.generate(scheme.keyType(), bits, new SecureRandom());
    VerificationKey key = VerificationKey.parse(pair.getPublic().getEncoded());
    byte[] signature =
        Signing.sign(
            Signing.privateKey(key.type(), pair.getPrivate().getEncoded()),
            bits,
            scheme,
            Hash.SHA256,
            MESSAGE);
    SignatureCheck[] checks =
        Stream.of(MESSAGE, MESSAGE, new byte[1], MESSAGE)
            .map(
                message ->
                    new SignatureCheck()
                        .message(message)
                        .signature(signature)
                        .under(key, scheme, Hash.SHA256))
            .toArray(SignatureCheck[]::new);
    Stream.of(checks).forEach(check -> check.digestWith(new Hasher()));

    Engines.open(engine, warning -> {}).newSession().verify(checks, checks.length);

    assertThat(checks)
        .extracting(check -> check.outcome)
        .containsExactly(Outcome.MATCH, Outcome.MATCH, Outcome.MISMATCH, Outcome.MATCH);
  }

  @ParameterizedTest
  @ValueSource(strings = {"conscrypt", "jdk"})
  void rejectsADigestInfoWithoutItsNull(String engine) throws Exception {
    KeyPair pair = Signing.generate(KeyType.RSA, 2048, new SecureRandom());
    Signature raw = Signature.getInstance("NONEwithRSA");
    raw.initSign(pair.getPrivate());
    raw.update(
        Der.encode(
            Der.SEQUENCE,
            Der.encode(Der.SEQUENCE, Der.oid("608648016503040201")),
            Der.encode(Der.OCTET_STRING, Hash.SHA256.of(MESSAGE))));

    assertThat(
            Checks.outcome(
                engine,
                VerificationKey.parse(pair.getPublic().getEncoded()),
                Scheme.RSA_PKCS1,
                Hash.SHA256,
                MESSAGE,
                raw.sign()))
        .isEqualTo(Outcome.MISMATCH);
  }

  @ParameterizedTest
  @ValueSource(strings = {"conscrypt", "jdk"})
  void takesAHighSButNoLooseDer(String engine) throws Exception {
    KeyPair pair = Signing.generate(KeyType.EC, 256, new SecureRandom());
    VerificationKey key = VerificationKey.parse(pair.getPublic().getEncoded());
    Der fields =
        new Der(ReproducibleEcdsa.sign((ECPrivateKey) pair.getPrivate(), Hash.SHA256, MESSAGE))
            .enter(Der.SEQUENCE);
    BigInteger r = fields.unsigned();
    BigInteger s = fields.unsigned();
    BigInteger order = Curve.P256.parameters().getOrder();
    Function<byte[], Outcome> with =
        second ->
            Checks.outcome(
                engine,
                key,
                Scheme.ECDSA,
                Hash.SHA256,
                MESSAGE,
                Der.encode(Der.SEQUENCE, Der.integer(r), second));

    assertThat(with.apply(Der.integer(s))).isEqualTo(Outcome.MATCH);
    assertThat(with.apply(Der.integer(order.subtract(s)))).isEqualTo(Outcome.MATCH);
    assertThat(with.apply(Der.integer(s.add(order)))).isEqualTo(Outcome.MISMATCH);
    assertThat(with.apply(Der.integer(BigInteger.ZERO))).isEqualTo(Outcome.MISMATCH);
    assertThat(with.apply(Der.encode(Der.INTEGER, Der.fixedWidth(s, 34))))
        .isEqualTo(Outcome.MISMATCH);
    assertThat(with.apply(Der.encode(Der.INTEGER, Der.fixedWidth(s.max(order.subtract(s)), 32))))
        .isEqualTo(Outcome.MISMATCH);
  }

  @Test
  void refusesAPointOffTheCurve() throws Exception {
    byte[] encoded = Signing.generate(KeyType.EC, 256, new SecureRandom()).getPublic().getEncoded();
    encoded[encoded.length - 1] ^= 1;

    assertThatThrownBy(() -> VerificationKey.parse(encoded))
        .isInstanceOf(InvalidKeyException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 32, 63, 64, 65, 200})
  void hmacAgreesWithTheJdkForSecretsAroundTheBlockSize(int secretBytes) throws Exception {
    byte[] secret = new byte[secretBytes];
    new Random(secretBytes).nextBytes(secret);
    Mac jdk = Mac.getInstance("HmacSHA256");
    jdk.init(new SecretKeySpec(secret, "HmacSHA256"));
    SignatureCheck check =
        new SignatureCheck().under(VerificationKey.hmac(secret), Scheme.HMAC, Hash.SHA256);
    Hasher hasher = new Hasher();

    for (int length = 0; length < 130; length++) {
      byte[] message = Arrays.copyOf(MESSAGE, length);
      byte[] code = jdk.doFinal(message);
      assertThat(hasher.hmacMatches(check.message(message).signature(code))).isTrue();
      code[length % code.length] ^= 1;
      assertThat(hasher.hmacMatches(check)).isFalse();
    }
  }

  @Test
  void keysThatTakeTurnsInOneSessionAreNeverConfused() {
    // More keys than a session keeps ready, so some share a place.
    List<SignatureCheck> checks = new ArrayList<>();
    for (int seed = 0; seed < 70; seed++) {
      SignatureCheck good = TestKey.of(KernelAlgorithm.ED25519, seed).sign(Hash.SHA256, MESSAGE);
      for (int other = 0; other < 70; other++) {
        checks.add(
            Kernels.check(
                TestKey.of(KernelAlgorithm.ED25519, other).key(),
                Hash.SHA256,
                MESSAGE,
                good.signature));
      }
    }

    assertThat(Kernels.matchesByConscrypt(checks))
        .isEqualTo(IntStream.range(0, 70 * 70).mapToObj(i -> i / 70 == i % 70).toList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"conscrypt", "jdk", "simd"})
  void aPssVerdictDoesNotDependOnTheKeyBefore(String engine) throws Exception {
    // Messages this long all share one provider object.
    byte[] message = new byte[20_000];
    Engine.Session session = Engines.open(engine, warning -> {}).newSession();
    for (int bits : new int[] {1024, 2048, 1025, 1536, 1031, 2048}) {
      KeyPair pair = Signing.generate(KeyType.RSA, bits, new SecureRandom());
      VerificationKey key = VerificationKey.parse(pair.getPublic().getEncoded());
      for (Scheme signed : List.of(Scheme.RSA_PSS, Scheme.RSA_PSS_LONGEST_SALT)) {
        Signature signer = Signature.getInstance("RSASSA-PSS", "SunRsaSign");
        signer.setParameter(
            new PSSParameterSpec(
                "SHA-256",
                "MGF1",
                MGF1ParameterSpec.SHA256,
                signed == Scheme.RSA_PSS ? 32 : (bits + 6) / 8 - 34,
                1));
        signer.initSign(pair.getPrivate());
        signer.update(message);
        byte[] signature = signer.sign();
        for (Scheme checked : List.of(Scheme.RSA_PSS, Scheme.RSA_PSS_LONGEST_SALT)) {
          SignatureCheck check =
              new SignatureCheck()
                  .message(message)
                  .signature(signature)
                  .under(key, checked, Hash.SHA256);
          session.verify(new SignatureCheck[] {check}, 1);

          assertThat(check.outcome)
              .as("%d bits, %s as %s", bits, signed, checked)
              .isEqualTo(signed == checked ? Outcome.MATCH : Outcome.MISMATCH);
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "3072,256,3000,3000,DSA",
    "1024,160,2,2,DSA",
    "3073,256,9,9,UNSUPPORTED",
    "1024,257,9,9,UNSUPPORTED",
    "1024,159,9,9,UNSUPPORTED",
    "1024,160,1025,9,UNSUPPORTED",
    "1024,160,9,1025,UNSUPPORTED",
    "1024,160,1,9,UNSUPPORTED",
    "3072,56000,9,9,UNSUPPORTED"
  })
  void everyNumberOfADsaKeyIsBounded(int p, int q, int g, int y, KeyType type) throws Exception {
    byte[] algorithm =
        Der.encode(
            Der.SEQUENCE,
            Der.oid("2a8648ce380401"),
            Der.encode(Der.SEQUENCE, odd(p), odd(q), odd(g)));

    assertThat(
            VerificationKey.parse(
                    Der.encode(
                        Der.SEQUENCE, algorithm, Der.encode(Der.BIT_STRING, new byte[1], odd(y))))
                .type())
        .isEqualTo(type);
  }

  private static byte[] odd(int bits) {
    return Der.integer(BigInteger.ONE.setBit(bits - 1));
  }
}
