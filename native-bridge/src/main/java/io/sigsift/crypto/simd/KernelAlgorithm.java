package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What the kernel can verify, in the order of {@code jni.c}, and how each takes its keys and jobs.
 */
@SuppressWarnings("UnsafeFinalization") // It takes a width for the address of native memory.
public enum KernelAlgorithm {
  P256(Scheme.ECDSA, 32, 40, 4, 2, 1),
  P384(Scheme.ECDSA, 48, 350, 2, 1, 1),
  ED25519(Scheme.ED25519, 32, 40, 3, 2, 1),
  RSA2048(Scheme.RSA_PKCS1, 256, 8, 3, 3, 3),
  RSA3072(Scheme.RSA_PKCS1, 384, 16, 3, 3, 3),
  RSA4096(Scheme.RSA_PKCS1, 512, 28, 3, 3, 3);

  private static final int EXPONENT = 65_537;

  /** After an RSA signature: the length of the DigestInfo in one byte, and the DigestInfo. */
  private static final int RSA_TAIL_BYTES = 96;

  private final Scheme scheme;

  /** The bytes of one number. */
  private final int width;

  final int keyBytes;
  final int jobBytes;

  /** About what the kernel saves on one check of a batch, on a quick processor. */
  final int savedMicros;

  private final int fewestWithoutTable;
  private final int fewestWithSmallTable;
  private final int fewestWithWindows;

  KernelAlgorithm(
      Scheme scheme,
      int width,
      int savedMicros,
      int fewestWithoutTable,
      int fewestWithSmallTable,
      int fewestWithWindows) {
    this.scheme = scheme;
    this.width = width;
    this.keyBytes = scheme == Scheme.ED25519 ? width : 2 * width;
    this.jobBytes =
        scheme == Scheme.ECDSA
            ? 3 * width
            : scheme == Scheme.ED25519 ? 4 * width : width + RSA_TAIL_BYTES;
    this.savedMicros = savedMicros;
    this.fewestWithoutTable = fewestWithoutTable;
    this.fewestWithSmallTable = fewestWithSmallTable;
    this.fewestWithWindows = fewestWithWindows;
  }

  /**
   * For a check that has passed {@link SignatureEncoding#isStrict}; null if it is none of these.
   */
  static @Nullable KernelAlgorithm of(SignatureCheck check) {
    VerificationKey key = check.key();
    if (check.scheme == Scheme.ECDSA) {
      return key.curve() == Curve.P256 ? P256 : key.curve() == Curve.P384 ? P384 : null;
    }
    if ((check.scheme == Scheme.RSA_PKCS1 || check.scheme == Scheme.RSA_BARE_DIGEST)
        && key.exponent == EXPONENT) {
      return key.bits() == 2048
          ? RSA2048
          : key.bits() == 3072 ? RSA3072 : key.bits() == 4096 ? RSA4096 : null;
    }
    return check.scheme == Scheme.ED25519 ? ED25519 : null;
  }

  /** All of RSA's tables are the small one. */
  boolean hasWindows() {
    return scheme != Scheme.RSA_PKCS1;
  }

  /**
   * Empty lanes cost as much as full ones, so Conscrypt is done sooner with fewer checks than this
   * under keys with such a table, or with none.
   */
  int fewestChecks(@Nullable TableSize size) {
    return size == null
        ? fewestWithoutTable
        : size == TableSize.SMALL ? fewestWithSmallTable : fewestWithWindows;
  }

  void encodeKey(VerificationKey key, byte[] keys, int at) {
    byte[] material = key.material;
    if (scheme != Scheme.RSA_PKCS1) {
      System.arraycopy(material, material.length - keyBytes, keys, at, keyBytes);
      return;
    }
    // Twenty limbs of 52 bits for every 128 bytes.
    BigInteger rSquared =
        BigInteger.ONE.shiftLeft(2 * 52 * 20 * width / 128).mod(new BigInteger(1, material));
    System.arraycopy(material, 0, keys, at, width);
    System.arraycopy(Der.fixedWidth(rSquared, width), 0, keys, at + width, width);
  }

  /**
   * Writes the job for a check, which is whole once the digests are flushed. False if a number of
   * the signature is too long, and so cannot be right.
   */
  boolean encodeJob(SignatureCheck check, Digests digests, byte[] jobs, int at) {
    byte[] signature = check.signature;
    int from = check.signatureOffset;
    int digestLength = check.hash.length();
    if (scheme == Scheme.ECDSA) {
      int s = from + 4 + signature[from + 3];
      return check.signatureLength <= 2 * width + 8
          && putNumber(check.digest, 0, Math.min(digestLength, width), jobs, at)
          && putNumber(signature, from + 4, signature[from + 3], jobs, at + width)
          && putNumber(signature, s + 2, signature[s + 1], jobs, at + 2 * width);
    }
    System.arraycopy(signature, from, jobs, at, check.signatureLength);
    int tail = at + check.signatureLength;
    if (scheme == Scheme.ED25519) {
      byte[] prefix = Arrays.copyOfRange(jobs, at, tail);
      System.arraycopy(check.key().material, 0, prefix, width, width);
      digests.add(
          Hash.SHA512,
          prefix,
          prefix.length,
          check.message,
          check.messageOffset,
          check.messageLength,
          jobs,
          tail);
    } else {
      byte[] info = DigestInfos.BY_HASH[check.hash.ordinal()];
      int before = check.scheme == Scheme.RSA_BARE_DIGEST ? 0 : info.length - digestLength;
      jobs[tail] = (byte) (before + digestLength);
      System.arraycopy(info, 0, jobs, tail + 1, before);
      System.arraycopy(check.digest, 0, jobs, tail + 1 + before, digestLength);
    }
    return true;
  }

  private boolean putNumber(byte[] source, int from, int length, byte[] jobs, int at) {
    int kept = Math.min(length, width);
    Arrays.fill(jobs, at, at + width - kept, (byte) 0);
    System.arraycopy(source, from + length - kept, jobs, at + width - kept, kept);
    return length == kept || (length == width + 1 && source[from] == 0);
  }

  /** A class of its own, so that only RSA pays for making them. */
  private static final class DigestInfos {
    static final byte[][] BY_HASH =
        Arrays.stream(Hash.values()).map(Hash::newDigestInfo).toArray(byte[][]::new);
  }
}
