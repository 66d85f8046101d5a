package io.sigsift.crypto.simd;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;

import java.math.BigInteger;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Ed25519's curve in plain affine arithmetic, to construct signatures that no honest signer makes.
 */
record EdwardsPoint(BigInteger x, BigInteger y) {
  static final BigInteger P = ONE.shiftLeft(255).subtract(BigInteger.valueOf(19));
  static final BigInteger D =
      BigInteger.valueOf(-121_665).multiply(BigInteger.valueOf(121_666).modInverse(P)).mod(P);
  static final BigInteger L =
      ONE.shiftLeft(252).add(new BigInteger("27742317777372353535851937790883648493"));
  static final EdwardsPoint IDENTITY = new EdwardsPoint(BigInteger.ZERO, ONE);
  static final EdwardsPoint BASE =
      withY(BigInteger.valueOf(4).multiply(BigInteger.valueOf(5).modInverse(P)).mod(P));

  /** The point with an even x, or null. */
  static EdwardsPoint withY(BigInteger y) {
    BigInteger square =
        y.pow(2).subtract(ONE).multiply(D.multiply(y.pow(2)).add(ONE).modInverse(P)).mod(P);
    BigInteger x = square.modPow(P.shiftRight(3).add(ONE), P);
    if (!x.modPow(TWO, P).equals(square)) {
      x = x.multiply(TWO.modPow(P.shiftRight(2), P)).mod(P);
    }
    return x.modPow(TWO, P).equals(square)
        ? new EdwardsPoint(x.testBit(0) ? P.subtract(x) : x, y)
        : null;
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

  static BigInteger fromLittleEndian(byte[] bytes) {
    byte[] reversed = new byte[bytes.length];
    IntStream.range(0, bytes.length).forEach(i -> reversed[i] = bytes[bytes.length - 1 - i]);
    return new BigInteger(1, reversed);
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
