package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.Hash;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides which copy of a certificate stays. Anyone can make copies without end: by adding bytes
 * after the signature, by turning an ECDSA signature, or by nesting real invitations anew. So a
 * copy earns a place only by a claim that no other has made, and a claim is made of signed bytes
 * alone.
 */
final class Copies {
  /** A claim's or a digest's entry in a map. */
  private static final int ENTRY_BYTES = 128;

  /** What a certificate may keep of additions that its chain does not need. */
  private static final int IDLE_BYTES = 1024;

  /** The same if they are invitations, which a later role of its issuer may need. */
  private static final int IDLE_INVITATION_BYTES = 4096;

  /** Digests of forgotten copies that stay with a certificate, besides those of its plain forms. */
  private static final int DIGESTS = 4;

  private final Map<Bytes, Link> claims = new HashMap<>();
  private final KeyIndex index;
  private final Pools pools;
  private final ChainRules rules;

  Copies(KeyIndex index, Pools pools, ChainRules rules) {
    this.index = index;
    this.pools = pools;
    this.rules = rules;
  }

  boolean claimsAnythingNew(Link link) {
    return !claims.keySet().containsAll(claimsOf(link));
  }

  /** Gives a certificate its lasting place; false if there is no room. */
  boolean keep(Link link) {
    if (!pools.vouchFor(link)) {
      return false;
    }
    for (Bytes claim : claimsOf(link)) {
      if (claims.putIfAbsent(claim, link) == null) {
        pools.charge(link, ENTRY_BYTES);
      }
    }
    return true;
  }

  /**
   * Cuts large additions off a certificate that needs no invitation, since whoever sent it first
   * may have padded it. Says whether invitations went with them.
   */
  boolean trim(Link link) {
    Endorsement own = requireNonNull(link.endorsement);
    if (own.isInvited || link.certificate.plain()) {
      return false;
    }
    Certificate trimmed = rules.withoutAdditions(link.certificate);
    long idle = link.certificate.weight() - trimmed.weight();
    for (Endorsement next = own.inner; next != null; next = next.inner) {
      idle += next.weight;
    }
    if (idle <= (own.inner == null ? IDLE_BYTES : IDLE_INVITATION_BYTES)) {
      return false;
    }
    boolean hadInvitations = own.inner != null;
    for (Endorsement next = own.inner; next != null; next = next.inner) {
      next.isDropped = true;
      index.stopAwaiting(next);
    }
    own.inner = null;
    link.certificate = trimmed;
    pools.charge(link, -idle);
    return hadInvitations;
  }

  /**
   * Lets the digest of a spare copy that is forgotten find the copy that stays, and says whether it
   * does. The honest copy may be the spare one, and locators may name it.
   */
  boolean bequeathDigest(Link spare) {
    List<Bytes> made = claimsOf(spare);
    Link kept = made.isEmpty() || spare.certificate.name() == null ? null : claims.get(made.get(0));
    if (kept == null || (!spare.certificate.plain() && kept.inheritedDigests++ >= DIGESTS)) {
      return false;
    }
    index.findUnder(spare.certificate.identity(), kept);
    pools.charge(kept, ENTRY_BYTES);
    return true;
  }

  /** One for each signature that its chains use, by itself or with the invitation that it needs. */
  private static List<Bytes> claimsOf(Link link) {
    List<Bytes> made = new ArrayList<>(1);
    for (Endorsement next = link.endorsement;
        next != null;
        next = next.isInvited ? next.inner : null) {
      if (next.isAllowed) {
        made.add(
            next.outer == null
                ? next.claim
                : joined(link.certificate.claim(), next.claim, Bytes.EMPTY));
      }
      if (next.isInvited) {
        made.add(joined(link.certificate.claim(), next.claim, requireNonNull(next.inner).claim));
      }
    }
    return made;
  }

  private static Bytes joined(Bytes certificate, Bytes signed, Bytes invitation) {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(certificate.array());
    sha256.update(signed.array());
    return Bytes.wrap(sha256.digest(invitation.array()));
  }
}
