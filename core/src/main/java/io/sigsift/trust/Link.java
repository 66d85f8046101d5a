package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A certificate as its {@link KeyRing} holds it. */
final class Link {
  /** This object, its key, their entries in the ring's maps, and the key's digest as a handle. */
  private static final int OVERHEAD_BYTES = 400;

  /** Replaced if its additions are cut off. */
  Certificate certificate;

  final KnownKey subject;

  /** The moment of its arrival. */
  final long since;

  /** Its own signature; null if the key was only carried. */
  @Nullable Endorsement endorsement;

  /** Whether its grants go to the roles of the certified key. Those of a spare copy do not. */
  boolean givesRoles;

  /** How many forgotten copies with additions have left it their digests. */
  int inheritedDigests;

  /** The role of this one certificate, made when a locator first names it by digest. */
  @Nullable Role ownRole;

  /** Why a signer with a chain could not vouch for it, and who that was if the policy refused. */
  @Nullable Reason refusal;

  @Nullable Role refusedSigner;

  /** What it is charged to its pool. */
  long weight;

  /** Its neighbours among its key's certificates. */
  @Nullable Link earlier;

  @Nullable Link later;

  Link(Certificate certificate, KnownKey subject, long since) {
    this.certificate = certificate;
    this.subject = subject;
    this.since = since;
    this.weight = OVERHEAD_BYTES + certificate.weight();
  }

  /** Keeps the refusal that came furthest, so that the order of arrival does not matter. */
  void refuse(Reason reason, @Nullable Role signer) {
    if (refusal == null || reason.number() > refusal.number()) {
      refusal = reason;
      refusedSigner = signer;
    }
    Link best = subject.refused;
    if (best == null || reason.number() > requireNonNull(best.refusal).number()) {
      subject.refused = this;
    }
  }

  List<Grant> grants() {
    return endorsement == null ? List.of() : endorsement.grants;
  }

  /** For a reference with a digest, it must have been found by that digest. */
  boolean answers(Reference reference) {
    return reference.admits(certificate.name(), null);
  }
}
