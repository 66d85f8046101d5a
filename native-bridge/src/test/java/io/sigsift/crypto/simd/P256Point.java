package io.sigsift.crypto.simd;

import static java.math.BigInteger.TWO;

import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.security.spec.ECFieldFp;
import java.security.spec.ECParameterSpec;

/**
 * P-256 in plain affine arithmetic, to construct signatures that no honest signer makes. Null is
 * infinity.
 */
record P256Point(BigInteger x, BigInteger y) {
  private static final ECParameterSpec CURVE = Curve.P256.parameters();
  static final BigInteger P = ((ECFieldFp) CURVE.getCurve().getField()).getP();
  static final BigInteger N = CURVE.getOrder();
  static final P256Point G =
      new P256Point(CURVE.getGenerator().getAffineX(), CURVE.getGenerator().getAffineY());

  /** The first point whose x is at least this. */
  static P256Point from(BigInteger x) {
    BigInteger square =
        x.pow(3).add(CURVE.getCurve().getA().multiply(x)).add(CURVE.getCurve().getB()).mod(P);
    BigInteger y = square.modPow(P.add(BigInteger.ONE).shiftRight(2), P);
    return y.modPow(TWO, P).equals(square) ? new P256Point(x, y) : from(x.add(BigInteger.ONE));
  }

  static P256Point sum(P256Point a, P256Point b) {
    if (a == null || b == null || (a.x.equals(b.x) && !a.equals(b))) {
      return a == null ? b : b == null ? a : null;
    }
    BigInteger slope =
        a.equals(b)
            ? a.x
                .pow(2)
                .multiply(BigInteger.valueOf(3))
                .add(CURVE.getCurve().getA())
                .multiply(a.y.multiply(TWO).modInverse(P))
            : b.y.subtract(a.y).multiply(b.x.subtract(a.x).modInverse(P));
    BigInteger x = slope.pow(2).subtract(a.x).subtract(b.x).mod(P);
    return new P256Point(x, slope.multiply(a.x.subtract(x)).subtract(a.y).mod(P));
  }

  P256Point times(BigInteger scalar) {
    P256Point sum = null;
    for (int bit = 255; bit >= 0; bit--) {
      sum = sum(sum(sum, sum), scalar.mod(N).testBit(bit) ? this : null);
    }
    return sum;
  }

  VerificationKey key() throws InvalidKeyException {
    return VerificationKey.ec(
        Curve.P256,
        ByteBuffer.allocate(65)
            .put((byte) 4)
            .put(Der.fixedWidth(x, 32))
            .put(Der.fixedWidth(y, 32))
            .array());
  }
}
