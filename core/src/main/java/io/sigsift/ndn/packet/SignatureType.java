package io.sigsift.ndn.packet;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import org.jspecify.annotations.Nullable;

/** The values of SignatureType, from the packet format's chapter on signatures. */
public enum SignatureType {
  DIGEST(0, null),
  RSA(1, Scheme.RSA_PKCS1),
  ECDSA(3, Scheme.ECDSA),
  HMAC(4, Scheme.HMAC),
  ED25519(5, Scheme.ED25519),
  NULL(200, null);

  private static final SignatureType[] ALL = values();

  private final int number;
  private final @Nullable Scheme scheme;

  SignatureType(int number, @Nullable Scheme scheme) {
    this.number = number;
    this.scheme = scheme;
  }

  public int number() {
    return number;
  }

  /** The scheme, for the types that use a key. */
  public @Nullable Scheme scheme() {
    return scheme;
  }

  /** The algorithm as records show it. */
  public @Nullable String label() {
    return scheme != null ? scheme.label(Hash.SHA256) : this == DIGEST ? "sha256" : null;
  }

  static @Nullable SignatureType of(long number) {
    for (SignatureType type : ALL) {
      if (type.number == number) {
        return type;
      }
    }
    return null;
  }

  /** The type that a key signs with. */
  public static SignatureType of(KeyType keyType) {
    for (SignatureType type : ALL) {
      if (type.scheme != null && type.scheme.keyType() == keyType) {
        return type;
      }
    }
    throw new IllegalArgumentException(
        "NDN has no signature type for " + keyType.standardName() + " keys");
  }
}
