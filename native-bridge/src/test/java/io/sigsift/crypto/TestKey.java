package io.sigsift.crypto;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.ReproducibleEcdsa;
import io.sigsift.crypto.provider.Signing;
import io.sigsift.crypto.simd.KernelAlgorithm;
import io.sigsift.crypto.simd.Kernels;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.interfaces.ECPrivateKey;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A seeded key pair for one of the kernel's algorithms. */
public record TestKey(VerificationKey key, PrivateKey secret) {
  private static final Map<List<Object>, TestKey> MADE = new ConcurrentHashMap<>();

  public static TestKey of(KernelAlgorithm algorithm, int seed) {
    return MADE.computeIfAbsent(
        List.of(algorithm, seed),
        id -> {
          try {
            KeyType type =
                algorithm.name().startsWith("P")
                    ? KeyType.EC
                    : algorithm == KernelAlgorithm.ED25519 ? KeyType.ED25519 : KeyType.RSA;
            SecureRandom random = SecureRandom.getInstance("SHA1PRNG");
            random.setSeed(seed + 1);
            KeyPair pair =
                Signing.generate(
                    type,
                    type == KeyType.ED25519
                        ? 255
                        : Integer.parseInt(algorithm.name().replaceAll("\\D", "")),
                    random);
            return new TestKey(
                VerificationKey.parse(pair.getPublic().getEncoded()),
                Signing.privateKey(type, pair.getPrivate().getEncoded()));
          } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
          }
        });
  }

  public SignatureCheck sign(Hash hash, byte[] message) {
    try {
      return Kernels.check(
          key,
          hash,
          message,
          secret instanceof ECPrivateKey ec
              ? ReproducibleEcdsa.sign(ec, hash, message)
              : Signing.sign(secret, key.bits(), Scheme.usualFor(key.type()), hash, message));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
