package io.sigsift.crypto.key;

import java.io.InvalidObjectException;
import java.io.Serializable;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.security.PublicKey;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A public key or HMAC secret, checked and put in one canonical form so that every engine sees the
 * same key. Two encodings of one key are equal.
 */
public final class VerificationKey implements Serializable {
  /** The block of SHA-256, to which a secret is padded. */
  public static final int HMAC_BLOCK = 64;

  static final byte[] RSA_OID = Der.oid("2a864886f70d010101");
  static final byte[] EC_OID = Der.oid("2a8648ce3d0201");
  private static final byte[] ED25519_OID = Der.oid("2b6570");
  private static final byte[] DSA_OID = Der.oid("2a8648ce380401");

  private static final int MIN_RSA_BITS = 1024;
  private static final int MAX_RSA_BITS = 8192;

  /** BoringSSL's bound. */
  private static final int MAX_EXPONENT_BITS = 33;

  private static final int MAX_DSA_BITS = 3072;
  private static final int MIN_DSA_ORDER_BITS = 160;
  private static final int MAX_DSA_ORDER_BITS = 256;

  /** Room for three numbers of the largest size; more could only be padding. */
  private static final int MAX_DSA_BYTES = 4 * MAX_DSA_BITS / Byte.SIZE;

  private static final int ED25519_BYTES = 32;
  private static final byte[] NOTHING = {};

  /** The object, its fingerprint, and the headers of its arrays. */
  private static final int OVERHEAD_BYTES = 160;

  /** The RSA modulus, the uncompressed EC point, the Ed25519 key or the HMAC secret. */
  public final byte[] material;

  /** The inner padded secret, then the outer one (RFC 2104); empty unless this is a secret. */
  public final byte[] hmacPads;

  /** The whole RSA exponent; 0 for any other type of key, the unsupported ones included. */
  public final long exponent;

  /** The key as each provider wants it, converted on first use. */
  public volatile @Nullable PublicKey conscryptForm;

  public volatile @Nullable PublicKey jdkForm;

  /** What the kernel keeps on it. */
  public volatile @Nullable Object kernelForm;

  /** Whether it is trusted or has had a chain. Only the memory that it may take depends on this. */
  public volatile boolean vouchedFor;

  private final KeyType type;
  private final @Nullable Curve curve;
  private final int bits;
  private final byte[] encoded;
  private final byte[] fingerprint;
  private final int hashCode;

  private VerificationKey(
      KeyType type,
      @Nullable Curve curve,
      int bits,
      byte[] encoded,
      byte[] material,
      long exponent) {
    this.type = type;
    this.curve = curve;
    this.bits = bits;
    this.encoded = encoded;
    this.material = material;
    this.hmacPads = type == KeyType.HMAC ? padded(material) : NOTHING;
    this.exponent = exponent;
    this.fingerprint = Hash.SHA256.of(type == KeyType.HMAC ? material : encoded);
    this.hashCode = ByteBuffer.wrap(fingerprint).getInt();
  }

  /** Reads a DER SubjectPublicKeyInfo. A kind that is not implemented has type UNSUPPORTED. */
  public static VerificationKey parse(byte[] subjectPublicKeyInfo) throws InvalidKeyException {
    Der outer = new Der(subjectPublicKeyInfo);
    Der info = outer.enter(Der.SEQUENCE);
    Der algorithm = info.enter(Der.SEQUENCE);
    byte[] oid = Der.encode(Der.OID, algorithm.value(Der.OID));
    byte[] bits = info.bits();
    info.finish();
    outer.finish();
    if (Arrays.equals(oid, RSA_OID)) {
      return parsePkcs1(bits);
    }
    if (Arrays.equals(oid, ED25519_OID)) {
      return ed25519(bits);
    }
    if (Arrays.equals(oid, EC_OID)) {
      Curve curve = Curve.of(algorithm.element());
      if (curve != null) {
        return ec(curve, bits);
      }
    } else if (Arrays.equals(oid, DSA_OID) && algorithm.peek() == Der.SEQUENCE) {
      int size = subjectPublicKeyInfo.length > MAX_DSA_BYTES ? 0 : usableDsaBits(algorithm, bits);
      if (size > 0) {
        return new VerificationKey(KeyType.DSA, null, size, subjectPublicKeyInfo.clone(), bits, 0);
      }
    }
    return new VerificationKey(
        KeyType.UNSUPPORTED, null, 0, subjectPublicKeyInfo.clone(), NOTHING, 0);
  }

  /** The size of p, or 0 unless every number has a size that FIPS 186 knows: each sets the cost. */
  private static int usableDsaBits(Der algorithm, byte[] publicValue) throws InvalidKeyException {
    Der parameters = algorithm.enter(Der.SEQUENCE);
    BigInteger p = parameters.unsigned();
    if (p.bitLength() < MIN_RSA_BITS || p.bitLength() > MAX_DSA_BITS) {
      return 0;
    }
    int orderBits = parameters.unsigned().bitLength();
    Der value = new Der(publicValue);
    boolean usable =
        orderBits >= MIN_DSA_ORDER_BITS
            && orderBits <= MAX_DSA_ORDER_BITS
            && p.testBit(0)
            && isGroupElement(parameters.unsigned(), p)
            && isGroupElement(value.unsigned(), p)
            && parameters.peek() < 0
            && algorithm.peek() < 0
            && value.peek() < 0;
    return usable ? p.bitLength() : 0;
  }

