package io.sigsift.sign;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Text;
import io.sigsift.ccnx.CcnbWriter;
import io.sigsift.ccnx.CcnxSegments;
import io.sigsift.ccnx.DigestAlgorithms;
import io.sigsift.ccnx.MerkleTree;
import io.sigsift.ccnx.Tags;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Signs CCNx 0.x ContentObjects, encoded as CCNx 0.8.2 encodes them. Names are URIs, and one that
 * is not throws {@link IllegalArgumentException}. Immutable.
 */
public final class CcnxSigner {
  private static final int TICKS_PER_SECOND = 4096;

  private final SigningKey key;
  private final Hash signatureHash;
  private final Hash treeHash;
  private final byte[] locator;
  private final @Nullable Instant time;

  private CcnxSigner(
      SigningKey key, Hash signatureHash, Hash treeHash, byte[] locator, @Nullable Instant time) {
    this.key = key;
    this.signatureHash = signatureHash;
    this.treeHash = treeHash;
    this.locator = locator;
    this.time = time;
  }

  /**
   * Returns a signer that uses SHA-256 and the time of signing, and writes no key locator.
   *
   * @throws IllegalArgumentException for an Ed25519 key, which CCNx does not have
   */
  public static CcnxSigner of(SigningKey key) {
    KeyType type = key.verificationKey().type();
    if (!requireNonNull(Scheme.usualFor(type)).takesDigest()) {
      throw new IllegalArgumentException("CCNx has no " + type.standardName() + " signatures");
    }
    return new CcnxSigner(key, Hash.SHA256, Hash.SHA256, new byte[0], null);
  }

  /**
   * Returns a copy that signs with {@code SHA-1}, {@code SHA-256}, {@code SHA-384} or {@code
   * SHA-512}.
   */
  public CcnxSigner withDigest(String algorithm) {
    boolean hmac = key.verificationKey().type() == KeyType.HMAC;
    return new CcnxSigner(
        key,
        hash(algorithm, hash -> hmac ? hash == Hash.SHA256 : DigestAlgorithms.oid(hash) != null),
        treeHash,
        locator,
        time);
  }

  /**
   * Returns a copy whose trees use {@code SHA-256}, or {@code SHA-1}, which the reference cannot
   * verify.
   */
  public CcnxSigner withTreeDigest(String algorithm) {
    return new CcnxSigner(
        key,
        signatureHash,
        hash(algorithm, hash -> hash == Hash.SHA1 || hash == Hash.SHA256),
        locator,
        time);
  }

  /** Returns a copy whose objects carry the public key. */
  public CcnxSigner withEmbeddedKey() {
    return withLocator(new CcnbWriter().blob(Tags.KEY, key.publicKey()));
  }

  /** Returns a copy whose objects name the key object. */
  public CcnxSigner withKeyName(String name) {
    return withLocator(new CcnbWriter().open(Tags.KEY_NAME).name(name).close());
  }

  /** Returns a copy that stamps its objects with this time. */
  public CcnxSigner withTime(Instant time) {
    return new CcnxSigner(key, signatureHash, treeHash, locator, time);
  }

  /** Returns an object with a signature of its own. */
  public byte[] object(String name, byte[] content) {
    return single(signedRange(name, content, false, null));
  }

  /** Returns a key object for a DER SubjectPublicKeyInfo. */
  public byte[] keyObject(String name, byte[] publicKey) {
    return single(signedRange(name, publicKey, true, null));
  }

  /** Returns an object for each name and content, under one signature on their Merkle root. */
  public List<byte[]> batch(List<String> names, List<byte[]> contents) {
    if (names.size() != contents.size()) {
      throw new IllegalArgumentException(
          names.size() + " names for " + contents.size() + " contents");
    }
    return underOneRoot(
        IntStream.range(0, names.size())
            .mapToObj(i -> signedRange(names.get(i), contents.get(i), false, null))
            .toList());
  }

  /**
   * Returns a {@link #batch} of segments of an object, numbered from {@code first}, each with the
   * last segment's number as FinalBlockID.
   */
  public List<byte[]> segments(String prefix, long first, long lastSegment, List<byte[]> contents) {
    List<byte[]> ranges = new ArrayList<>();
    for (byte[] content : contents) {
      byte[] number = CcnxSegments.component(first + ranges.size());
      String name =
          prefix.replaceFirst("/$", "")
              + "/"
              + new Text().appendComponent(number, 0, number.length);
      ranges.add(signedRange(name, content, false, CcnxSegments.component(lastSegment)));
    }
    return underOneRoot(ranges);
  }

  private List<byte[]> underOneRoot(List<byte[]> ranges) {
    if (ranges.size() < 2) {
      return ranges.stream().map(this::single).toList();
    }
    MerkleTree tree = new MerkleTree(treeHash, ranges);
    byte[] signature = sign(tree.root());
    return IntStream.range(0, ranges.size())
        .mapToObj(i -> encode(tree.witness(i), signature, ranges.get(i)))
        .toList();
  }

  private CcnxSigner withLocator(CcnbWriter inside) {
    return new CcnxSigner(
        key,
        signatureHash,
        treeHash,
        new CcnbWriter().open(Tags.KEY_LOCATOR).encoded(inside.toByteArray()).close().toByteArray(),
        time);
  }

  private byte[] signedRange(
      String name, byte[] content, boolean isKey, byte @Nullable [] finalBlock) {
    Instant stamp = time != null ? time : Instant.now();
    long ticks =
        stamp.getEpochSecond() * TICKS_PER_SECOND
            + Math.round(stamp.getNano() / 1e9 * TICKS_PER_SECOND);
    CcnbWriter out =
        new CcnbWriter()
            .name(name)
            .open(Tags.SIGNED_INFO)
            .blob(Tags.PUBLISHER_KEY_DIGEST, key.verificationKey().fingerprint())
            .blob(Tags.TIMESTAMP, BigInteger.valueOf(ticks).toByteArray());
    if (isKey) {
      out.blob(Tags.TYPE, BigInteger.valueOf(Tags.TYPE_KEY).toByteArray());
    }
    if (finalBlock != null) {
      out.blob(Tags.FINAL_BLOCK_ID, finalBlock);
    }
    return out.encoded(locator).close().blob(Tags.CONTENT, content).toByteArray();
  }

  private byte[] single(byte[] signedRange) {
    return encode(null, sign(signedRange), signedRange);
  }

  private byte[] sign(byte[] message) {
    return key.sign(
        requireNonNull(Scheme.usualFor(key.verificationKey().type())), signatureHash, message);
  }

  private byte[] encode(byte @Nullable [] witness, byte[] signature, byte[] signedRange) {
    CcnbWriter out = new CcnbWriter().open(Tags.CONTENT_OBJECT).open(Tags.SIGNATURE);
    if (key.verificationKey().type() == KeyType.HMAC) {
      out.text(Tags.DIGEST_ALGORITHM, DigestAlgorithms.HMAC);
    } else if (signatureHash != Hash.SHA256) {
      out.text(Tags.DIGEST_ALGORITHM, requireNonNull(DigestAlgorithms.oid(signatureHash)));
    }
    if (witness != null) {
      out.blob(Tags.WITNESS, witness);
    }
    return out.blob(Tags.SIGNATURE_BITS, signature)
        .close()
        .encoded(signedRange)
        .close()
        .toByteArray();
  }

  private static Hash hash(String algorithm, Predicate<Hash> usable) {
    return Stream.of(Hash.values())
        .filter(usable)
        .filter(hash -> hash.standardName().equalsIgnoreCase(algorithm))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException("the digest '" + algorithm + "' cannot be used here"));
  }
}
