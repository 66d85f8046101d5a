package io.sigsift.ndn;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.ReplayField;
import io.sigsift.Verdict;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.Hasher;
import io.sigsift.crypto.Scheme;
import io.sigsift.crypto.SignatureCheck;
import io.sigsift.packet.Packet;
import org.jspecify.annotations.Nullable;

/** Everything about an NDN packet that can be decided without a key. One worker owns it. */
final class SignatureRules {
  private final NdnRules rules;
  private final SignedPrefixes signedPrefixes;
  private final Hasher hasher;
  private final SignatureCheck portion = new SignatureCheck();

  SignatureRules(NdnRules rules, SignedPrefixes signedPrefixes, Hasher hasher) {
    this.signedPrefixes = signedPrefixes;
    this.rules = rules;
    this.hasher = hasher;
  }

  /** Gives a well-formed packet its verdict, or returns the scheme if that takes a key. */
  @Nullable Scheme apply(NdnPacket decoded, Packet packet) {
    SignatureType type = decoded.info.type();
    boolean interest = decoded.kind != Kind.NDN_DATA;
    boolean unsigned = !decoded.isSigned() || type == SignatureType.NULL;
    boolean needsKey = interest && signedPrefixes.cover(decoded);
    if (isAnonymised(decoded)) {
      return decide(packet, Verdict.INCOMPLETE, Reason.ANONYMISED);
    }
    if (interest && decoded.parametersDigests > 1) {
      return decide(packet, Verdict.INVALID, Reason.BAD_PARAMETERS_DIGEST);
    }
    if (hasMalformedDigest(decoded, hasher)) {
      return decide(packet, Verdict.MALFORMED, Reason.BAD_PARAMETERS_DIGEST);
    }
    if (unsigned) {
      return withoutKey(decoded, packet, Verdict.UNSIGNED, needsKey);
    }
    if (decoded.info.hasType && type == null) {
      return decide(packet, Verdict.UNSUPPORTED, Reason.UNKNOWN_SIGNATURE_TYPE);
    }
    Reason broken = interest ? brokenInterestRule(decoded) : null;
    if (broken != null || type == null) {
      return decide(packet, Verdict.INVALID, broken != null ? broken : Reason.MISSING_ELEMENT);
    }
    if (type == SignatureType.DIGEST) {
      return hasRightDigest(decoded)
          ? withoutKey(decoded, packet, Verdict.DIGEST, needsKey)
          : decide(packet, Verdict.INVALID, Reason.BAD_DIGEST);
    }
    return decoded.info.locator.isPresent()
        ? type.scheme()
        : decide(packet, Verdict.INVALID, Reason.MISSING_KEY_LOCATOR);
  }

  /** Whether a packet that decodes is neither malformed nor incomplete. */
  static boolean isSound(NdnPacket decoded, Hasher hasher) {
    return !isAnonymised(decoded) && !hasMalformedDigest(decoded, hasher);
  }

  /** Where no signature covers the parameters, a wrong digest of them is a fault of encoding. */
  private static boolean hasMalformedDigest(NdnPacket decoded, Hasher hasher) {
    return decoded.kind != Kind.NDN_DATA
        && decoded.parametersDigests <= 1
        && (!decoded.isSigned()
            || decoded.info.type() == SignatureType.NULL
            || decoded.kind == Kind.NDN_COMMAND)
        && !hasRightParametersDigest(decoded, hasher);
  }

  private static @Nullable Scheme withoutKey(
      NdnPacket decoded, Packet packet, Verdict verdict, boolean needsKey) {
    return needsKey
        ? decide(packet, Verdict.INVALID, Reason.SIGNATURE_REQUIRED)
        : decide(packet, verdict, decoded.hasTrailer ? Reason.UNSIGNED_TRAILER : null);
  }

  private @Nullable Reason brokenInterestRule(NdnPacket decoded) {
    if (decoded.kind == Kind.NDN_COMMAND) {
      return decoded.hasBrokenCommand ? Reason.MISSING_ELEMENT : null;
    }
    if (!decoded.info.hasType
        || !decoded.signatureValue.isPresent()
        || !decoded.payload.isPresent()) {
      return Reason.MISSING_ELEMENT;
    }
    if (decoded.parametersDigest.end != decoded.name.end
        || !hasRightParametersDigest(decoded, hasher)) {
      return Reason.BAD_PARAMETERS_DIGEST;
    }
    boolean lacksField =
        lacks(ReplayField.TIME, decoded.info.time)
            || lacks(ReplayField.NONCE, decoded.info.nonce)
            || lacks(ReplayField.SEQUENCE, decoded.info.sequenceNumber);
    return lacksField ? Reason.MISSING_REPLAY_FIELD : null;
  }

  private boolean lacks(ReplayField field, Span span) {
    return !span.isPresent() && rules.requiredFields().contains(field);
  }

  private static boolean hasRightParametersDigest(NdnPacket decoded, Hasher hasher) {
    if (!decoded.payload.isPresent() || !decoded.parametersDigest.isPresent()) {
      return decoded.payload.isPresent() == decoded.parametersDigest.isPresent();
    }
    return hasher.sha256Equals(
        decoded.bytes,
        decoded.payload.start,
        decoded.end - decoded.payload.start,
        decoded.bytes,
        decoded.parametersDigest.value);
  }

  private boolean hasRightDigest(NdnPacket decoded) {
    decoded.describeTo(portion);
    return portion.signatureLength == Hash.SHA256.length()
        && hasher.sha256Equals(
            portion.message,
            portion.messageOffset,
            portion.messageLength,
            portion.signature,
            portion.signatureOffset);
  }

  private static boolean isAnonymised(NdnPacket decoded) {
    return decoded.signatureValue.length() > 0
        && decoded.info.typeNumber != Types.SIMULATED_SIGNATURE
        && isZero(decoded.bytes, decoded.signatureValue)
        && isZero(decoded.bytes, decoded.payload);
  }

  private static boolean isZero(byte[] bytes, Span span) {
    for (int i = span.value; i < span.end; i++) {
      if (bytes[i] != 0) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable Scheme decide(Packet packet, Verdict verdict, @Nullable Reason reason) {
    packet.decide(verdict, reason);
    return null;
  }
}
