package io.sigsift.sign;

import static java.util.Objects.requireNonNull;

import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.ccnx1.packet.Ccnx1Uri;
import io.sigsift.ccnx1.packet.Chunks;
import io.sigsift.ccnx1.packet.Element;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.wire.FixedHeader;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Signs CCNx 1.0 packets (RFC 8609) and FLIC manifest trees. Immutable. A name that is no URI, and
 * a packet over 65,535 bytes, throw {@link IllegalArgumentException}.
 */
public final class Ccnx1Signer {
  private static final int HOP_LIMIT = 64;

  /** Whose encoding to follow. Each program verifies only its own. */
  public enum Dialect {
    /** Cefore 0.12: RSA over the bare digest, and the public key in every packet. */
    CEFORE,
    /** ccnpy: ordinary RSA under algorithm type 4, and the time of signing. */
    CCNPY
  }

  private final @Nullable SigningKey key;
  private final Dialect dialect;
  private final @Nullable Instant time;

  private Ccnx1Signer(@Nullable SigningKey key, Dialect dialect, @Nullable Instant time) {
    this.key = key;
    this.dialect = dialect;
    this.time = time;
  }

  /**
   * Returns a signer in Cefore's dialect.
   *
   * @throws IllegalArgumentException unless the key is RSA, P-384 or an HMAC secret
   */
  public static Ccnx1Signer of(SigningKey key) {
    VerificationKey half = key.verificationKey();
    if (half.type() != KeyType.RSA && half.type() != KeyType.HMAC && half.curve() != Curve.P384) {
      throw new IllegalArgumentException(
          "CCNx 1.0 signs with RSA, P-384 or HMAC, and this key is " + half);
    }
    return new Ccnx1Signer(key, Dialect.CEFORE, null);
  }

  /** Returns one that writes only a CRC32C, which anyone can make. */
  public static Ccnx1Signer crc32c() {
    return new Ccnx1Signer(null, Dialect.CEFORE, null);
  }

  /** Returns a copy that writes this dialect. */
  public Ccnx1Signer withDialect(Dialect other) {
    return new Ccnx1Signer(key, requireNonNull(other), time);
  }

  /** Returns a copy whose SignatureTime, in a dialect that has one, is this and not the clock's. */
  public Ccnx1Signer withTime(Instant signed) {
    return new Ccnx1Signer(key, dialect, requireNonNull(signed));
  }

  /** Returns a Content Object with a signature of its own. */
  public byte[] object(String name, byte[] content) {
    return signed(
        FixedHeader.CONTENT, Element.encode(Ccnx1Types.OBJECT, nameOf(name), payloadOf(content)));
  }

  /** Returns one chunk of a file, numbered from 0, which also gives the number of the last. */
  public byte[] chunk(String prefix, long number, long last, byte[] content) {
    Chunks numbers = dialect == Dialect.CEFORE ? Chunks.CEFORE_0_12 : Chunks.CCNPY;
    byte[] end = Element.encode(numbers.lastType, Element.number(last));
    return signed(
        FixedHeader.CONTENT,
        Element.encode(
            Ccnx1Types.OBJECT,
            Element.encode(
                Ccnx1Types.NAME,
                Ccnx1Uri.encode(prefix),
                Element.encode(numbers.segmentType, Element.number(number))),
            dialect == Dialect.CEFORE ? end : payloadOf(content),
            dialect == Dialect.CEFORE ? payloadOf(content) : end));
  }

  /** Returns a signed Interest. Nothing in it protects against replay. */
  public byte[] interest(String name) {
    return signed(FixedHeader.INTEREST, Element.encode(Ccnx1Types.INTEREST, nameOf(name)));
  }

