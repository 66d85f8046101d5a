package io.sigsift.ndn;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.ReplayField;
import io.sigsift.Verdict;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.message.Judgement;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.ndn.packet.Soundness;
import io.sigsift.wire.Span;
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
  @Nullable Scheme apply(NdnPacket decoded, Judgement judgement) {
    SignatureType type = decoded.info.type();
    boolean interest = decoded.kind != Kind.NDN_DATA;
    boolean unsigned = !decoded.isSigned() || type == SignatureType.NULL;
    boolean needsKey = interest && signedPrefixes.cover(decoded);
    if (Soundness.isAnonymised(decoded)) {
      judgement.detail(new Judgement.Zeroed(decoded.signatureValue.length()));
      return decide(judgement, Verdict.INCOMPLETE, Reason.ANONYMISED);
    }
    if (interest && decoded.parametersDigests > 1) {
      return decide(judgement, Verdict.INVALID, Reason.BAD_PARAMETERS_DIGEST);
    }
    if (Soundness.hasMalformedDigest(decoded, hasher)) {
      return decide(judgement, Verdict.MALFORMED, Reason.BAD_PARAMETERS_DIGEST);
    }
    if (unsigned) {
      return withoutKey(decoded, judgement, Verdict.UNSIGNED, needsKey);
    }
    if (decoded.info.hasType && type == null) {
      return decide(judgement, Verdict.UNSUPPORTED, Reason.UNKNOWN_SIGNATURE_TYPE);
    }
    Reason broken = interest ? brokenInterestRule(decoded) : null;
    if (broken != null || type == null) {
      return decide(judgement, Verdict.INVALID, broken != null ? broken : Reason.MISSING_ELEMENT);
    }
    if (type == SignatureType.DIGEST) {
      return hasRightDigest(decoded)
          ? withoutKey(decoded, judgement, Verdict.DIGEST, needsKey)
          : decide(judgement, Verdict.INVALID, Reason.BAD_DIGEST);
    }
    return decoded.info.locator.isPresent()
        ? type.scheme()
        : decide(judgement, Verdict.INVALID, Reason.MISSING_KEY_LOCATOR);
  }

  private static @Nullable Scheme withoutKey(
      NdnPacket decoded, Judgement judgement, Verdict verdict, boolean needsKey) {
    return needsKey
        ? decide(judgement, Verdict.INVALID, Reason.SIGNATURE_REQUIRED)
        : decide(judgement, verdict, decoded.hasTrailer ? Reason.UNSIGNED_TRAILER : null);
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
        || !Soundness.hasRightParametersDigest(decoded, hasher)) {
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

  private static @Nullable Scheme decide(
      Judgement judgement, Verdict verdict, @Nullable Reason reason) {
    judgement.decide(verdict, reason);
    return null;
  }
}
