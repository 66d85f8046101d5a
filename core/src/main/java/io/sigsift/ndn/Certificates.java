package io.sigsift.ndn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sigsift.Kind;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Sighting;
import io.sigsift.trust.Certificate;
import java.security.InvalidKeyException;
import java.security.MessageDigest;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/** Reads certificates: Data named {@code IDENTITY/KEY/key-id/issuer-id/version} that hold a key. */
public final class Certificates {
  /** The form of NotBefore and NotAfter. */
  public static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss")
          .withResolverStyle(ResolverStyle.STRICT)
          .withZone(ZoneOffset.UTC);

  private Certificates() {}

  /** Whether a well-formed packet claims to be a certificate. */
  public static boolean isCertificate(NdnPacket packet) {
    return packet.kind == Kind.NDN_DATA
        && packet.contentType == Types.CONTENT_TYPE_KEY
        && packet.payload.isPresent()
        && nameOf(packet).hasKeyMarker(4);
  }

  /** Equal for copies, whatever unsigned bytes were added to them. */
  static Bytes identity(NdnPacket packet) {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(packet.bytes, packet.name.start, packet.signatureValue.end - packet.name.start);
    return Bytes.wrap(sha256.digest());
  }

  /** Reads a packet that {@link #isCertificate} and starts at {@code from}. */
  public static Certificate read(NdnPacket packet, int from, Sighting seen)
      throws InvalidKeyException {
    byte[] encodedKey = Arrays.copyOfRange(packet.bytes, packet.payload.value, packet.payload.end);
    VerificationKey key = VerificationKey.parse(encodedKey);
    Name name = nameOf(packet);
    SignatureType type = packet.info.type();
    Span locator = packet.info.locator;
    boolean hasIssuer = type != null && type.scheme() != null && locator.isPresent();
    // Without a readable validity period a certificate is never valid, as in ndn-cxx.
    Tlv date = new Tlv().over(packet.bytes, packet.info.validity.value, packet.info.validity.end);
    long notBefore = nextDate(date, Types.NOT_BEFORE).orElse(Long.MAX_VALUE);
    long notAfter = nextDate(date, Types.NOT_AFTER).orElse(Long.MIN_VALUE);
    return new Certificate(
        identity(packet),
        name.toBytes(),
        name.withoutLast(2).toBytes(),
        key,
        Hash.SHA256.of(encodedKey),
        notBefore,
        notAfter,
        hasIssuer
            ? KeyLocators.REFERENCES.handles(packet.bytes, locator.start, locator.end)
            : List.of(),
        Arrays.copyOfRange(packet.bytes, from, packet.end),
        seen);
  }

  private static Name nameOf(NdnPacket packet) {
    return Name.of(packet.bytes, packet.name.value, packet.name.end);
  }

  private static OptionalLong nextDate(Tlv date, int type) {
    if (!date.next() || date.type != type) {
      return OptionalLong.empty();
    }
    try {
      return OptionalLong.of(
          Instant.from(DATE.parse(new String(date.copyOfValue(), US_ASCII))).toEpochMilli());
    } catch (DateTimeException | ArithmeticException e) {
      return OptionalLong.empty();
    }
  }
}
