package io.sigsift.crypto.provider;

import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.interfaces.ECPrivateKey;
import java.util.Arrays;

/** Private keys in PKCS#8 (RFC 5958), together with their public halves. */
public final class Pkcs8 {
  private static final int EC_PUBLIC_KEY = 0xa1;

  private Pkcs8() {}

  /** The public half of an RSA or Ed25519 key, or of an EC key that includes it as OpenSSL's do. */
  public static VerificationKey publicHalf(byte[] pkcs8) throws GeneralSecurityException {
    Der info = new Der(pkcs8).enter(Der.SEQUENCE);
    info.enter(Der.INTEGER);
    byte[] algorithm = info.element();
    Der key = info.enter(Der.OCTET_STRING);
    if (key.peek() == Der.OCTET_STRING) {
      return ed25519(algorithm, key.value(Der.OCTET_STRING));
    }
    Der fields = key.enter(Der.SEQUENCE);
    fields.enter(Der.INTEGER);
    if (fields.peek() == Der.INTEGER) {
      return VerificationKey.rsa(fields.unsigned(), fields.unsigned());
    }
    while (fields.peek() != EC_PUBLIC_KEY) {
      if (fields.peek() < 0) {
        throw new InvalidKeyException("the EC key does not include its public point");
      }
      fields.element();
    }
    return VerificationKey.parse(
        Der.encode(Der.SEQUENCE, algorithm, fields.enter(EC_PUBLIC_KEY).element()));
  }

  /** The key in a form that {@link #publicHalf} reads; the JDK leaves an EC key's point out. */
  public static byte[] encode(PrivateKey key, VerificationKey publicHalf)
      throws InvalidKeyException {
    if (!(key instanceof ECPrivateKey ec)) {
      return key.getEncoded();
    }
    Der info = new Der(publicHalf.encoded()).enter(Der.SEQUENCE);
    byte[] algorithm = info.element();
    byte[] secret =
        Der.encode(Der.OCTET_STRING, Der.fixedWidth(ec.getS(), (publicHalf.bits() + 7) / 8));
    return Der.encode(
        Der.SEQUENCE,
        Der.integer(BigInteger.ZERO),
        algorithm,
        Der.encode(
            Der.OCTET_STRING,
            Der.encode(
                Der.SEQUENCE,
                Der.integer(BigInteger.ONE),
                secret,
                Der.encode(EC_PUBLIC_KEY, info.element()))));
  }

  /**
   * The JDK derives a public key only while generating one, so the seed is fed to its generator.
   */
  private static VerificationKey ed25519(byte[] algorithm, byte[] seed)
      throws GeneralSecurityException {
    if (seed.length != 32
        || !Arrays.equals(algorithm, Der.encode(Der.SEQUENCE, Der.oid("2b6570")))) {
      throw new InvalidKeyException("the key's algorithm is not supported");
    }
    SecureRandom fixed =
        new SecureRandom() {
          @Override
          public void nextBytes(byte[] bytes) {
            System.arraycopy(seed, 0, bytes, 0, bytes.length);
          }
        };
    return VerificationKey.parse(
        Signing.generate(KeyType.ED25519, 255, fixed).getPublic().getEncoded());
  }
}
