package io.sigsift.ndn;

import io.sigsift.packet.Packet;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.KnownKey;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says which certificates stand between a packet and a chain. One thread owns it. */
public final class MissingCertificates {
  private static final int MAX_KEYS = 4;

  private final NdnPacket decoded = new NdnPacket();
  private final KeyRing ring;

  public MissingCertificates(KeyRing ring) {
    this.ring = ring;
  }

  /** The names to ask for, perhaps none; null if the packet's key now has a chain at this time. */
  public @Nullable List<Name> of(Packet packet, long clockMillis) {
    if (decoded.decode(packet.bytes, packet.from, packet.to) != null
        || !decoded.info.locator.isPresent()) {
      return List.of();
    }
    List<KnownKey> keys =
        ring.find(
                KeyLocators.REFERENCES.handles(
                    packet.bytes, decoded.info.locator.start, decoded.info.locator.end))
            .keys();
    if (keys.stream()
        .flatMap(key -> key.chains().stream())
        .anyMatch(chain -> chain.isValidAt(clockMillis))) {
      return null;
    }
    // The key's own certificate is asked for too, since those at hand may be forged or expired.
    List<Name> names = new ArrayList<>(locatorName());
    for (KnownKey key : keys.subList(0, Math.min(keys.size(), MAX_KEYS))) {
      for (Certificate certificate : ring.findBreak(key).path()) {
        boolean anchored = ring.issuerOf(certificate).map(KnownKey::anchor).isPresent();
        if (!anchored
            && decoded.decode(certificate.packet(), 0, certificate.packet().length) == null) {
          names.addAll(locatorName());
        }
      }
    }
    return names;
  }

  private List<Name> locatorName() {
    Span locator = decoded.info.locator;
    boolean fetchable =
        locator.isPresent()
            && !decoded.info.locatorIsDigest
            && locator.length() > 0
            && decoded.info.type() != SignatureType.HMAC;
    return fetchable ? List.of(Name.of(decoded.bytes, locator.value, locator.end)) : List.of();
  }
}
