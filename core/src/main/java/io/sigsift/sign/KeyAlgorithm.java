package io.sigsift.sign;

import io.sigsift.crypto.key.KeyType;

/** The sorts of key pair that {@link SigningKey#generate} makes. */
public enum KeyAlgorithm {
  /** ECDSA on P-224, which needs Conscrypt. */
  P224(KeyType.EC, 224),
  /** ECDSA on P-256. */
  P256(KeyType.EC, 256),
  /** ECDSA on P-384. */
  P384(KeyType.EC, 384),
  /** ECDSA on P-521. */
  P521(KeyType.EC, 521),
  /** Ed25519. */
  ED25519(KeyType.ED25519, 255),
  /** RSA with a 2048-bit modulus. */
  RSA2048(KeyType.RSA, 2048),
  /** RSA with a 3072-bit modulus. */
  RSA3072(KeyType.RSA, 3072),
  /** RSA with a 4096-bit modulus. */
  RSA4096(KeyType.RSA, 4096);

  final KeyType type;
  final int bits;

  KeyAlgorithm(KeyType type, int bits) {
    this.type = type;
    this.bits = bits;
  }
}
