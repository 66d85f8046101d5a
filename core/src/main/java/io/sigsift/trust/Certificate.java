package io.sigsift.trust;

import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Sighting;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A claim found in the input that a key is good: an NDN certificate, a CCNx key object, or a key
 * that a packet merely carries and nobody signed for.
 *
 * @param identity a digest of what is signed and the signature, equal for copies
 * @param name the certificate's own encoded name
 * @param keyName the encoded NDN key name
 * @param key the key
 * @param keyDigest the SHA-256 of the key as encoded here
 * @param notBefore the first valid millisecond
 * @param notAfter the last valid millisecond
 * @param issuer the handles of the key that signed it; empty if none did
 * @param packet the packet as it arrived
 * @param seen where it arrived
 */
public record Certificate(
    Bytes identity,
    @Nullable Bytes name,
    @Nullable Bytes keyName,
    VerificationKey key,
    byte[] keyDigest,
    long notBefore,
    long notAfter,
    List<Bytes> issuer,
    byte[] packet,
    Sighting seen) {}
