package io.sigsift.ndn;

import io.sigsift.trust.Chain;

/** Who may sign what. It is asked about packets, and about each certificate of a chain. */
public interface Policy {
  /** Whether the key at the end of this chain may sign the packet. */
  boolean allows(NdnPacket packet, Chain signer);

  /** Whether it reads key locators, so that a key's name and certificate decide its rights. */
  default boolean isNameBound() {
    return false;
  }
}
