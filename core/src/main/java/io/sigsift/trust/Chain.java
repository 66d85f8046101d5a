package io.sigsift.trust;

import io.sigsift.packet.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * One way from an anchor to a key, and the time in which every certificate on it is valid. That
 * time may be empty: such a chain still explains why the key is not trusted.
 *
 * @param key the key at the end
 * @param certificate its certificate; null if the key is an anchor
 * @param issuer the rest of the chain; null if the key is an anchor
 * @param notBefore the first millisecond in which the whole chain is valid
 * @param notAfter the last
 * @param length the number of certificates
 * @param since the count of learnt certificates at which it became known
 */
public record Chain(
    KnownKey key,
    @Nullable Certificate certificate,
    @Nullable Chain issuer,
    long notBefore,
    long notAfter,
    int length,
    long since) {

  static Chain ofAnchor(KnownKey key, long since) {
    return new Chain(key, null, null, Long.MIN_VALUE, Long.MAX_VALUE, 0, since);
  }

  Chain extend(KnownKey subject, Certificate link, long now) {
    return new Chain(
        subject,
        link,
        this,
        Math.max(notBefore, link.notBefore()),
        Math.min(notAfter, link.notAfter()),
        length + 1,
        now);
  }

  public boolean isAnchor() {
    return issuer == null;
  }

  public boolean isValidAt(long millis) {
    return notBefore <= millis && millis <= notAfter;
  }

  /** The name of the NDN certificate that holds the key at the end. */
  public @Nullable Bytes certificateName() {
    Anchor anchor = key.anchor();
    return certificate != null
        ? certificate.name()
        : anchor != null ? anchor.certificateName() : null;
  }

  boolean passesThrough(KnownKey other) {
    for (Chain link = this; link != null; link = link.issuer) {
      if (link.key.equals(other)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the other chain is never valid when this one is not, and no shorter. */
  boolean covers(Chain other) {
    return other.notBefore > other.notAfter
        || (notBefore <= other.notBefore && other.notAfter <= notAfter && length <= other.length);
  }
}
