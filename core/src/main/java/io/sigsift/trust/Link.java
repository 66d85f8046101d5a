package io.sigsift.trust;

import io.sigsift.crypto.VerificationKey;
import org.jspecify.annotations.Nullable;

/** A certificate with the key that it holds, and what is known of its signature. */
final class Link {
  final Certificate certificate;
  final KnownKey subject;
  private @Nullable VerificationKey lastTried;
  private boolean lastMatched;

  Link(Certificate certificate, KnownKey subject) {
    this.certificate = certificate;
    this.subject = subject;
  }

  /** An issuer's chains come one after another, and cost one verification together. */
  boolean isSignedBy(VerificationKey issuer, ChainRules rules) {
    if (!issuer.equals(lastTried)) {
      lastMatched = rules.isSignedBy(certificate, issuer);
      lastTried = issuer;
    }
    return lastMatched;
  }
}
