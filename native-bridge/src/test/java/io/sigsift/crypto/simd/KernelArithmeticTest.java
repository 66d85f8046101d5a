package io.sigsift.crypto.simd;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.key.Curve;
import java.math.BigInteger;
import java.security.spec.ECFieldFp;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class KernelArithmeticTest {
  private static final int FIELD_OPERATIONS = 6;
  private static final BigInteger R = BigInteger.ONE.shiftLeft(260);
  private static final BigInteger P256 =
      ((ECFieldFp) Curve.P256.parameters().getCurve().getField()).getP();

  private final Random random = new Random(1);

  static Stream<Arguments> fields() {
    return Kernels.available().stream()
        .flatMap(
            kernel ->
                Stream.of(
                    Arguments.of(kernel, KernelAlgorithm.P256, 0, P256),
                    Arguments.of(
                        kernel,
                        KernelAlgorithm.P256,
                        FIELD_OPERATIONS,
                        Curve.P256.parameters().getOrder()),
                    Arguments.of(kernel, KernelAlgorithm.ED25519, 0, Edwards.P),
                    Arguments.of(
                        kernel, KernelAlgorithm.ED25519, FIELD_OPERATIONS, EdwardsPoint.L)));
  }

  /**
   * A value below the bound: next to it, next to a multiple of the modulus, or with limbs at their
   * extremes.
   */
  private BigInteger extreme(BigInteger bound, BigInteger modulus) {
    BigInteger value = BigInteger.ZERO;
    int style = random.nextInt(6);
    for (int bits = 0; bits < bound.bitLength(); bits += 52) {
      value =
          value
              .shiftLeft(52)
              .or(
                  BigInteger.valueOf(
                      new long[] {-1, 0, 1, 1L << 51, random.nextLong()}
                              [style == 0 ? 0 : random.nextInt(5)]
                          & (1L << 52) - 1));
    }
    BigInteger near =
        BigInteger.valueOf(random.nextInt(3) - 1)
            .add(style == 1 ? bound : modulus.multiply(BigInteger.valueOf(random.nextInt(3))));
    return style == 1 || style == 2
        ? near.mod(bound)
        : value
            .mod(BigInteger.ONE.shiftLeft(bound.bitLength() - random.nextInt(2)))
            .min(bound.subtract(BigInteger.ONE));
  }

  private static long[] limbs(BigInteger[] values, int count) {
    return IntStream.range(0, count * values.length)
        .mapToLong(
            i ->
                values[i % values.length].shiftRight(i / values.length * 52).longValue()
                    & (1L << 52) - 1)
        .toArray();
  }

  private static BigInteger value(long[] limbs, int lane, int lanes) {
    BigInteger value = BigInteger.ZERO;
    for (int at = limbs.length - lanes + lane; at >= 0; at -= lanes) {
      assertThat(limbs[at]).isBetween(0L, (1L << 52) - 1);
      value = value.shiftLeft(52).add(BigInteger.valueOf(limbs[at]));
    }
    return value;
  }

  /** The operations of one algorithm under one modulus. */
  private final class Prober {
    private final Kernel kernel;
    private final KernelAlgorithm algorithm;
    private final BigInteger modulus;

    Prober(Kernel kernel, KernelAlgorithm algorithm, BigInteger modulus) {
      this.kernel = kernel;
      this.algorithm = algorithm;
      this.modulus = modulus;
    }

    BigInteger times(int factor) {
      return modulus.multiply(BigInteger.valueOf(factor));
    }

    void expect(
        int operation,
        BigInteger firstBound,
        BigInteger secondBound,
        BinaryOperator<BigInteger> congruent,
        BinaryOperator<BigInteger> atMost) {
      for (int round = 0; round < 60; round++) {
        BigInteger[] a =
            Stream.generate(() -> extreme(firstBound, modulus))
                .limit(kernel.lanes())
                .toArray(BigInteger[]::new);
        BigInteger[] b =
            Stream.generate(() -> extreme(secondBound, modulus))
                .limit(kernel.lanes())
                .toArray(BigInteger[]::new);
        long[] result = limbs(a, 5);
        kernel.probe(algorithm, operation, result, limbs(b, 5));
        for (int lane = 0; lane < a.length; lane++) {
          assertThat(value(result, lane, a.length).mod(modulus))
              .as("operation %d on %s and %s", operation, a[lane], b[lane])
              .isEqualTo(congruent.apply(a[lane], b[lane]).mod(modulus));
          assertThat(value(result, lane, a.length))
              .isLessThanOrEqualTo(atMost.apply(a[lane], b[lane]));
        }
      }
    }

    /**
     * Modulo 2^255 - 19 there is no Montgomery form, and every product ends just above it at most.
     */
    BigInteger r() {
      return modulus.equals(Edwards.P) ? BigInteger.ONE : R;
    }

    void expectProduct(int operation, boolean square) {
      boolean folded = modulus.equals(Edwards.P);
      BigInteger overR = r().modInverse(modulus);
      expect(
          operation,
          square && !folded ? times(15) : R,
          folded ? R : times(15),
          (a, b) -> a.multiply(square ? a : b).multiply(overR),
          (a, b) ->
              modulus.add(folded ? modulus.shiftRight(7) : a.multiply(square ? a : b).divide(R)));
    }
  }

  @ParameterizedTest(name = "{0} {1} {2}")
  @MethodSource("fields")
  void fieldOperationsAgreeWithBigIntegerAndKeepTheirBounds(
      Kernel kernel, KernelAlgorithm algorithm, int first, BigInteger m) {
    Prober field = new Prober(kernel, algorithm, m);
    field.expectProduct(first, false);
    field.expectProduct(first + 1, true);
    field.expect(first + 2, field.times(8), field.times(8), BigInteger::add, BigInteger::add);
    field.expect(
        first + 3,
        field.times(14),
        field.times(2).add(BigInteger.ONE),
        BigInteger::subtract,
        (a, b) -> a.add(field.times(2)));
    field.expect(first + 4, field.times(2), m, (a, b) -> a, (a, b) -> m.subtract(BigInteger.ONE));
    field.expect(
        first + 5,
        field.times(4),
        m,
        (a, b) -> a.modPow(m.subtract(BigInteger.TWO), m).multiply(field.r().pow(2)),
        (a, b) -> field.times(2));
  }

  @ParameterizedTest
  @MethodSource("io.sigsift.crypto.simd.Kernels#available")
  void theCurvesOwnReductionsAgreeWithBigInteger(Kernel kernel) {
    Prober p256 = new Prober(kernel, KernelAlgorithm.P256, P256);
    p256.expect(2 * FIELD_OPERATIONS, R, R, (a, b) -> a, (a, b) -> P256.add(P256.shiftRight(7)));

    new Prober(kernel, KernelAlgorithm.ED25519, EdwardsPoint.L)
        .expect(
            2 * FIELD_OPERATIONS,
            R.shiftRight(4),
            R.shiftRight(4),
            (low, high) -> high.shiftLeft(256).add(low),
            (a, b) -> EdwardsPoint.L.subtract(BigInteger.ONE));
  }

  @ParameterizedTest
  @MethodSource("io.sigsift.crypto.simd.Kernels#available")
  void rsaProductsAgreeWithBigInteger(Kernel kernel) {
    for (int round = 0; round < 120; round++) {
      int size = round % 3;
      int limbs = 40 + 20 * size;
      BigInteger top = BigInteger.ONE.shiftLeft(2048 + 1024 * size);
      BigInteger[] n =
          Stream.generate(() -> extreme(top, top).setBit(0).setBit(top.bitLength() - 2))
              .limit(kernel.lanes())
              .toArray(BigInteger[]::new);
      BigInteger[] a = Stream.of(n).map(m -> extreme(m.shiftLeft(1), m)).toArray(BigInteger[]::new);
      BigInteger[] b =
          round % 2 == 1
              ? a
              : Stream.of(n).map(m -> extreme(m.shiftLeft(1), m)).toArray(BigInteger[]::new);
      long[] result = limbs(a, 2 * limbs);
      kernel.probe(
          KernelAlgorithm.values()[2 + size],
          round % 2,
          result,
          limbs(
              IntStream.range(0, n.length)
                  .mapToObj(i -> n[i].shiftLeft(52 * limbs).or(b[i]))
                  .toArray(BigInteger[]::new),
              2 * limbs));
      for (int lane = 0; lane < n.length; lane++) {
        assertThat(value(result, lane, n.length)).isLessThan(n[lane].shiftLeft(1));
        assertThat(value(result, lane, n.length).shiftLeft(52 * limbs).mod(n[lane]))
            .isEqualTo(a[lane].multiply(b[lane]).mod(n[lane]));
      }
    }
  }
}
