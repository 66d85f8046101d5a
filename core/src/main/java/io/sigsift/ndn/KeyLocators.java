package io.sigsift.ndn;

import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Text;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.Reference;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Span;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.Types;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the Name or KeyDigest element inside a KeyLocator, as a policy wants it read. */
public final class KeyLocators implements KeyFinder.References {
  /** KEY, key id, issuer id and version. */
  private static final int AFTER_IDENTITY = 4;

  private final Policy policy;
  private final boolean byPrefix;
  private final boolean nameBound;

  public KeyLocators(Policy policy) {
    this.policy = policy;
    this.byPrefix = policy.naming() == Policy.Naming.PREFIX;
    this.nameBound = policy.naming() != Policy.Naming.KEY;
  }

  Policy policy() {
    return policy;
  }

  @Override
  public Reference read(byte[] bytes, int from, int to) {
    return read(bytes, from, to, null);
  }

  /** The reference of a signature whose signer may have this invitation. */
  Reference read(NdnPacket signed, @Nullable Invitation invitation) {
    Span locator = signed.info.locator;
    return isIdlyVague(signed)
        ? Reference.toKey(Name.of(signed.bytes, locator.value, locator.end).toBytes(), nameBound)
        : read(signed.bytes, locator.start, locator.end, invitation);
  }

  /**
   * Whether the locator is a prefix that could mean the keys of many identities, though the policy
   * would refuse them all. Trying each would let a stranger buy dozens of verifications.
   */
  boolean isIdlyVague(NdnPacket signed) {
    return byPrefix
        && !signed.info.locatorIsDigest
        && isVague(signed.bytes, signed.info.locator)
        && !policy.mayAllow(signed);
  }

  /** This runs for every packet, so it builds no name. */
  private static boolean isVague(byte[] bytes, Span name) {
    int afterMarker = AFTER_IDENTITY;
    boolean endsInDigest = false;
    for (Tlv component = new Tlv().over(bytes, name.value, name.end); component.next(); ) {
      afterMarker = Name.isKeyMarker(bytes, component) ? 0 : afterMarker + 1;
      endsInDigest = component.type == Types.IMPLICIT_DIGEST;
    }
    return afterMarker >= AFTER_IDENTITY && !endsInDigest;
  }

  @Override
  public void append(byte[] bytes, int from, int to, Text out) {
    Tlv locator = locatorAt(bytes, from, to);
    if (locator.type == Types.KEY_DIGEST) {
      out.append(Handles.printDigest(bytes, locator.value, locator.end));
    } else {
      byte[] keyName = Name.of(bytes, locator.value, locator.end).keyNames().get(0).encoded();
      NameUri.NOTATION.append(keyName, 0, keyName.length, out);
    }
  }

  private Reference read(byte[] bytes, int from, int to, @Nullable Invitation invitation) {
    Tlv locator = locatorAt(bytes, from, to);
    if (locator.type == Types.KEY_DIGEST) {
      return Reference.toKey(Handles.ofDigest(bytes, locator.value, locator.end), nameBound);
    }
    Name name = Name.of(bytes, locator.value, locator.end);
    List<Name> keyNames = name.keyNames();
    List<Bytes> roles = keyNames.stream().map(Name::toBytes).toList();
    // The whole name too, since an option may bind any name at all.
    List<Bytes> keys =
        keyNames.contains(name)
            ? roles
            : Stream.concat(roles.stream(), Stream.of(name.toBytes())).toList();
    int last = name.size() - 1;
    if (last >= 0 && name.type(last) == Types.IMPLICIT_DIGEST) {
      return new Reference(
          keys, List.of(), name.withoutLast(1).toBytes(), Bytes.wrap(name.value(last)), nameBound);
    }
    if (byPrefix) {
      return new Reference(
          keys,
          List.of(Handles.ofCertificateName(name.encoded())),
          name.toBytes(),
          null,
          nameBound);
    }
    boolean byName =
        invitation != null && keyNames.stream().anyMatch(key -> invitation.looksPast(key.size()));
    return new Reference(
        keys,
        byName
            ? keyNames.stream().map(key -> Handles.ofCertificateName(key.encoded())).toList()
            : roles,
        null,
        null,
        nameBound);
  }

  private static Tlv locatorAt(byte[] bytes, int from, int to) {
    Tlv locator = new Tlv().over(bytes, from, to);
    locator.next();
    return locator;
  }
}
