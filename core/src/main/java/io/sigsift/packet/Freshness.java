package io.sigsift.packet;

import org.jspecify.annotations.Nullable;

/**
 * What the replay rules need of a trusted signed Interest. It is reused with its {@link Packet}.
 */
public final class Freshness {
  /**
   * The signing key's fingerprint; null when no replay rule applies, and then the rest is stale.
   */
  public @Nullable Bytes signer;

  /** A command Interest's first timestamp is bounded on both sides. */
  public boolean command;

  public boolean hasTime;
  public long timeMillis;
  public boolean hasSequenceNumber;
  public long sequenceNumber;
  public @Nullable Bytes nonce;

  /** Set by the replay rules: the Interest that this one repeats. */
  public @Nullable Sighting earlier;

  /** What makes two Interests the same to the replay rules. */
  public record Identity(
      @Nullable Bytes signer, long timeMillis, long sequenceNumber, int nonceHash) {}

  public Identity identity() {
    return new Identity(
        signer,
        hasTime ? timeMillis : -1,
        hasSequenceNumber ? sequenceNumber : -1,
        nonce == null ? 0 : nonce.hashCode());
  }

  void set(Freshness other) {
    signer = other.signer;
    command = other.command;
    hasTime = other.hasTime;
    timeMillis = other.timeMillis;
    hasSequenceNumber = other.hasSequenceNumber;
    sequenceNumber = other.sequenceNumber;
    nonce = other.nonce;
    earlier = other.earlier;
  }
}
