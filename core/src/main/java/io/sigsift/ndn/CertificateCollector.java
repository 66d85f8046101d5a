package io.sigsift.ndn;

import io.sigsift.bytes.Bytes;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.ndn.packet.Certificates;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import java.security.InvalidKeyException;

/** Picks the certificates out of NDN packets. One thread at a time may use it. */
public final class CertificateCollector implements KeyCollector {
  private final NdnPacket packet = new NdnPacket();
  private final KeyRing ring;
  private final boolean patient;

  /** A patient one leaves certificates in the ring's queue. */
  public CertificateCollector(KeyRing ring, boolean patient) {
    this.patient = patient;
    this.ring = ring;
  }

  public static boolean holdsKey(byte[] bytes, int from, int to) {
    NdnPacket packet = new NdnPacket();
    return packet.decode(bytes, from, to) == null && Certificates.isCertificate(packet);
  }

  @Override
  public boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to) {
    if (tag == NdnTag.NACK
        || packet.decode(bytes, from, to) != null
        || !Certificates.isCertificate(packet)) {
      return false;
    }
    try {
      Bytes identity = Certificates.identity(packet, from);
      if (!ring.knows(identity)) {
        ring.enqueue(Certificates.read(packet, from, identity, new Sighting(input, frame)));
      }
      if (!patient) {
        ring.settle();
      }
      return true;
    } catch (InvalidKeyException e) {
      // It holds no key, so it is ordinary Data and gets its record as such.
      return false;
    }
  }
}
