package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Sighting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A claim found in the input that a key is good: an NDN certificate, a CCNx key object, or a key
 * that a packet merely carries and nobody signed for.
 *
 * @param identity a digest of its bytes as they arrived; in NDN, the implicit digest
 * @param claim equal for all copies that anyone could make of it by changing what is not signed
 * @param plain whether nothing unsigned was added to it; at most two copies can be so
 * @param name the certificate's own encoded name
 * @param keyName the encoded NDN key name
 * @param key the key
 * @param keyDigest the SHA-256 of the key as encoded here
 * @param notBefore the first valid millisecond
 * @param notAfter the last valid millisecond
 * @param packet the packet; empty if the key was only carried
 * @param seen where it arrived
 */
public record Certificate(
    Bytes identity,
    Bytes claim,
    boolean plain,
    @Nullable Bytes name,
    @Nullable Bytes keyName,
    VerificationKey key,
    byte[] keyDigest,
    long notBefore,
    long notAfter,
    byte[] packet,
    Sighting seen) {

  /** The record, its sighting, the digests and the headers of its arrays. */
  private static final int OVERHEAD_BYTES = 264;

  /** The handles by which packets may name its key. */
  public List<Bytes> handles() {
    return Handles.of(keyName, key, keyDigest);
  }

  /** The same certificate, of whose bytes only these are kept. */
  public Certificate keeping(byte[] bytes) {
    return new Certificate(
        identity, claim, plain, name, keyName, key, keyDigest, notBefore, notAfter, bytes, seen);
  }

  long weight() {
    return OVERHEAD_BYTES
        + packet.length
        + key.weight()
        + (name == null ? 0 : 2L * name.array().length);
  }
}
