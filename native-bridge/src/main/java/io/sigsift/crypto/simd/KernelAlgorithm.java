package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the kernel can verify, in the order of {@code jni.c}, and how each takes its keys and jobs.
 */
public enum KernelAlgorithm {
  P256(96),
  ED25519(128),
  RSA2048(256 + 96),
  RSA3072(384 + 96),
  RSA4096(512 + 96);

  private static final int EXPONENT = 65_537;
  private static final int WIDTH = 32;
  private static final byte[][] DIGEST_INFOS =
      Stream.of(Hash.values()).map(Hash::newDigestInfo).toArray(byte[][]::new);

  final int jobBytes;

  KernelAlgorithm(int jobBytes) {
    this.jobBytes = jobBytes;
  }

  static @Nullable KernelAlgorithm of(SignatureCheck check) {
    VerificationKey key = check.key();
    if (check.scheme == Scheme.RSA_PKCS1 && key.exponent == EXPONENT) {
      return key.bits() == 2048
          ? RSA2048
          : key.bits() == 3072 ? RSA3072 : key.bits() == 4096 ? RSA4096 : null;
    }
    return key.curve() == Curve.P256 ? P256 : key.type() == KeyType.ED25519 ? ED25519 : null;
  }

  /** Null for a key with an odd encoding. */
  byte @Nullable [] encodeKey(VerificationKey key) {
    byte[] material = key.material;
    return switch (this) {
      case P256 -> Arrays.copyOfRange(material, 1, material.length);
      case ED25519 -> Edwards.negated(material);
      default -> {
        // Twenty limbs of 52 bits for every 128 bytes.
        BigInteger rSquared =
            BigInteger.ONE
                .shiftLeft(2 * 52 * 20 * material.length / 128)
                .mod(new BigInteger(1, material));
        yield ByteBuffer.allocate(2 * material.length)
            .put(material)
            .put(Der.fixedWidth(rSquared, material.length))
            .array();
      }
    };
  }

  /**
   * Writes the job for a check that has passed {@link SignatureEncoding#isStrict}; false if it does
   * not fit one.
   */
  boolean encodeJob(SignatureCheck check, Hasher hasher, byte[] jobs, int at) {
    byte[] signature = check.signature;
    int from = check.signatureOffset;
    int digestLength = check.hash.length();
    if (this == P256) {
      int s = from + 4 + signature[from + 3];
      return check.signatureLength <= 2 * WIDTH + 8
          && putNumber(check.digest, 0, Math.min(digestLength, WIDTH), jobs, at)
          && putNumber(signature, from + 4, signature[from + 3], jobs, at + WIDTH)
          && putNumber(signature, s + 2, signature[s + 1], jobs, at + 2 * WIDTH);
    }
    System.arraycopy(signature, from, jobs, at, check.signatureLength);
    int tail = at + check.signatureLength;
    if (this == ED25519) {
      MessageDigest sha512 = hasher.digest(Hash.SHA512);
      sha512.update(signature, from, WIDTH);
      sha512.update(check.key().material);
      hasher.hash(Hash.SHA512, check.message, check.messageOffset, check.messageLength, jobs, tail);
    } else {
      byte[] info = DIGEST_INFOS[check.hash.ordinal()];
      jobs[tail] = (byte) info.length;
      System.arraycopy(info, 0, jobs, tail + 1, info.length - digestLength);
      System.arraycopy(check.digest, 0, jobs, tail + 1 + info.length - digestLength, digestLength);
    }
    return true;
  }

  private static boolean putNumber(byte[] source, int from, int length, byte[] jobs, int at) {
    int kept = Math.min(length, WIDTH);
    Arrays.fill(jobs, at, at + WIDTH - kept, (byte) 0);
    System.arraycopy(source, from + length - kept, jobs, at + WIDTH - kept, kept);
    return length == kept || (length == WIDTH + 1 && source[from] == 0);
  }
}
