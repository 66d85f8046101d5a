package io.sigsift.keyless;

import io.sigsift.crypto.key.Hash;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/**
 * An envelope with one signature, and the evidence that came with it.
 *
 * @param mediaType as a bundle gives it; null for a PEP 740 attestation
 * @param material the verification material
 * @param leaf the signer's certificate
 * @param signature the envelope's, decoded
 * @param header what version 1 of DSSE signs before the payload
 * @param payload the payload, from its position to its limit
 */
public record Bundle(
    @Nullable String mediaType,
    JsonValue material,
    X509 leaf,
    byte[] signature,
    byte[] header,
    ByteBuffer payload) {
  public byte[] digestOfPayload(Hash hash) {
    return digest(hash, new byte[0]);
  }

  public byte[] digestOfSignedBytes(Hash hash) {
    return digest(hash, header);
  }

  private byte[] digest(Hash hash, byte[] before) {
    MessageDigest digest = hash.newDigest();
    digest.update(before);
    digest.update(payload.duplicate());
    return digest.digest();
  }
}
