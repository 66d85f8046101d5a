package io.sigsift.trust;

import io.sigsift.crypto.VerificationKey;

/** What a format decides about one link of a chain. */
public interface ChainRules {
  /** Whether the certificate's signature matches under this key. */
  boolean isSignedBy(Certificate certificate, VerificationKey issuer);

  /** Whether the policy lets the key at the end of this chain sign the certificate. */
  boolean mayIssue(Certificate certificate, Chain issuer);

  /** Whether the policy looks at names so closely that a key's name and certificate matter. */
  boolean isNameBound();
}
