package io.sigsift.sign;

import java.security.SecureRandom;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The elements with which a signed Interest shows that it is fresh. Immutable. */
public final class InterestFields {
  private static final SecureRandom RANDOM = new SecureRandom();

  final @Nullable Instant time;
  final byte @Nullable [] nonce;
  final @Nullable Long sequenceNumber;

  private InterestFields(
      @Nullable Instant time, byte @Nullable [] nonce, @Nullable Long sequenceNumber) {
    this.time = time;
    this.nonce = nonce;
    this.sequenceNumber = sequenceNumber;
  }

  /** Returns fields with no element set. */
  public static InterestFields none() {
    return new InterestFields(null, null, null);
  }

  /** Returns the present time and a random nonce, which is what ndn-cxx demands by default. */
  public static InterestFields fresh() {
    byte[] nonce = new byte[8];
    RANDOM.nextBytes(nonce);
    return new InterestFields(Instant.now(), nonce, null);
  }

  /** Returns a copy with this SignatureTime. */
  public InterestFields withTime(Instant time) {
    return new InterestFields(time, nonce, sequenceNumber);
  }

  /** Returns a copy with this SignatureNonce, which must not be empty. */
  public InterestFields withNonce(byte[] nonce) {
    if (nonce.length == 0) {
      throw new IllegalArgumentException("a nonce has at least one byte");
    }
    return new InterestFields(time, nonce.clone(), sequenceNumber);
  }

  /** Returns a copy with this SignatureSeqNum, which is unsigned. */
  public InterestFields withSequenceNumber(long sequenceNumber) {
    return new InterestFields(time, nonce, sequenceNumber);
  }
}
