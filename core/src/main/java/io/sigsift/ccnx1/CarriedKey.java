package io.sigsift.ccnx1;

import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Bytes;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.key.X509Key;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A key that a packet brings, bare or in an X.509 certificate.
 *
 * @param encoded the bytes that it came as
 * @param isCertificate whether those are a certificate, which only carries it
 * @param key null if they cannot be read
 * @param digests what a KeyId may be for it: the SHA-256 of each encoding
 */
record CarriedKey(
    byte[] encoded, boolean isCertificate, @Nullable VerificationKey key, List<Bytes> digests) {
  /** One thread's last few, since Cefore repeats its key in every packet. */
  static final class Recent {
    private static final int SLOTS = 64;
    private static final int LONGEST_KEPT = 4096;

    private final @Nullable CarriedKey[] slots = new CarriedKey[SLOTS];

    CarriedKey read(byte[] bytes, Element element, boolean isCertificate) {
      int slot =
          BigEndian.hash(bytes, Math.max(element.from, element.to - 32), element.to) & (SLOTS - 1);
      CarriedKey known = slots[slot];
      if (known == null
          || known.isCertificate != isCertificate
          || !Arrays.equals(
              known.encoded, 0, known.encoded.length, bytes, element.from, element.to)) {
        known = parse(element.copy(), isCertificate);
        slots[slot] = element.length() <= LONGEST_KEPT ? known : null;
      }
      return known;
    }
  }

  private static CarriedKey parse(byte[] encoded, boolean isCertificate) {
    List<Bytes> digests = new ArrayList<>(List.of(Bytes.wrap(Hash.SHA256.of(encoded))));
    try {
      byte[] info = isCertificate ? X509Key.parse(encoded).subjectPublicKeyInfo() : encoded;
      if (isCertificate) {
        digests.add(0, Bytes.wrap(Hash.SHA256.of(info)));
      }
      VerificationKey key = VerificationKey.parse(info);
      digests.add(Bytes.wrap(key.fingerprint()));
      return new CarriedKey(encoded, isCertificate, key, digests);
    } catch (InvalidKeyException e) {
      return new CarriedKey(encoded, isCertificate, null, digests);
    }
  }

  /** The SHA-256 of the key as it is encoded here. */
  Bytes keyDigest() {
    return digests.get(0);
  }

  boolean isNamedBy(byte[] bytes, Element keyId) {
    if (keyId.type == Ccnx1Types.SHA512) {
      return hasSha512(encoded, bytes, keyId)
          || (key != null && hasSha512(key.encoded(), bytes, keyId));
    }
    for (int i = 0; i < digests.size(); i++) {
      if (digests.get(i).matches(bytes, keyId.from, keyId.to)) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasSha512(byte[] of, byte[] bytes, Element keyId) {
    return Arrays.equals(Hash.SHA512.of(of), 0, keyId.length(), bytes, keyId.from, keyId.to);
  }
}
