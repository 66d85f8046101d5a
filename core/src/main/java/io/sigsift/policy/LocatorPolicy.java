package io.sigsift.policy;

import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnPacket;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.Bytes;
import io.sigsift.trust.Chain;

/**
 * A policy that decides by the key locator. Anyone can write any locator, and only its key name is
 * proved by the signature, so the rest must also hold for the certificate that the chain really
 * has.
 */
abstract class LocatorPolicy implements Policy {
  /** More than fit in a packet that a forwarder takes. */
  private static final int MAX_COMPONENTS = 4400;

  private static final Ruling NO_NAME =
      new Ruling(false, "a policy file needs a key locator that is a name");
  private static final Ruling TOO_LONG =
      new Ruling(
          false, "a policy file admits no name of more than " + MAX_COMPONENTS + " components");

  /** The name of the packet that this policy looks at. */
  abstract Name nameOf(NdnPacket packet);

  abstract Ruling rule(NdnPacket packet, Name name, Name locator, Name keyName);

  @Override
  public final boolean isNameBound() {
    return true;
  }

  @Override
  public final Ruling rule(NdnPacket packet, Chain signer) {
    Bytes key = signer.key().name();
    if (packet.info.locatorIsDigest || !packet.info.locator.isPresent() || key == null) {
      return NO_NAME;
    }
    Name name = nameOf(packet);
    Name locator = Name.of(packet.bytes, packet.info.locator.value, packet.info.locator.end);
    if (name.size() > MAX_COMPONENTS || locator.size() > MAX_COMPONENTS) {
      return TOO_LONG;
    }
    Name keyName = key.equals(locator.toBytes()) ? locator : Name.of(key.array());
    Ruling claimed = rule(packet, name, locator, keyName);
    Bytes certificate = signer.certificateName();
    return !claimed.allowed()
            || locator.equals(keyName)
            || certificate == null
            || certificate.equals(locator.toBytes())
        ? claimed
        : rule(packet, name, Name.of(certificate.array()), keyName);
  }
}
