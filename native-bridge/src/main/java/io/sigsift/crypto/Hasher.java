package io.sigsift.crypto;

import java.security.DigestException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** One thread's digests and HMAC state, reused so that hashing allocates nothing. */
public final class Hasher {
  private static final int MAC_SLOTS = 256;

  private final @Nullable MessageDigest[] digests = new MessageDigest[Hash.values().length];
  private final @Nullable VerificationKey[] macKeys = new VerificationKey[MAC_SLOTS];
  private final @Nullable Mac[] macs = new Mac[MAC_SLOTS];
  private final byte[] scratch = new byte[Hash.MAX_LENGTH];

  /** The digest to update; {@link #finish} leaves it ready for the next use. */
  public MessageDigest digest(Hash hash) {
    MessageDigest digest = digests[hash.ordinal()];
    if (digest == null) {
      digest = hash.newDigest();
      digests[hash.ordinal()] = digest;
    }
    return digest;
  }

  /** Writes the digest of what was fed to {@link #digest}. */
  public void finish(Hash hash, byte[] out, int outOffset) {
    try {
      digest(hash).digest(out, outOffset, hash.length());
    } catch (DigestException e) {
      throw new IllegalArgumentException("no room for the digest", e);
    }
  }

  /** Writes the digest of a range. */
  public void hash(Hash hash, byte[] bytes, int offset, int length, byte[] out, int outOffset) {
    digest(hash).update(bytes, offset, length);
    finish(hash, out, outOffset);
  }

  /** Whether {@code expected} holds the SHA-256 of a range at {@code at}. */
  public boolean sha256Equals(byte[] bytes, int offset, int length, byte[] expected, int at) {
    hash(Hash.SHA256, bytes, offset, length, scratch, 0);
    return Arrays.equals(scratch, 0, 32, expected, at, at + 32);
  }

  /** Compares a whole HMAC-SHA256 in constant time. */
  public boolean hmacMatches(SignatureCheck check) {
    if (check.signatureLength != Hash.SHA256.length()) {
      return false;
    }
    try {
      Mac mac = mac(check.key());
      mac.update(check.message, check.messageOffset, check.messageLength);
      mac.doFinal(scratch, 0);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java runtime lacks HMAC-SHA256", e);
    }
    int difference = 0;
    for (int i = 0; i < check.signatureLength; i++) {
      difference |= scratch[i] ^ check.signature[check.signatureOffset + i];
    }
    return difference == 0;
  }

  private Mac mac(VerificationKey key) throws GeneralSecurityException {
    int slot = key.hashCode() & (MAC_SLOTS - 1);
    Mac mac = macs[slot];
    if (mac == null) {
      mac = Mac.getInstance("HmacSHA256");
      macs[slot] = mac;
    }
    if (!key.equals(macKeys[slot])) {
      mac.init(new SecretKeySpec(key.material, "HmacSHA256"));
      macKeys[slot] = key;
    }
    return mac;
  }
}
