package io.sigsift.crypto.key;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The digests that signatures are made over. */
public enum Hash {
  SHA1("SHA-1", 20, "2b0e03021a"),
  SHA224("SHA-224", 28, "608648016503040204"),
  SHA256("SHA-256", 32, "608648016503040201"),
  SHA384("SHA-384", 48, "608648016503040202"),
  SHA512("SHA-512", 64, "608648016503040203");

  /** The longest digest, in bytes. */
  public static final int MAX_LENGTH = 64;

  private final String standardName;
  private final int length;
  private final String oid;

  Hash(String standardName, int length, String oid) {
    this.standardName = standardName;
    this.length = length;
    this.oid = oid;
  }

  public String standardName() {
    return standardName;
  }

  public int length() {
    return length;
  }

  /** A new digest from the JDK, whose intrinsics are faster than a call into BoringSSL. */
  public MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance(standardName);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime lacks " + standardName, e);
    }
  }

  /** Hashes once, off the hot path. */
  public byte[] of(byte[] bytes) {
    return newDigest().digest(bytes);
  }

  /** A DigestInfo (RFC 8017, section 9.2) with room for the digest at its end. */
  public byte[] newDigestInfo() {
    return Der.encode(
        Der.SEQUENCE,
        Der.encode(Der.SEQUENCE, Der.oid(oid), Der.encode(Der.NULL)),
        Der.encode(Der.OCTET_STRING, new byte[length]));
  }
}
