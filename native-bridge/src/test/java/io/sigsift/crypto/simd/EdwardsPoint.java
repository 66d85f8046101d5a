package io.sigsift.crypto.simd;

import static io.sigsift.crypto.simd.Edwards.D;
import static io.sigsift.crypto.simd.Edwards.P;
import static java.math.BigInteger.ONE;

import java.math.BigInteger;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Ed25519's curve in plain affine arithmetic, to construct signatures that no honest signer makes.
 */
record EdwardsPoint(BigInteger x, BigInteger y) {
  static final BigInteger L =
      ONE.shiftLeft(252).add(new BigInteger("27742317777372353535851937790883648493"));
  static final EdwardsPoint IDENTITY = new EdwardsPoint(BigInteger.ZERO, ONE);
  static final EdwardsPoint BASE =
      withY(BigInteger.valueOf(4).multiply(BigInteger.valueOf(5).modInverse(P)).mod(P));

  /** The point with an even x, or null. */
  static EdwardsPoint withY(BigInteger y) {
    byte[] negated = Edwards.negated(littleEndian(y));
    return negated == null
        ? null
        : new EdwardsPoint(new BigInteger(1, negated, 0, 32).negate().mod(P), y);
  }

  static EdwardsPoint ofOrderEight() {
    return IntStream.range(2, 99)
        .mapToObj(y -> withY(BigInteger.valueOf(y)))
        .filter(Objects::nonNull)
        .map(point -> point.times(L))
        .filter(point -> !point.times(BigInteger.valueOf(4)).equals(IDENTITY))
        .findFirst()
        .orElseThrow();
  }

  static byte[] littleEndian(BigInteger value) {
    byte[] bytes = new byte[32];
    IntStream.range(0, 32).forEach(i -> bytes[i] = value.shiftRight(8 * i).byteValue());
    return bytes;
  }

  EdwardsPoint plus(EdwardsPoint other) {
    BigInteger cross = D.multiply(x).multiply(other.x).multiply(y).multiply(other.y);
    return new EdwardsPoint(
        x.multiply(other.y).add(y.multiply(other.x)).multiply(ONE.add(cross).modInverse(P)).mod(P),
        y.multiply(other.y)
            .add(x.multiply(other.x))
            .multiply(ONE.subtract(cross).modInverse(P))
            .mod(P));
  }

  EdwardsPoint times(BigInteger scalar) {
    EdwardsPoint sum = IDENTITY;
    for (int bit = scalar.bitLength() - 1; bit >= 0; bit--) {
      sum = scalar.testBit(bit) ? sum.plus(sum).plus(this) : sum.plus(sum);
    }
    return sum;
  }

  byte[] encode() {
    return littleEndian(x.testBit(0) ? y.setBit(255) : y);
  }
}
