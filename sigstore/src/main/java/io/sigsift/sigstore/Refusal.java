package io.sigsift.sigstore;

import io.sigsift.Reason;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.keyless.Signatures;
import java.util.HexFormat;

/**
 * A check has failed. It ends an {@link Examination}, and is no fault, so it has no stack trace.
 */
final class Refusal extends Exception {
  final Reason reason;

  Refusal(Reason reason, String what) {
    super(what, null, false, false);
    this.reason = reason;
  }

  static void unless(boolean holds, Reason reason, String otherwise) throws Refusal {
    if (!holds) {
      throw new Refusal(reason, otherwise);
    }
  }

  static void ifDistrusted(VerificationKey key, Signatures signatures) throws Refusal {
    if (signatures.distrusts(key)) {
      throw new Refusal(
          Reason.DISTRUSTED,
          "the key sha256:" + HexFormat.of().formatHex(key.fingerprint()) + " is distrusted");
    }
  }
}
