package io.sigsift.ndn.policy;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;

/** The policies that need no file. */
public enum BuiltInPolicy implements Policy {
  /** An anchor may sign any name; any other key only names under its identity. */
  DEFAULT {
    @Override
    public Ruling rule(NdnPacket packet, Role signer) {
      if (signer.isAnchor()) {
        return ANCHOR;
      }
      Bytes keyName = signer.key().name();
      return keyName != null
              && Name.isPrefix(
                  keyName.array(),
                  identityLength(keyName, packet.spare),
                  packet.bytes,
                  packet.name.value,
                  packet.policyNameEnd())
          ? INSIDE
          : OUTSIDE;
    }

    /** Otherwise the identity /site/KEY could certify /site/KEY/x, which is a key of /site. */
    @Override
    public Ruling ruleOnLink(NdnPacket certificate, Role issuer) {
      Ruling ruling = rule(certificate, issuer);
      byte[] identity =
          Name.of(certificate.bytes, certificate.name.value, certificate.name.end)
              .withoutLast(4)
              .encoded();
      return ruling.equals(INSIDE)
              && identity.length
                  < identityLength(requireNonNull(issuer.key().name()), certificate.spare)
          ? OUTSIDE
          : ruling;
    }
  },

  /** Every key with a valid chain may sign any name. */
  ANY {
    @Override
    public Ruling rule(NdnPacket packet, Role signer) {
      return ANYONE;
    }
  };

  private static final Ruling ANCHOR =
      new Ruling(true, "default policy: a trusted key may sign any name");
  private static final Ruling INSIDE =
      new Ruling(true, "default policy: the name is under the signer's identity");
  private static final Ruling OUTSIDE =
      new Ruling(false, "default policy: the name is not under the signer's identity");
  private static final Ruling ANYONE =
      new Ruling(true, "policy any: a key with a valid chain may sign any name");

  /** The bytes of a certified key's name before {@code KEY} and the key id. */
  private static int identityLength(Bytes keyName, Tlv component) {
    int beforeLast = 0;
    int last = 0;
    component.over(keyName.array(), 0, keyName.array().length);
    while (component.next()) {
      beforeLast = last;
      last = component.start;
    }
    return beforeLast;
  }
}
