package io.sigsift.crypto;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a signature is made from a key and a digest. */
public enum Scheme {
  RSA_PKCS1("rsa", KeyType.RSA),
  /** PSS with MGF1, its salt as long as the digest. */
  RSA_PSS("rsa-pss", KeyType.RSA),
  /** PSS with MGF1 and the longest salt that fits. */
  RSA_PSS_LONGEST_SALT("rsa-pss", KeyType.RSA),
  /** The signature is a DER Ecdsa-Sig-Value. */
  ECDSA("ecdsa", KeyType.EC),
  ED25519("ed25519", KeyType.ED25519),
  DSA("dsa", KeyType.DSA),
  HMAC("hmac", KeyType.HMAC);

  private static final String[][] LABELS = labels();

  private final String label;
  private final KeyType keyType;

  Scheme(String label, KeyType keyType) {
    this.label = label;
    this.keyType = keyType;
  }

  public KeyType keyType() {
    return keyType;
  }

  /** The name in records, such as {@code ecdsa-sha256}. */
  public String label(Hash hash) {
    return LABELS[ordinal()][hash.ordinal()];
  }

  /** The scheme that a key signs with when nothing says otherwise. */
  public static @Nullable Scheme usualFor(KeyType type) {
    return switch (type) {
      case RSA -> RSA_PKCS1;
      case EC -> ECDSA;
      case ED25519 -> ED25519;
      case DSA -> DSA;
      case HMAC -> HMAC;
      case UNSUPPORTED -> null;
    };
  }

  private static String[][] labels() {
    String[][] labels = new String[values().length][Hash.values().length];
    for (Scheme scheme : values()) {
      for (Hash hash : Hash.values()) {
        labels[scheme.ordinal()][hash.ordinal()] =
            scheme == ED25519
                ? scheme.label
                : scheme.label + "-" + hash.name().toLowerCase(Locale.ROOT);
      }
    }
    return labels;
  }
}
