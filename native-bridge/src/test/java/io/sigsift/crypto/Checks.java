package io.sigsift.crypto;

import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;

/** Asks an engine one question, behind the same encoding rules as in the product. */
final class Checks {
  private Checks() {}

  static Outcome outcome(
      String engine,
      VerificationKey key,
      Scheme scheme,
      Hash hash,
      byte[] message,
      byte[] signature) {
    SignatureCheck check =
        new SignatureCheck().message(message).signature(signature).under(key, scheme, hash);
    if (!SignatureEncoding.isStrict(check)) {
      return Outcome.MISMATCH;
    }
    check.digestWith(new Hasher());
    Engines.open(engine, warning -> {}).newSession().verify(new SignatureCheck[] {check}, 1);
    return check.outcome;
  }
}
