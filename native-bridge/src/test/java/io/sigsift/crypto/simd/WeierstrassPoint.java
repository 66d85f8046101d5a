package io.sigsift.crypto.simd;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;

import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.security.spec.ECFieldFp;
import java.security.spec.ECPoint;
import java.security.spec.EllipticCurve;

/**
 * A NIST curve in plain affine arithmetic, to construct signatures that no honest signer makes.
 * Null is infinity.
 */
record WeierstrassPoint(Curve curve, BigInteger x, BigInteger y) {
  static BigInteger prime(Curve curve) {
    return ((ECFieldFp) curve.parameters().getCurve().getField()).getP();
  }

  static BigInteger order(Curve curve) {
    return curve.parameters().getOrder();
  }

  static WeierstrassPoint generator(Curve curve) {
    ECPoint base = curve.parameters().getGenerator();
    return new WeierstrassPoint(curve, base.getAffineX(), base.getAffineY());
  }

  /** The first point whose x is at least this. */
  static WeierstrassPoint from(Curve curve, BigInteger x) {
    EllipticCurve equation = curve.parameters().getCurve();
    BigInteger p = prime(curve);
    BigInteger square = x.pow(3).add(equation.getA().multiply(x)).add(equation.getB()).mod(p);
    BigInteger y = square.modPow(p.add(ONE).shiftRight(2), p);
    return y.modPow(TWO, p).equals(square)
        ? new WeierstrassPoint(curve, x, y)
        : from(curve, x.add(ONE));
  }

  static WeierstrassPoint sum(WeierstrassPoint a, WeierstrassPoint b) {
    if (a == null || b == null || (a.x.equals(b.x) && !a.equals(b))) {
      return a == null ? b : b == null ? a : null;
    }
    BigInteger p = prime(a.curve);
    BigInteger slope =
        a.equals(b)
            ? a.x
                .pow(2)
                .subtract(ONE)
                .multiply(BigInteger.valueOf(3))
                .multiply(a.y.multiply(TWO).modInverse(p))
            : b.y.subtract(a.y).multiply(b.x.subtract(a.x).modInverse(p));
    BigInteger x = slope.pow(2).subtract(a.x).subtract(b.x).mod(p);
    return new WeierstrassPoint(a.curve, x, slope.multiply(a.x.subtract(x)).subtract(a.y).mod(p));
  }

  WeierstrassPoint times(BigInteger scalar) {
    BigInteger reduced = scalar.mod(order(curve));
    WeierstrassPoint sum = null;
    for (int bit = reduced.bitLength() - 1; bit >= 0; bit--) {
      sum = sum(sum(sum, sum), reduced.testBit(bit) ? this : null);
    }
    return sum;
  }

  VerificationKey key() {
    try {
      return VerificationKey.ec(
          curve,
          ByteBuffer.allocate(1 + 2 * curve.width())
              .put((byte) 4)
              .put(Der.fixedWidth(x, curve.width()))
              .put(Der.fixedWidth(y, curve.width()))
              .array());
    } catch (InvalidKeyException e) {
      throw new IllegalStateException(e);
    }
  }
}
