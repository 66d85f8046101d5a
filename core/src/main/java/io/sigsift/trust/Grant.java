package io.sigsift.trust;

import org.jspecify.annotations.Nullable;

/**
 * A signature that matched and that the policy allows: for a time, it passes trust on.
 *
 * @param link the certificate that brought it
 * @param issuer the signer
 * @param permit an invitation that must hold at the same time, if the signer needs one
 * @param notBefore the first millisecond
 * @param notAfter the last; before the first if it never counts
 * @param since the moment at which it became known
 */
record Grant(
    Link link, Role issuer, @Nullable Role permit, long notBefore, long notAfter, long since) {
  static final int BYTES = 72;

  Grant knownSince(long moment) {
    return moment == since ? this : new Grant(link, issuer, permit, notBefore, notAfter, moment);
  }

  boolean isEverValid() {
    return notBefore <= notAfter;
  }
}
