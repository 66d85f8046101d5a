package io.sigsift.ccnx;

import io.sigsift.crypto.Hash;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Sighting;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import java.security.InvalidKeyException;
import java.util.Arrays;
import java.util.List;

/** Picks keys out of key objects and key locators. One thread at a time may use it. */
public final class KeyObjectCollector implements KeyCollector {
  private final CcnxMessage message = new CcnxMessage();
  private final KeyRing ring;

  public KeyObjectCollector(KeyRing ring) {
    this.ring = ring;
  }

  /** Whether a packet is a key object, or carries a key in its locator. */
  public static boolean holdsKey(byte[] bytes, int from, int to) {
    CcnxMessage message = new CcnxMessage();
    return message.decode(bytes, from, to) == null
        && (message.isKeyObject || message.embeddedKey() != null);
  }

  @Override
  public boolean collect(String input, long frame, byte[] bytes, int from, int to) {
    if (message.decode(bytes, from, to) != null) {
      return false;
    }
    byte[] embedded = message.embeddedKey();
    // Nobody vouches for a key merely by carrying it, so it has no issuer.
    boolean found =
        embedded != null
            && add(
                Hash.SHA256.of(embedded),
                embedded,
                List.of(),
                new byte[0],
                new Sighting(input, frame));
    if (message.isKeyObject) {
      byte[] packet = Arrays.copyOfRange(bytes, from, to);
      found |=
          add(
              Hash.SHA256.of(packet),
              message.copy(message.content),
              List.of(Handles.ofDigest(message.copy(message.publisher))),
              packet,
              new Sighting(input, frame));
    }
    return found;
  }

  private boolean add(
      byte[] digest, byte[] encodedKey, List<Bytes> issuer, byte[] packet, Sighting seen) {
    // The length keeps a locator's bytes from passing for a key object that is yet to come.
    Bytes identity = Bytes.wrap(Arrays.copyOf(digest, digest.length + issuer.size()));
    try {
      if (!ring.knows(identity)) {
        ring.add(
            new Certificate(
                identity,
                null,
                null,
                VerificationKey.parse(encodedKey),
                Hash.SHA256.of(encodedKey),
                Long.MIN_VALUE,
                Long.MAX_VALUE,
                issuer,
                packet,
                seen));
      }
      return true;
    } catch (InvalidKeyException e) {
      return false;
    }
  }
}
