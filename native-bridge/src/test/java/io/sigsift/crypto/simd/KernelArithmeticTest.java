package io.sigsift.crypto.simd;

import static java.math.BigInteger.ONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.key.Curve;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("slow")
class KernelArithmeticTest {
  private static final int FIELD_OPERATIONS = 8;
  private static final int INVERT = 5;

  private final Random random = new Random(1);

  static Stream<Arguments> fields() {
    List<Arguments> fields = new ArrayList<>();
    for (Kernel kernel : Kernels.available()) {
      for (Curve curve : List.of(Curve.P256, Curve.P384)) {
        KernelAlgorithm algorithm = KernelAlgorithm.valueOf(curve.name());
        fields.add(Arguments.of(kernel, algorithm, 0, WeierstrassPoint.prime(curve)));
        fields.add(
            Arguments.of(kernel, algorithm, FIELD_OPERATIONS, WeierstrassPoint.order(curve)));
      }
      fields.add(Arguments.of(kernel, KernelAlgorithm.ED25519, 0, EdwardsPoint.P));
      fields.add(Arguments.of(kernel, KernelAlgorithm.ED25519, FIELD_OPERATIONS, EdwardsPoint.L));
    }
    return fields.stream();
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
        : value.mod(ONE.shiftLeft(bound.bitLength() - random.nextInt(2))).min(bound.subtract(ONE));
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
    private final int limbs;
    private final BigInteger radix;

    Prober(Kernel kernel, KernelAlgorithm algorithm, BigInteger modulus) {
      this.kernel = kernel;
      this.algorithm = algorithm;
      this.modulus = modulus;
      this.limbs = modulus.bitLength() / 52 + 1;
      this.radix = ONE.shiftLeft(52 * limbs);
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
                .filter(
                    value ->
                        operation % FIELD_OPERATIONS != INVERT || value.mod(modulus).signum() != 0)
                .limit(kernel.lanes())
                .toArray(BigInteger[]::new);
        BigInteger[] b =
            Stream.generate(() -> extreme(secondBound, modulus))
                .limit(kernel.lanes())
                .toArray(BigInteger[]::new);
        long[] result = limbs(a, limbs);
        kernel.probe(algorithm, operation, result, limbs(b, limbs));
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
      return modulus.equals(EdwardsPoint.P) ? ONE : radix;
    }

    /** Compares values that differ in one bit, for each bit, and equal ones. */
    void expectComparison(int operation, BiPredicate<BigInteger, BigInteger> holds) {
      for (int bit = 0; bit < 52 * limbs; bit++) {
        BigInteger[] a =
            Stream.generate(() -> extreme(radix, modulus))
                .limit(kernel.lanes())
                .toArray(BigInteger[]::new);
        BigInteger[] b = a.clone();
        b[bit % b.length] = b[bit % b.length].flipBit(bit);
        long[] result = limbs(a, limbs);
        kernel.probe(algorithm, operation, result, limbs(b, limbs));
        for (int lane = 0; lane < a.length; lane++) {
          assertThat(result[lane] == 1)
              .as("operation %d, bit %d", operation, bit)
              .isEqualTo(holds.test(a[lane], b[lane]));
        }
      }
    }

    void expectProduct(int operation, boolean square) {
      boolean folded = modulus.equals(EdwardsPoint.P);
      BigInteger overR = r().modInverse(modulus);
      expect(
          operation,
          square && !folded ? times(15) : radix,
          folded ? radix : times(15),
          (a, b) -> a.multiply(square ? a : b).multiply(overR),
          (a, b) ->
              modulus.add(
                  folded ? modulus.shiftRight(7) : a.multiply(square ? a : b).divide(radix)));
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
        field.times(2).add(ONE),
        BigInteger::subtract,
        (a, b) -> a.add(field.times(2)));
    field.expect(first + 4, field.times(2), m, (a, b) -> a, (a, b) -> m.subtract(ONE));
    field.expect(
        first + INVERT,
        field.times(4),
        m,
        (a, b) -> a.modPow(m.subtract(BigInteger.TWO), m).multiply(field.r().pow(2)),
        (a, b) -> field.times(2));
    field.expectComparison(first + 6, BigInteger::equals);
    field.expectComparison(first + 7, (a, b) -> a.compareTo(b) < 0);
  }

  @ParameterizedTest
  @MethodSource("io.sigsift.crypto.simd.Kernels#available")
  void theCurvesOwnReductionsAgreeWithBigInteger(Kernel kernel) {
    for (Curve curve : List.of(Curve.P256, Curve.P384)) {
      BigInteger p = WeierstrassPoint.prime(curve);
      new Prober(kernel, KernelAlgorithm.valueOf(curve.name()), p)
          .expect(
              2 * FIELD_OPERATIONS,
              p.shiftLeft(4),
              p,
              (a, b) -> a,
              (a, b) -> p.add(p.shiftRight(7)));
    }
    new Prober(kernel, KernelAlgorithm.ED25519, EdwardsPoint.L)
        .expect(
            2 * FIELD_OPERATIONS,
            ONE.shiftLeft(256),
            ONE.shiftLeft(256),
            (low, high) -> high.shiftLeft(256).add(low),
            (a, b) -> EdwardsPoint.L.subtract(ONE));
  }

  @ParameterizedTest
  @MethodSource("io.sigsift.crypto.simd.Kernels#available")
  void rsaProductsAgreeWithBigInteger(Kernel kernel) {
    for (int round = 0; round < 120; round++) {
      int size = round % 3;
      int limbs = 40 + 20 * size;
      BigInteger top = ONE.shiftLeft(2048 + 1024 * size);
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
          KernelAlgorithm.values()[KernelAlgorithm.RSA2048.ordinal() + size],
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
