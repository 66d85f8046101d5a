package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One way from an anchor to a role.
 *
 * @param role the role at the end
 * @param certificate the certificate that gives it; null if it is an anchor
 * @param issuer the rest of the chain; null if it is an anchor
 * @param length the number of certificates
 * @param notAfter the last millisecond in which all of them are valid
 */
public record Chain(
    Role role,
    @Nullable Certificate certificate,
    @Nullable Chain issuer,
    int length,
    long notAfter) {
  public Anchor anchor() {
    return issuer != null ? issuer.anchor() : requireNonNull(role.key().anchor());
  }
}
