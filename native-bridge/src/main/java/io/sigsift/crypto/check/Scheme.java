package io.sigsift.crypto.check;

import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The list of signature algorithms. An entry is all that the providers, the signers and the cache
 * know of one. A format maps its own numbers onto entries, and the kernel picks those that it
 * speeds up.
 */
public enum Scheme {
  RSA_PKCS1("rsa-#", KeyType.RSA, "#withRSA", Feed.DIGEST_INFO, SignatureEncoding::fillsModulus),
  /** PSS with MGF1, its salt as long as the digest. */
  RSA_PSS("rsa-pss-#", KeyType.RSA, "#withRSA/PSS", Feed.MESSAGE, SignatureEncoding::fillsModulus),
  /** PSS with MGF1 and the longest salt that fits. */
  RSA_PSS_LONGEST_SALT(
      "rsa-pss-#", KeyType.RSA, "#withRSA/PSS", Feed.MESSAGE, SignatureEncoding::fillsModulus),
  /** PKCS#1 v1.5 padding around the digest alone, without its DigestInfo, as Cefore signs. */
  RSA_BARE_DIGEST(
      "rsa-bare-#", KeyType.RSA, "#withRSA", Feed.DIGEST, SignatureEncoding::fillsModulus),
  ECDSA("ecdsa-#", KeyType.EC, "#withECDSA", Feed.DIGEST, SignatureEncoding::isDerPair),
  ED25519(
      "ed25519", KeyType.ED25519, "Ed25519", Feed.MESSAGE, check -> check.signatureLength == 64),
  DSA("dsa-#", KeyType.DSA, "#withDSA", Feed.MESSAGE, SignatureEncoding::isDerPair),
  HMAC("hmac-#", KeyType.HMAC, "Hmac#", Feed.MESSAGE, check -> check.signatureLength == 32);

  /** What a provider is given to verify. A digest spares it hashing the message again. */
  public enum Feed {
    MESSAGE,
    DIGEST,
    /** The digest inside its ASN.1 DigestInfo. */
    DIGEST_INFO
  }

  /** In a label or a provider's name, it stands for the digest. */
  private static final String HASH = "#";

  private static final Map<KeyType, Scheme> USUAL = new EnumMap<>(KeyType.class);

  static {
    Stream.of(values()).forEach(scheme -> USUAL.putIfAbsent(scheme.keyType, scheme));
  }

  private final KeyType keyType;
  private final String standardName;
  private final Feed feed;
  private final boolean takesDigest;

  @SuppressWarnings("ImmutableEnumChecker") // It is never written.
  private final String[] labels;

  @SuppressWarnings("ImmutableEnumChecker") // None has state.
  private final Predicate<SignatureCheck> encoding;

  Scheme(
      String label,
      KeyType keyType,
      String standardName,
      Feed feed,
      Predicate<SignatureCheck> encoding) {
    this.keyType = keyType;
    this.standardName = standardName;
    this.feed = feed;
    this.takesDigest = standardName.contains(HASH);
    this.encoding = encoding;
    this.labels =
        Stream.of(Hash.values())
            .map(hash -> label.replace(HASH, hash.name().toLowerCase(Locale.ROOT)))
            .toArray(String[]::new);
  }

  /** The scheme that a key signs with when nothing says otherwise: the first of its type. */
  public static @Nullable Scheme usualFor(KeyType type) {
    return USUAL.get(type);
  }

  public KeyType keyType() {
    return keyType;
  }

  public Feed feed() {
    return feed;
  }

  /** The name in records, such as {@code ecdsa-sha256}. */
  public String label(Hash hash) {
    return labels[hash.ordinal()];
  }

  /** The name that providers know it by, with the name of a digest or {@code NONE}. */
  public String standardName(String digest) {
    return standardName.replace(HASH, digest);
  }

  /** Whether the signer chooses a digest. If not, an engine needs none. */
  public boolean takesDigest() {
    return takesDigest;
  }

  public boolean isPss() {
    return this == RSA_PSS || this == RSA_PSS_LONGEST_SALT;
  }

  boolean isEncodingOf(SignatureCheck check) {
    return encoding.test(check);
  }
}
