package io.sigsift.ndn;

import io.sigsift.packet.Bytes;
import io.sigsift.trust.Chain;

/** The policies that need no file. */
public enum BuiltInPolicy implements Policy {
  /** An anchor may sign any name; any other key only names under its identity. */
  DEFAULT {
    @Override
    public boolean allows(NdnPacket packet, Chain signer) {
      Bytes keyName = signer.key().name();
      return signer.isAnchor()
          || (keyName != null
              && Name.isPrefix(
                  keyName.array(),
                  identityLength(keyName.array()),
                  packet.bytes,
                  packet.name.value,
                  packet.policyNameEnd()));
    }
  },

  /** Every key with a valid chain may sign any name. */
  ANY {
    @Override
    public boolean allows(NdnPacket packet, Chain signer) {
      return true;
    }
  };

  /** The bytes of a certified key's name before {@code KEY} and the key id. */
  private static int identityLength(byte[] keyName) {
    int beforeLast = 0;
    int last = 0;
    for (Tlv component = new Tlv().over(keyName, 0, keyName.length); component.next(); ) {
      beforeLast = last;
      last = component.start;
    }
    return beforeLast;
  }
}
