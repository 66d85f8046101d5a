package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ledger.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One signature of a certificate, its own or an invitation's, and what is known of it so far. */
final class Endorsement {
  static final int OVERHEAD_BYTES = 176;

  final Link link;

  /** Its place among {@link ChainRules#signaturesOf}. */
  final int index;

  final Reference signer;
  final long notBefore;
  final long notAfter;

  /** The signature whose signer this one invites, and the one that invites this one's. */
  final @Nullable Endorsement outer;

  @Nullable Endorsement inner;

  /** The digest of what it signs. */
  final Bytes claim;

  /** What it was charged when it came. */
  long weight;

  /** For an invitation that holds at some time: the role that says when. */
  @Nullable Role permit;

  /** Signers that wait for the invitation inside to hold. */
  List<Role> invited = List.of();

  List<Grant> grants = List.of();

  /** Whether some signer was allowed outright, and whether one was by the invitation inside. */
  boolean isAllowed;

  boolean isInvited;

  /** Whether it was cut off its certificate. */
  boolean isDropped;

  private @Nullable VerificationKey matched;
  private List<VerificationKey> mismatched = List.of();
  private List<Role> anchorsTried = List.of();
  private int keysTried;
  private int rolesTried;

  Endorsement(Link link, ChainRules.Signed signed, Reference signer, @Nullable Endorsement outer) {
    this.link = link;
    this.index = outer == null ? 0 : outer.index + 1;
    this.signer = signer;
    this.notBefore = signed.notBefore();
    this.notAfter = signed.notAfter();
    this.claim = signed.claim();
    this.outer = outer;
  }

  /** Unique in the ring, and in the order of arrival. */
  long serial() {
    return link.since * (Limits.INVITATIONS + 1) + index;
  }

  /** Whether it has tried as many signers as one may. Anchors are the user's, and do not count. */
  boolean isExhausted() {
    return rolesTried >= Limits.ROLES_PER_NAME || keysTried >= Limits.CHAINED_KEYS_PER_NAME;
  }

  /** Certificates can name an anchor again and again, and it is tried only the first time. */
  boolean isNew(Role anchor) {
    boolean fresh = !anchorsTried.contains(anchor);
    anchorsTried = fresh ? Few.with(anchorsTried, anchor) : anchorsTried;
    return fresh;
  }

  /** Whether to offer it this signer would cost a verification. */
  boolean wouldVerify(Role role) {
    VerificationKey key = role.key().key();
    return !isDropped
        && (role.isAnchor() || !isExhausted())
        && !key.equals(matched)
        && !mismatched.contains(key);
  }

  /** Whether it matches under this key, if that is known without a verification. */
  @Nullable Boolean knownToBeBy(VerificationKey key) {
    return key.equals(matched) ? Boolean.TRUE : mismatched.contains(key) ? Boolean.FALSE : null;
  }

  /** Each key costs one verification, however many roles it has. */
  boolean isSignedBy(Role role, Foresight signatures) {
    VerificationKey key = role.key().key();
    int cost = role.isAnchor() ? 0 : 1;
    rolesTried += cost;
    if (key.equals(matched) || mismatched.contains(key)) {
      return key.equals(matched);
    }
    keysTried += cost;
    if (signatures.matches(link.certificate, index, key)) {
      matched = key;
      return true;
    }
    mismatched = Few.with(mismatched, key);
    return false;
  }
}
