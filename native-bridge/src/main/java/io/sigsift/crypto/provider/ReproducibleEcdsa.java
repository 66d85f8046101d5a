package io.sigsift.crypto.provider;

import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.Provider;
import java.security.Security;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import java.util.Objects;
import javax.crypto.KeyAgreement;

/**
 * ECDSA whose nonce is derived from the key and the message, so that a seed fixes every byte of a
 * workload. Its arithmetic does not run in constant time: it is only for keys that protect nothing.
 */
public final class ReproducibleEcdsa {
  private ReproducibleEcdsa() {}

  public static byte[] sign(ECPrivateKey key, Hash hash, byte[] message)
      throws GeneralSecurityException {
    ECParameterSpec curve = key.getParams();
    BigInteger order = curve.getOrder();
    BigInteger secret = key.getS();
    byte[] digest = hash.of(message);
    MessageDigest mixer = Hash.SHA512.newDigest();
    mixer.update(secret.toByteArray());
    BigInteger nonce = new BigInteger(1, mixer.digest(digest)).mod(order);

    // Key agreement with the generator is the providers' only way to multiply a point.
    Provider provider =
        Objects.requireNonNullElseGet(Providers.conscrypt(), () -> Security.getProvider("SunEC"));
    KeyFactory keys = KeyFactory.getInstance("EC", provider);
    KeyAgreement agreement = KeyAgreement.getInstance("ECDH", provider);
    agreement.init(keys.generatePrivate(new ECPrivateKeySpec(nonce, curve)));
    agreement.doPhase(keys.generatePublic(new ECPublicKeySpec(curve.getGenerator(), curve)), true);
    BigInteger r = new BigInteger(1, agreement.generateSecret()).mod(order);

    BigInteger z =
        new BigInteger(1, digest).shiftRight(Math.max(0, 8 * digest.length - order.bitLength()));
    BigInteger s = nonce.modInverse(order).multiply(z.add(r.multiply(secret))).mod(order);
    return Der.encode(Der.SEQUENCE, Der.integer(r), Der.integer(s));
  }
}
