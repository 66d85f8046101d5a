package io.sigsift.ndn.policy;

import io.sigsift.ledger.Limits;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;

/** A policy from a file. It decides by names, so it needs a key locator that is one. */
abstract class LocatorPolicy implements Policy {
  private static final Ruling NO_NAME =
      new Ruling(false, "a policy file needs a key locator that is a name");
  private static final Ruling TOO_LONG =
      new Ruling(
          Right.UNDECIDED,
          "a policy file admits no name of more than " + Limits.POLICY_COMPONENTS + " components");

  /** The name of the packet that this policy looks at. */
  abstract Name nameOf(NdnPacket packet);

  abstract Ruling rule(NdnPacket packet, Name name, Name locator, Role signer);

  @Override
  public final Ruling rule(NdnPacket packet, Role signer) {
    return rule(packet, nameOf(packet), signer);
  }

  /** Judges a packet's signature as if the packet had this name. */
  final Ruling rule(NdnPacket packet, Name name, Role signer) {
    if (packet.info.locatorIsDigest
        || !packet.info.locator.isPresent()
        || signer.key().name() == null) {
      return NO_NAME;
    }
    Name locator = Name.of(packet.bytes, packet.info.locator.value, packet.info.locator.end);
    return name.size() > Limits.POLICY_COMPONENTS || locator.size() > Limits.POLICY_COMPONENTS
        ? TOO_LONG
        : rule(packet, name, locator, signer);
  }
}
