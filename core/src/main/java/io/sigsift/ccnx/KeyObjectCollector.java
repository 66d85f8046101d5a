package io.sigsift.ccnx;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Sighting;
import io.sigsift.message.Tag;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.Arrays;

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
  public boolean collect(String input, long frame, Tag tag, byte[] bytes, int from, int to) {
    if (message.decode(bytes, from, to) != null) {
      return false;
    }
    byte[] embedded = message.embeddedKey();
    if (embedded == null && !message.isKeyObject) {
      return false;
    }
    Sighting seen = new Sighting(input, frame);
    boolean found = embedded != null && add(embedded, new byte[0], new byte[0], seen);
    if (message.isKeyObject) {
      found |=
          add(
              message.copy(message.content),
              message.copy(message.publisher),
              Arrays.copyOfRange(bytes, from, to),
              seen);
    }
    return found;
  }

  /** A key that is only carried has neither publisher nor packet. */
  private boolean add(byte[] encodedKey, byte[] publisher, byte[] packet, Sighting seen) {
    byte[] keyDigest = Hash.SHA256.of(encodedKey);
    // The lengths differ, so that neither a locator's bytes nor a claim can pass for a key object.
    Bytes identity =
        Bytes.wrap(
            packet.length == 0
                ? keyDigest
                : Arrays.copyOf(Hash.SHA256.of(packet), keyDigest.length + 1));
    try {
      if (!ring.knows(identity)) {
        // Key objects have no dates, so all that say the same of one key are copies.
        byte[] claim =
            ByteBuffer.allocate(2 * keyDigest.length)
                .put(keyDigest)
                .put(Hash.SHA256.of(publisher))
                .array();
        ring.add(
            new Certificate(
                identity,
                Bytes.wrap(claim),
                false,
                null,
                null,
                VerificationKey.parse(encodedKey),
                keyDigest,
                Long.MIN_VALUE,
                Long.MAX_VALUE,
                packet,
                seen));
      }
      return true;
    } catch (InvalidKeyException e) {
      return false;
    }
  }
}
