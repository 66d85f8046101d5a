package io.sigsift.trust;

import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A key that the user trusts as given.
 *
 * @param key the key
 * @param keyDigest the SHA-256 of the key as its file encodes it, which packets may name it by
 * @param keyName the NDN key name bound to it, as encoded components
 * @param certificateName the name of the NDN certificate that it came in
 * @param source the file that it came from
 * @param notAfter the end of its certificate's validity, which only ever earns a warning
 */
public record Anchor(
    VerificationKey key,
    byte[] keyDigest,
    @Nullable Bytes keyName,
    @Nullable Bytes certificateName,
    String source,
    @Nullable Instant notAfter) {

  /** A key with no name and no certificate. */
  public static Anchor bare(VerificationKey key, String source) {
    return new Anchor(key, key.fingerprint(), null, null, source, null);
  }

  public Anchor named(Bytes name) {
    return new Anchor(key, keyDigest, name, certificateName, source, notAfter);
  }
}
