package io.sigsift.keyless;

import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;

/** One thread's way to the session's engine, cache and site rules. */
public interface Signatures {
  /** A signature algorithm. */
  record Algorithm(Scheme scheme, Hash hash) {}

  boolean matches(VerificationKey key, Algorithm algorithm, byte[] message, byte[] signature);

  /** Whether a site rule says that the key vouches for nothing. */
  boolean distrusts(VerificationKey key);

  /** The same, but with answers that are never provisional, and so may be kept. */
  Signatures certain();
}
