package io.sigsift.ndn.packet;

import io.sigsift.Kind;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.wire.Span;
import io.sigsift.wire.Types;

/** What can be wrong with a packet that decodes, whatever the options and keys. */
public final class Soundness {
  private Soundness() {}

  /** Whether a packet that decodes is neither malformed nor incomplete. */
  static boolean isSound(NdnPacket decoded, Hasher hasher) {
    return !isAnonymised(decoded) && !hasMalformedDigest(decoded, hasher);
  }

  /** Where no signature covers the parameters, a wrong digest of them is a fault of encoding. */
  public static boolean hasMalformedDigest(NdnPacket decoded, Hasher hasher) {
    return decoded.kind != Kind.NDN_DATA
        && decoded.parametersDigests <= 1
        && (!decoded.isSigned()
            || decoded.info.type() == SignatureType.NULL
            || decoded.kind == Kind.NDN_COMMAND)
        && !hasRightParametersDigest(decoded, hasher);
  }

  public static boolean hasRightParametersDigest(NdnPacket decoded, Hasher hasher) {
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

  public static boolean isAnonymised(NdnPacket decoded) {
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
}
