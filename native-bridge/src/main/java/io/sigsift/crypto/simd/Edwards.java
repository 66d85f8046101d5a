package io.sigsift.crypto.simd;

import io.sigsift.crypto.key.Der;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Decodes Ed25519 keys for the kernel (RFC 8032, section 5.1.3). */
final class Edwards {
  static final BigInteger P = BigInteger.ONE.shiftLeft(255).subtract(BigInteger.valueOf(19));
  static final BigInteger D =
      BigInteger.valueOf(-121_665).multiply(BigInteger.valueOf(121_666).modInverse(P)).mod(P);
  private static final BigInteger ROOT_OF_MINUS_ONE = BigInteger.TWO.modPow(P.shiftRight(2), P);

  private Edwards() {}

  /**
   * The x and y of the key's negative, big-endian; null unless it is a point in its one right
   * encoding.
   */
  static byte @Nullable [] negated(byte[] key) {
    byte[] reversed = new byte[key.length];
    for (int i = 0; i < key.length; i++) {
      reversed[i] = key[key.length - 1 - i];
    }
    boolean odd = reversed[0] < 0;
    BigInteger y = new BigInteger(1, reversed).clearBit(255);
    BigInteger square =
        y.pow(2)
            .subtract(BigInteger.ONE)
            .multiply(D.multiply(y.pow(2)).add(BigInteger.ONE).modInverse(P))
            .mod(P);
    BigInteger x = square.modPow(P.shiftRight(3).add(BigInteger.ONE), P);
    if (!x.pow(2).mod(P).equals(square)) {
      x = x.multiply(ROOT_OF_MINUS_ONE).mod(P);
    }
    if (y.compareTo(P) >= 0 || !x.pow(2).mod(P).equals(square) || (odd && x.signum() == 0)) {
      return null;
    }
    return ByteBuffer.allocate(64)
        .put(Der.fixedWidth(x.testBit(0) == odd ? x.negate().mod(P) : x, 32))
        .put(Der.fixedWidth(y, 32))
        .array();
  }
}
