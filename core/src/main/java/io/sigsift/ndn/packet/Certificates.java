package io.sigsift.ndn.packet;

import io.sigsift.Kind;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Sighting;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.Span;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.security.InvalidKeyException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;

/** Reads certificates: Data named {@code IDENTITY/KEY/key-id/issuer-id/version} that hold a key. */
public final class Certificates {
  /** A component that no rule names, for the issuer id and version that an anchor came without. */
  private static final Name UNKNOWN = Name.of(TlvWriter.element(0xffff, new byte[0]));

  private Certificates() {}

  /** Whether a well-formed packet claims to be a certificate. */
  public static boolean isCertificate(NdnPacket packet) {
    return packet.kind == Kind.NDN_DATA
        && packet.contentType == Types.CONTENT_TYPE_KEY
        && packet.payload.isPresent()
        && packet.wholeName().hasKeyMarker(4);
  }

  /** The name of the role's certificate; for a bare key, as much of one as is known. */
  public static Name nameOf(Role role) {
    Bytes name = role.certificateName();
    return name != null
        ? Name.of(name.array())
        : Name.of(Objects.requireNonNullElse(role.key().name(), Bytes.EMPTY).array())
            .append(UNKNOWN)
            .append(UNKNOWN);
  }

  /** The implicit digest of a packet that starts at {@code from}. */
  public static Bytes identity(NdnPacket packet, int from) {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(packet.bytes, from, packet.end - from);
    return Bytes.wrap(sha256.digest());
  }

  /** The digest of what a Data's signature covers. */
  public static Bytes claim(NdnPacket data) {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(data.bytes, data.name.start, data.signatureValue.start - data.name.start);
    return Bytes.wrap(sha256.digest());
  }

  /** Reads a packet that {@link #isCertificate} and starts at {@code from}. */
  public static Certificate read(NdnPacket packet, int from, Sighting seen)
      throws InvalidKeyException {
    return read(packet, from, identity(packet, from), seen);
  }

  public static Certificate read(NdnPacket packet, int from, Bytes identity, Sighting seen)
      throws InvalidKeyException {
    byte[] encodedKey = Arrays.copyOfRange(packet.bytes, packet.payload.value, packet.payload.end);
    VerificationKey key = VerificationKey.parse(encodedKey);
    byte[] keyDigest = Hash.SHA256.of(encodedKey);
    Name name = packet.wholeName();
    Validity validity = Validity.of(packet);

    byte[] plain = plainForm(packet);
    boolean isPlain = Arrays.equals(plain, 0, plain.length, packet.bytes, from, packet.end);
    return new Certificate(
        identity,
        claim(packet),
        isPlain,
        name.toBytes(),
        name.withoutLast(2).toBytes(),
        key,
        Arrays.equals(keyDigest, key.fingerprint()) ? key.fingerprint() : keyDigest,
        validity.notBefore(),
        validity.notAfter(),
        isPlain || packet.end - packet.signatureValue.end > Limits.TRAILER_BYTES
            ? plain
            : Arrays.copyOfRange(packet.bytes, from, packet.end),
        seen);
  }

  /**
   * The Data with nothing after its signature, and the shortest of the headers that are unsigned.
   */
  public static byte[] plainForm(NdnPacket packet) {
    Span signature = packet.signatureValue;
    return TlvWriter.element(
        Types.DATA,
        Arrays.copyOfRange(packet.bytes, packet.name.start, signature.start),
        TlvWriter.element(
            Types.SIGNATURE_VALUE,
            Arrays.copyOfRange(packet.bytes, signature.value, signature.end)));
  }
}
