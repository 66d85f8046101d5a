package io.sigsift.ndn.policy;

import io.sigsift.ledger.Limits;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;

/** Who may sign what. It is asked about packets, and about each certificate of a chain. */
public interface Policy {
  /** An answer, and the rule behind it in words. */
  record Ruling(Right right, String rule) {
    public Ruling(boolean allowed, String rule) {
      this(allowed ? Right.ALLOWED : Right.REFUSED, rule);
    }

    public boolean allowed() {
      return right == Right.ALLOWED;
    }
  }

  /** How closely a policy looks at the name of a signer's certificate. */
  enum Naming {
    /** Only at its key name, if at all. */
    KEY,
    /** The key locator must be a prefix of it. */
    PREFIX,
    /** At what {@link Policy#traitsOf} gives. */
    TRAITS
  }

  /** Whether a key may sign the packet in this role. */
  Ruling rule(NdnPacket packet, Role signer);

  /** The same for a certificate as a link of a chain, which passes rights on. */
  default Ruling ruleOnLink(NdnPacket certificate, Role issuer) {
    return rule(certificate, issuer);
  }

  /** Whether Data may carry an {@link Invitation} for a signer that the policy does not list. */
  default boolean readsInvitations() {
    return false;
  }

  /** Whether the signer of an invitation could itself sign the name that it is used for. */
  default Ruling ruleOnInvitation(NdnPacket invitation, Name signed, Role inviter) {
    return new Ruling(false, "this policy reads no invitations");
  }

  /** Whether any signer at all could be allowed with this packet's name and locator. */
  default boolean mayAllow(NdnPacket packet) {
    return true;
  }

  default Naming naming() {
    return Naming.KEY;
  }

  /** Bytes that are equal for two certificates of one key only if they give it the same rights. */
  default byte[] traitsOf(Name certificate) {
    return certificate.encoded();
  }

  /** The most certificates between a key and its anchor. */
  default int longestChain() {
    return Limits.CHAIN_LENGTH;
  }
}
