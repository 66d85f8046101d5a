package io.sigsift.crypto.check;

import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.security.DigestException;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's digests, reused so that hashing allocates nothing. */
public final class Hasher implements Digests {
  private static final int BLOCK = VerificationKey.HMAC_BLOCK;
  private static final int SHA256_BYTES = 32;

  private final @Nullable MessageDigest[] digests = new MessageDigest[Hash.values().length];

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

  @Override
  public void add(
      Hash hash,
      byte[] prefix,
      int prefixLength,
      byte[] bytes,
      int offset,
      int length,
      byte[] out,
      int outOffset) {
    digest(hash).update(prefix, 0, prefixLength);
    hash(hash, bytes, offset, length, out, outOffset);
  }

  @Override
  public void flush() {}

  /** Whether {@code expected} holds the SHA-256 of a range at {@code at}. */
  public boolean sha256Equals(byte[] bytes, int offset, int length, byte[] expected, int at) {
    hash(Hash.SHA256, bytes, offset, length, scratch, 0);
    return Arrays.equals(scratch, 0, SHA256_BYTES, expected, at, at + SHA256_BYTES);
  }

  /**
   * Compares a whole HMAC-SHA256 (RFC 2104) in constant time. The JDK's {@code Mac} would allocate
   * for every message, and start again for every change of key.
   */
  public boolean hmacMatches(SignatureCheck check) {
    if (check.signatureLength != SHA256_BYTES) {
      return false;
    }
    byte[] pads = check.key().hmacPads;
    MessageDigest sha256 = digest(Hash.SHA256);
    sha256.update(pads, 0, BLOCK);
    hash(Hash.SHA256, check.message, check.messageOffset, check.messageLength, scratch, 0);
    sha256.update(pads, BLOCK, BLOCK);
    hash(Hash.SHA256, scratch, 0, SHA256_BYTES, scratch, 0);
    int difference = 0;
    for (int i = 0; i < SHA256_BYTES; i++) {
      difference |= scratch[i] ^ check.signature[check.signatureOffset + i];
    }
    return difference == 0;
  }
}