  private static boolean isGroupElement(BigInteger value, BigInteger p) {
    return value.bitLength() > 1 && value.compareTo(p) < 0;
  }

  /** Reads a DER RSAPublicKey (RFC 8017, appendix A.1.1). */
  public static VerificationKey parsePkcs1(byte[] der) throws InvalidKeyException {
    Der outer = new Der(der);
    Der numbers = outer.enter(Der.SEQUENCE);
    BigInteger modulus = numbers.unsigned();
    BigInteger exponent = numbers.unsigned();
    numbers.finish();
    outer.finish();
    return rsa(modulus, exponent);
  }

  public static VerificationKey rsa(BigInteger modulus, BigInteger exponent)
      throws InvalidKeyException {
    if (!modulus.testBit(0) || !exponent.testBit(0) || exponent.bitLength() < 2) {
      throw new InvalidKeyException("the RSA modulus or exponent is impossible");
    }
    int bits = modulus.bitLength();
    boolean supported =
        bits >= MIN_RSA_BITS && bits <= MAX_RSA_BITS && exponent.bitLength() <= MAX_EXPONENT_BITS;
    byte[] encoded =
        wrap(
            Der.encode(Der.SEQUENCE, Der.integer(modulus), Der.integer(exponent)),
            RSA_OID,
            Der.encode(Der.NULL));
    return new VerificationKey(
        supported ? KeyType.RSA : KeyType.UNSUPPORTED,
        null,
        bits,
        encoded,
        supported ? Der.fixedWidth(modulus, (bits + 7) / 8) : NOTHING,
        supported ? exponent.longValueExact() : 0);
  }

  public static VerificationKey ec(Curve curve, byte[] point) throws InvalidKeyException {
    byte[] whole = curve.uncompressed(point);
    return new VerificationKey(
        KeyType.EC,
        curve,
        curve.parameters().getOrder().bitLength(),
        wrap(whole, EC_OID, curve.oid()),
        whole,
        0);
  }

  public static VerificationKey ed25519(byte[] raw) throws InvalidKeyException {
    if (raw.length != ED25519_BYTES) {
      throw new InvalidKeyException("an Ed25519 key has 32 bytes, not " + raw.length);
    }
    return new VerificationKey(KeyType.ED25519, null, 255, wrap(raw, ED25519_OID), raw.clone(), 0);
  }

  public static VerificationKey hmac(byte[] secret) throws InvalidKeyException {
    if (secret.length == 0) {
      throw new InvalidKeyException("the HMAC secret is empty");
    }
    return new VerificationKey(
        KeyType.HMAC, null, 8 * secret.length, new byte[0], secret.clone(), 0);
  }

  /** A secret less its final line end; null if it has none, or nothing else. */
  public @Nullable VerificationKey withoutLineEnd() {
    int length = material.length;
    if (type != KeyType.HMAC || material[--length] != '\n') {
      return null;
    }
    length -= length > 0 && material[length - 1] == '\r' ? 1 : 0;
    return length == 0
        ? null
        : new VerificationKey(type, null, 8 * length, encoded, Arrays.copyOf(material, length), 0);
  }

  public KeyType type() {
    return type;
  }

  public @Nullable Curve curve() {
    return curve;
  }

  public int bits() {
    return bits;
  }

  /** The bytes of heap that it takes, before an engine has used it. */
  public long weight() {
    return OVERHEAD_BYTES + (long) encoded.length + material.length;
  }

  /** The canonical SubjectPublicKeyInfo; empty for a secret. */
  public byte[] encoded() {
    return encoded.clone();
  }

  /** The SHA-256 of {@link #encoded}, or of the secret. Callers must not change it. */
  public byte[] fingerprint() {
    return fingerprint;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof VerificationKey key
            && type == key.type
            && Arrays.equals(fingerprint, key.fingerprint));
  }

  @Override
  public int hashCode() {
    return hashCode;
  }

  @Override
  public String toString() {
    return switch (type) {
      case RSA, DSA -> type.standardName() + "-" + bits;
      case EC -> "P-" + bits;
      default -> type.standardName();
    };
  }

  /** It travels as its encoding, and is checked again on arrival. */
  private record Travelling(boolean secret, byte[] bytes) implements Serializable {
    private Object readResolve() throws InvalidObjectException {
      try {
        return secret ? hmac(bytes) : parse(bytes);
      } catch (InvalidKeyException e) {
        throw new InvalidObjectException("a key was damaged on its way: " + e.getMessage());
      }
    }
  }

  private Object writeReplace() {
    return new Travelling(type == KeyType.HMAC, type == KeyType.HMAC ? material : encoded);
  }

  private static byte[] wrap(byte[] key, byte[]... algorithm) {
    return Der.encode(
        Der.SEQUENCE,
        Der.encode(Der.SEQUENCE, algorithm),
        Der.encode(Der.BIT_STRING, new byte[1], key));
  }

  private static byte[] padded(byte[] secret) {
    byte[] block =
        Arrays.copyOf(secret.length > HMAC_BLOCK ? Hash.SHA256.of(secret) : secret, HMAC_BLOCK);
    byte[] pads = new byte[2 * HMAC_BLOCK];
    for (int i = 0; i < HMAC_BLOCK; i++) {
      pads[i] = (byte) (block[i] ^ 0x36);
      pads[HMAC_BLOCK + i] = (byte) (block[i] ^ 0x5c);
    }
    return pads;
  }
}
