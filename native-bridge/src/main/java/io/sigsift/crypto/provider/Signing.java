package io.sigsift.crypto.provider;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Makes key pairs and signatures, with Conscrypt where it can. */
public final class Signing {
  private Signing() {}

  /** A new key pair; {@code bits} picks the curve or the modulus. */
  public static KeyPair generate(KeyType type, int bits, SecureRandom random)
      throws GeneralSecurityException {
    // The JDK has no P-224; for the rest its generators draw from the given source alone.
    Provider provider = type == KeyType.EC && bits == 224 ? Providers.conscrypt() : null;
    KeyPairGenerator generator =
        provider == null
            ? KeyPairGenerator.getInstance(type.standardName())
            : KeyPairGenerator.getInstance(type.standardName(), provider);
    generator.initialize(bits, random);
    return generator.generateKeyPair();
  }

  /** Reads a PKCS#8 private key into the form that signs fastest. */
  public static PrivateKey privateKey(KeyType type, byte[] pkcs8) throws GeneralSecurityException {
    Provider provider = Providers.serving(type, Providers.conscrypt());
    KeyFactory factory =
        provider == null
            ? KeyFactory.getInstance(type.standardName())
            : KeyFactory.getInstance(type.standardName(), provider);
    return factory.generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
  }

  /** Signs with a key from {@link #privateKey}. */
  public static byte[] sign(PrivateKey key, int bits, Scheme scheme, Hash hash, byte[] message)
      throws GeneralSecurityException {
    // No provider has a name for this one but through its digest.
    boolean bare = scheme == Scheme.RSA_BARE_DIGEST;
    Signature signature =
        Providers.signature(
            Providers.conscrypt(),
            scheme,
            hash,
            bits,
            bare ? Scheme.Feed.DIGEST : Scheme.Feed.MESSAGE);
    signature.initSign(key);
    signature.update(bare ? hash.of(message) : message);
    return signature.sign();
  }

  /** HMAC-SHA256 under a secret. */
  public static byte[] hmac(VerificationKey secret, byte[] message)
      throws GeneralSecurityException {
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(secret.material, "HmacSHA256"));
    return mac.doFinal(message);
  }
}
