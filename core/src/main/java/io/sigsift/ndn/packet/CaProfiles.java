package io.sigsift.ndn.packet;

import io.sigsift.Kind;
import io.sigsift.wire.Name;
import io.sigsift.wire.Tlv;
import org.jspecify.annotations.Nullable;

/**
 * Reads the packet {@code PREFIX/CA/INFO/version/segment} in which NDNCERT describes an authority.
 */
public final class CaProfiles {
  private static final int CERTIFICATE = 137;
  private static final Name MARKER = Name.parse("/CA/INFO");

  private CaProfiles() {}

  /** The certificate in a packet; null if the packet is no profile. */
  public static byte @Nullable [] certificateIn(byte[] bytes, int from, int to) {
    NdnPacket packet = new NdnPacket();
    if (packet.decode(bytes, from, to) != null || packet.kind != Kind.NDN_DATA) {
      return null;
    }
    Name name = packet.wholeName();
    if (name.size() < 4 || !name.slice(name.size() - 4, name.size() - 2).equals(MARKER)) {
      return null;
    }
    for (Tlv field = new Tlv().over(bytes, packet.payload.value, packet.payload.end);
        field.next(); ) {
      if (field.type == CERTIFICATE) {
        return field.copyOfValue();
      }
    }
    return null;
  }
}
