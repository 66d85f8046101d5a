package io.sigsift.crypto.check;

import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import org.jspecify.annotations.Nullable;

/**
 * One question for an engine, and its answer. It points into the caller's buffers and is reused:
 * the thread that fills it owns it until it has read the outcome.
 */
public final class SignatureCheck {
  private static final byte[] NOTHING = {};

  /** The message's digest under {@link #hash}, filled in before an engine sees the check. */
  public final byte[] digest = new byte[Hash.MAX_LENGTH];

  public Scheme scheme = Scheme.ECDSA;
  public Hash hash = Hash.SHA256;
  public byte[] message = NOTHING;
  public int messageOffset;
  public int messageLength;
  public byte[] signature = NOTHING;
  public int signatureOffset;
  public int signatureLength;
  public Outcome outcome = Outcome.MISMATCH;

  /** Whether its outcome cost a verification, rather than coming from a cache or a rule. */
  public boolean reachedEngine;

  private @Nullable VerificationKey key;
  private @Nullable Hash digested;

  public VerificationKey key() {
    return requireNonNull(key);
  }

  /** Sets the key and algorithm, and forgets any earlier outcome. */
  public SignatureCheck under(VerificationKey key, Scheme scheme, Hash hash) {
    this.key = key;
    this.scheme = scheme;
    this.hash = hash;
    this.outcome = Outcome.MISMATCH;
    return this;
  }

  public SignatureCheck message(byte[] bytes, int offset, int length) {
    message = bytes;
    messageOffset = offset;
    messageLength = length;
    digested = null;
    return this;
  }

  public SignatureCheck message(byte[] bytes) {
    return message(bytes, 0, bytes.length);
  }

  public SignatureCheck signature(byte[] bytes, int offset, int length) {
    signature = bytes;
    signatureOffset = offset;
    signatureLength = length;
    return this;
  }

  public SignatureCheck signature(byte[] bytes) {
    return signature(bytes, 0, bytes.length);
  }

  /**
   * Fills {@link #digest} by the next flush. A message that is tried under several keys is hashed
   * once.
   */
  public void digestWith(Digests digests) {
    if (digested != hash) {
      digests.add(hash, NOTHING, 0, message, messageOffset, messageLength, digest, 0);
      digested = hash;
    }
  }

  /** Lets go of the caller's buffers, which may be large. */
  public void release() {
    message(NOTHING).signature(NOTHING);
  }
}
