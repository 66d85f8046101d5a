package io.sigsift;

import io.sigsift.bytes.BigEndian;
import io.sigsift.cache.LookupLog;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.sign.KeyAlgorithm;
import io.sigsift.sign.NdnSigner;
import io.sigsift.sign.SigningKey;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Packets that cost what those of an anonymised trace would have: each has the algorithm, the size
 * and the share of keys of a real one, and a signature that holds.
 *
 * <p>They stand for the distinct packets with the lowest hashes, which is an even sample of the
 * trace and always the same one.
 */
final class StandIns {
  private static final int MOST_PACKETS = 4096;
  private static final int LARGEST_CONTENT = 1 << 16;

  /** RSA keys take long to make, and no engine is faster under a popular one. */
  private static final int MOST_RSA_KEYS = 2;

  /** About what a stand-in's name and signature elements take. */
  private static final int OVERHEAD_BYTES = 48;

  private record Shape(KeyAlgorithm algorithm, String key, int contentBytes) {}

  private record Key(KeyAlgorithm algorithm, int number) {}

  private final NavigableMap<Long, Shape> sample = new TreeMap<>();
  private long packets;

  /** Takes any packet. One whose public-key signature was zeroed goes into the log as a check. */
  void add(Judgement judgement, LookupLog lookups) {
    if (!(judgement.detail() instanceof Judgement.Zeroed zeroed)) {
      return;
    }
    KeyAlgorithm algorithm = algorithmOf(judgement.algorithm(), zeroed.signatureLength());
    if (algorithm == null) {
      return;
    }
    Message message = judgement.message();
    byte[] identity =
        Hash.SHA256.of(Arrays.copyOfRange(message.bytes(), message.from(), message.to()));
    lookups.add(identity);
    packets++;
    long rank = BigEndian.i64(identity, identity.length - Long.BYTES);
    if (sample.size() < MOST_PACKETS || rank < sample.lastKey()) {
      int content = message.to() - message.from() - zeroed.signatureLength() - OVERHEAD_BYTES;
      String key = Objects.requireNonNullElse(judgement.key(), "");
      sample.put(rank, new Shape(algorithm, key, Math.max(1, Math.min(content, LARGEST_CONTENT))));
      if (sample.size() > MOST_PACKETS) {
        sample.pollLastEntry();
      }
    }
  }

  /** The anonymised packets that had a public-key signature. */
  long packets() {
    return packets;
  }

  /** Signs the stand-ins, and has the options trust their keys. */
  Input sign(Verifier.Builder options) {
    Map<String, Integer> numbers = new HashMap<>();
    Map<Key, NdnSigner> signers = new HashMap<>();
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (Shape shape : sample.values()) {
      int number = numbers.computeIfAbsent(shape.key(), first -> numbers.size());
      boolean rsa = shape.algorithm().name().startsWith("RSA");
      NdnSigner signer =
          signers.computeIfAbsent(
              new Key(shape.algorithm(), rsa ? number % MOST_RSA_KEYS : number),
              key -> {
                SigningKey made = SigningKey.generate(key.algorithm());
                String name = "/k/KEY/" + signers.size();
                options.trust(name, made.publicKey());
                return NdnSigner.of(made, name);
              });
      file.writeBytes(signer.data("/d/" + file.size(), new byte[shape.contentBytes()]));
    }
    byte[] bytes = file.toByteArray();
    return Input.of("stand-ins", () -> new ByteArrayInputStream(bytes));
  }

  /** An ECDSA signature is two numbers of the curve's size in DER, and RSA's fills the modulus. */
  private static @Nullable KeyAlgorithm algorithmOf(@Nullable String label, int signatureBytes) {
    if (Scheme.ECDSA.label(Hash.SHA256).equals(label)) {
      return signatureBytes <= 72
          ? KeyAlgorithm.P256
          : signatureBytes <= 104 ? KeyAlgorithm.P384 : KeyAlgorithm.P521;
    }
    if (Scheme.RSA_PKCS1.label(Hash.SHA256).equals(label)) {
      return signatureBytes <= 256
          ? KeyAlgorithm.RSA2048
          : signatureBytes <= 384 ? KeyAlgorithm.RSA3072 : KeyAlgorithm.RSA4096;
    }
    return Scheme.ED25519.label(Hash.SHA256).equals(label) ? KeyAlgorithm.ED25519 : null;
  }
}