  /**
   * Writes a file as a tree of manifests with one signature, on the root. The root has the name,
   * and all other objects are found by their hashes. Each manifest comes before what it lists.
   *
   * @param chunks the file's pieces; they are read twice, and only their hashes are kept
   * @param pointers the most that one manifest holds, from 2 to 1,700
   * @throws IllegalStateException if the second reading gives other pieces
   */
  public void tree(String name, Iterable<byte[]> chunks, int pointers, Consumer<byte[]> packets) {
    new ManifestTree(nameOf(name), chunks, pointers)
        .write(root -> signed(FixedHeader.CONTENT, root), packets);
  }

  /** Puts a fixed header before the message and any validation. */
  static byte[] packet(int type, byte[]... body) {
    int length = FixedHeader.BYTES + Stream.of(body).mapToInt(part -> part.length).sum();
    if (length > FixedHeader.LONGEST_PACKET) {
      throw new IllegalArgumentException(
          "a CCNx 1.0 packet holds at most 65,535 bytes, and this has " + length);
    }
    ByteBuffer out = ByteBuffer.allocate(length);
    out.put((byte) FixedHeader.VERSION).put((byte) type).putShort((short) length);
    out.put((byte) (type == FixedHeader.INTEREST ? HOP_LIMIT : 0))
        .putShort((short) 0)
        .put((byte) FixedHeader.BYTES);
    Stream.of(body).forEach(out::put);
    return out.array();
  }

  /** ccnpy verifies its own encoding of what it has read, and that always has a PayloadType. */
  private byte[] payloadOf(byte[] content) {
    byte[] payload = Element.encode(Ccnx1Types.PAYLOAD, content);
    byte[] type =
        dialect == Dialect.CEFORE
            ? new byte[0]
            : Element.encode(Ccnx1Types.PAYLOAD_TYPE, Element.number(Ccnx1Types.DATA));
    return ByteBuffer.allocate(type.length + payload.length).put(type).put(payload).array();
  }

  private static byte[] nameOf(String uri) {
    return Element.encode(Ccnx1Types.NAME, Ccnx1Uri.encode(uri));
  }

  private byte[] signed(int type, byte[] message) {
    byte[] algorithm = Element.encode(Ccnx1Types.VALIDATION_ALGORITHM, algorithm());
    byte[] covered =
        ByteBuffer.allocate(message.length + algorithm.length).put(message).put(algorithm).array();
    return packet(type, covered, Element.encode(Ccnx1Types.VALIDATION_PAYLOAD, valueFor(covered)));
  }

  private byte[] algorithm() {
    if (key == null) {
      return Element.encode(Ccnx1Types.CRC32C);
    }
    VerificationKey half = key.verificationKey();
    boolean cefore = dialect == Dialect.CEFORE;
    int rsa = cefore ? Ccnx1Types.RSA_SHA256 : Ccnx1Types.HMAC_SHA256;
    int type =
        half.type() == KeyType.HMAC
            ? Ccnx1Types.HMAC_SHA256
            : half.type() == KeyType.RSA ? rsa : Ccnx1Types.ECDSA_SECP384R1;
    byte[] keyId =
        Element.encode(Ccnx1Types.KEY_ID, Element.encode(Ccnx1Types.SHA256, half.fingerprint()));
    if (cefore) {
      return Element.encode(
          type,
          keyId,
          half.type() == KeyType.HMAC
              ? new byte[0]
              : Element.encode(Ccnx1Types.PUBLIC_KEY, key.publicKey()));
    }
    long millis = (time != null ? time : Instant.now()).toEpochMilli();
    return Element.encode(
        type,
        keyId,
        Element.encode(
            Ccnx1Types.SIGNATURE_TIME, ByteBuffer.allocate(Long.BYTES).putLong(millis).array()));
  }

  private byte[] valueFor(byte[] covered) {
    if (key == null) {
      CRC32C checksum = new CRC32C();
      checksum.update(covered);
      return ByteBuffer.allocate(Integer.BYTES).putInt((int) checksum.getValue()).array();
    }
    return dialect == Dialect.CEFORE && key.verificationKey().type() == KeyType.RSA
        ? key.sign(Scheme.RSA_BARE_DIGEST, Hash.SHA256, covered)
        : key.sign(covered);
  }
}
