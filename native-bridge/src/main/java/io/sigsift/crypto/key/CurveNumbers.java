package io.sigsift.crypto.key;

import java.math.BigInteger;
import java.security.spec.ECFieldFp;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.EllipticCurve;

/**
 * The numbers of FIPS 186-4, appendix D. The JDK has them too, but only loads all its providers to
 * find them.
 */
final class CurveNumbers {
  private CurveNumbers() {}

  static ECParameterSpec of(Curve curve) {
    return switch (curve) {
      case P224 ->
          of(
              "ffffffffffffffffffffffffffffffff000000000000000000000001",
              "b4050a850c04b3abf54132565044b0b7d7bfd8ba270b39432355ffb4",
              "b70e0cbd6bb4bf7f321390b94a03c1d356c21122343280d6115c1d21",
              "bd376388b5f723fb4c22dfe6cd4375a05a07476444d5819985007e34",
              "ffffffffffffffffffffffffffff16a2e0b8f03e13dd29455c5c2a3d");
      case P256 ->
          of(
              "ffffffff00000001000000000000000000000000ffffffffffffffffffffffff",
              "5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b",
              "6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296",
              "4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5",
              "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551");
      case P384 ->
          of(
              "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffeff"
                  + "ffffff0000000000000000ffffffff",
              "b3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac6"
                  + "56398d8a2ed19d2a85c8edd3ec2aef",
              "aa87ca22be8b05378eb1c71ef320ad746e1d3b628ba79b9859f741e082542a3855"
                  + "02f25dbf55296c3a545e3872760ab7",
              "3617de4a96262c6f5d9e98bf9292dc29f8f41dbd289a147ce9da3113b5f0b8c00a"
                  + "60b1ce1d7e819d7a431d7c90ea0e5f",
              "ffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf58"
                  + "1a0db248b0a77aecec196accc52973");
      case P521 ->
          of(
              "1fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
                  + "fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff",
              "51953eb9618e1c9a1f929a21a0b68540eea2da725b99b315f3b8b489918ef109e1"
                  + "56193951ec7e937b1652c0bd3bb1bf073573df883d2c34f1ef451fd46b503f00",
              "c6858e06b70404e9cd9e3ecb662395b4429c648139053fb521f828af606b4d3dba"
                  + "a14b5e77efe75928fe1dc127a2ffa8de3348b3c1856a429bf97e7e31c2e5bd66",
              "11839296a789a3bc0045c8a5fb42c7d1bd998f54449579b446817afbd17273e662"
                  + "c97ee72995ef42640c550b9013fad0761353c7086a272c24088be94769fd16650",
              "1fffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff"
                  + "a51868783bf2f966b7fcc0148f709a5d03bb5c9b8899c47aebb6fb71e91386409");
    };
  }

  private static ECParameterSpec of(String prime, String b, String x, String y, String order) {
    BigInteger p = new BigInteger(prime, 16);
    return new ECParameterSpec(
        new EllipticCurve(
            new ECFieldFp(p), p.subtract(BigInteger.valueOf(3)), new BigInteger(b, 16)),
        new ECPoint(new BigInteger(x, 16), new BigInteger(y, 16)),
        new BigInteger(order, 16),
        1);
  }
}
