package io.sigsift.ccnx1;

import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.ccnx1.packet.Ccnx1Packet;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.ccnx1.reach.Root;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.KeyCollector;
import org.jspecify.annotations.Nullable;

/** Picks keys and manifests out of packets. One thread at a time may use it. */
final class Ccnx1Collector implements KeyCollector {
  private final Validation validation = new Validation();
  private final CarriedKey.Recent carried = new CarriedKey.Recent();
  private final Ccnx1Keys session;
  private final TrustedKeys.View trust;
  private final boolean scanning;
  private @Nullable Checker checker;

  Ccnx1Collector(Ccnx1Keys session, boolean scanning) {
    this.session = session;
    this.trust = session.trusted.newView();
    this.scanning = scanning;
  }

  /** Whether a packet has a key or is a manifest. */
  static boolean bringsAnything(byte[] bytes, int from, int to) {
    Ccnx1Packet packet = new Ccnx1Packet();
    return packet.decode(bytes, from, to) == null
        && (packet.isManifest()
            || packet.isKeyObject()
            || packet.publicKey.isPresent()
            || packet.certificate.isPresent());
  }

  @Override
  public boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to) {
    Ccnx1Packet packet = validation.packet;
    if (packet.decode(bytes, from, to) != null) {
      return false;
    }
    boolean found = addKey(packet.publicKey, false, input, frame);
    found |= addKey(packet.certificate, true, input, frame);
    found |= packet.isKeyObject() && addKey(packet.payload, false, input, frame);
    if (packet.isManifest()) {
      addManifest(new Sighting(input, frame));
    }
    return found || packet.isManifest();
  }

  /** A tree mostly comes before its objects, and then the input is read only once. */
  @Override
  public void collectInPassing(String input, long frame, byte[] bytes, int from, int to) {
    if (Ccnx1Packet.mayBeManifest(bytes, from, to)
        && validation.packet.decode(bytes, from, to) == null
        && validation.packet.isManifest()) {
      addManifest(new Sighting(input, frame));
    }
  }

  private boolean addKey(Element element, boolean isCertificate, String input, long frame) {
    CarriedKey read =
        element.isPresent() ? carried.read(validation.packet.bytes, element, isCertificate) : null;
    VerificationKey key = read == null ? null : read.key();
    if (read == null || key == null) {
      return false;
    }
    Bytes digest = read.keyDigest();
    if (!session.ring().knows(digest)) {
      session
          .ring()
          .add(
              new Certificate(
                  digest,
                  digest,
                  false,
                  null,
                  null,
                  key,
                  digest.array(),
                  Long.MIN_VALUE,
                  Long.MAX_VALUE,
                  Bytes.EMPTY.array(),
                  new Sighting(input, frame)));
    }
    return true;
  }

  /** One with a signature of its own stands or falls by that, whatever lists it. */
  private void addManifest(Sighting seen) {
    Ccnx1Packet packet = validation.packet;
    if (session.trusted.isEmpty() || packet.manifest.size() == 0) {
      return;
    }
    if (packet.isSigned()) {
      Root root = validRoot();
      if (root != null) {
        session.reach.addRoot(
            root, packet.hash(), packet.manifest.pointers(), seen, trust, scanning);
      }
    } else if (packet.isIntact()) {
      session.reach.addUnsigned(packet.hash(), packet.manifest.pointers(), seen, trust, scanning);
    }
  }

  /** The judge will ask the same, and find the answer in the cache. */
  private @Nullable Root validRoot() {
    Ccnx1Packet packet = validation.packet;
    if (validation.readKey(carried, session.trusted) != null) {
      return null;
    }
    byte[] digest = validation.fingerprint();
    digest =
        digest == null && packet.keyId.type == Ccnx1Types.SHA256 ? packet.keyId.copy() : digest;
    VerificationKey key = digest == null ? null : session.trusted.withDigest(digest);
    if (key == null) {
      return null;
    }
    Root root = new Root(key, packet.name.isPresent() ? packet.name.copy() : null);
    checker = checker != null ? checker : session.checkers.get();
    return trust.trusts(root) && validation.verify(key, checker) == Outcome.MATCH ? root : null;
  }
}
