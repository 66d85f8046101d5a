package io.sigsift.ndn;

import io.sigsift.trust.Chain;

/** Who may sign what. It is asked about packets, and about each certificate of a chain. */
public interface Policy {
  /** An answer, and the rule behind it in words. */
  record Ruling(boolean allowed, String rule) {}

  /** Whether the key at the end of this chain may sign the packet. */
  Ruling rule(NdnPacket packet, Chain signer);

  /** The same for a certificate as a link of a chain, which passes rights on. */
  default Ruling ruleOnLink(NdnPacket certificate, Chain issuer) {
    return rule(certificate, issuer);
  }

  default boolean allows(NdnPacket packet, Chain signer) {
    return rule(packet, signer).allowed();
  }

  /** Whether it reads key locators, so that a key's name and certificate decide its rights. */
  default boolean isNameBound() {
    return false;
  }
}
