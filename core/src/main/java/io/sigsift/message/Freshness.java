package io.sigsift.message;

import io.sigsift.bytes.Bytes;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What the replay rules need of a trusted signed Interest.
 *
 * @param signer the signing key's fingerprint
 * @param command whether it is a command Interest, whose first timestamp is bounded on both sides
 * @param hasTime whether it has a timestamp
 * @param timeMillis that timestamp
 * @param hasSequenceNumber whether it has a sequence number
 * @param sequenceNumber that number, unsigned
 * @param nonce its nonce
 */
public record Freshness(
    Bytes signer,
    boolean command,
    boolean hasTime,
    long timeMillis,
    boolean hasSequenceNumber,
    long sequenceNumber,
    @Nullable Bytes nonce)
    implements Serializable {
  /** What makes two Interests the same to the replay rules, in a fixed size. */
  public record Identity(Bytes signer, long timeMillis, long sequenceNumber, int nonceHash) {}

  public Identity identity() {
    return new Identity(
        signer,
        hasTime ? timeMillis : -1,
        hasSequenceNumber ? sequenceNumber : -1,
        nonce == null ? 0 : nonce.hashCode());
  }
}
