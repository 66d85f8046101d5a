package io.sigsift.crypto.simd;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Signatures that were constructed to hit the cases which the usual formulas do not cover. */
@Tag("slow")
class EcdsaEdgeTest {
  private static final BigInteger SECRET = new BigInteger(250, new Random(1));

  @Nested
  class OnP256 extends Edges {
    OnP256() {
      super(Curve.P256, 11);
    }
  }

  @Nested
  class OnP384 extends Edges {
    OnP384() {
      super(Curve.P384, 10);
    }
  }

  abstract static class Edges {
    private final Curve curve;
    private final BigInteger n;
    private final WeierstrassPoint generator;
    private final WeierstrassPoint key;
    private final int bits;

    /** The bits of each window in the generator's table. */
    private final int windowBits;

    Edges(Curve curve, int windowBits) {
      this.curve = curve;
      this.n = WeierstrassPoint.order(curve);
      this.generator = WeierstrassPoint.generator(curve);
      this.key = generator.times(SECRET);
      this.bits = 8 * curve.width();
      this.windowBits = windowBits;
    }

    private SignatureCheck ecdsa(
        WeierstrassPoint signer, BigInteger digest, BigInteger r, BigInteger s) {
      SignatureCheck check =
          Kernels.check(
              signer.key(),
              curve == Curve.P256 ? Hash.SHA256 : Hash.SHA384,
              new byte[0],
              Der.encode(Der.SEQUENCE, Der.integer(r), Der.integer(s)));
      System.arraycopy(Der.fixedWidth(digest, curve.width()), 0, check.digest, 0, curve.width());
      return check;
    }

    /** The signature for which the verifier computes u1 G + u2 Q, and compares it with r. */
    private SignatureCheck withScalars(
        WeierstrassPoint signer, BigInteger u1, BigInteger u2, BigInteger r) {
      BigInteger s = r.multiply(u2.modInverse(n)).mod(n);
      return ecdsa(signer, u1.multiply(s).mod(n), r, s);
    }

    /** The right signature with these scalars if there is one, and two wrong ones. */
    private List<SignatureCheck> around(BigInteger u1, BigInteger u2) {
      WeierstrassPoint sum = generator.times(u1.add(u2.multiply(SECRET)));
      return List.of(
          withScalars(key, u1, u2, sum == null ? key.x() : sum.x()),
          withScalars(key, u1, u2, ONE),
          withScalars(key, u1, u2, generator.times(u1.signum() == 0 ? ONE : u1).x()));
    }

    @Test
    void scalarsMustBeInRangeAndInStrictDer() {
      BigInteger r = generator.x();
      BigInteger digest = ONE.subtract(r.multiply(SECRET)).mod(n);
      List<SignatureCheck> checks = new ArrayList<>();
      for (BigInteger odd :
          List.of(
              ONE,
              ZERO,
              n,
              n.add(ONE),
              n.subtract(ONE),
              ONE.shiftLeft(bits).subtract(ONE),
              ONE.shiftLeft(bits).add(ONE),
              ONE.shiftLeft(bits + 16).add(ONE),
              ONE.negate())) {
        checks.addAll(
            List.of(
                ecdsa(key, digest, r, odd),
                ecdsa(key, digest, odd, ONE),
                ecdsa(key, ZERO, odd, odd),
                ecdsa(key, digest, r.add(n), odd)));
      }
      checks.add(
          ecdsa(key, digest, r, ONE)
              .signature(
                  Der.encode(
                      Der.SEQUENCE, Der.integer(r), Der.encode(Der.INTEGER, new byte[] {0, 1}))));
      Kernels.allAgreeWithConscrypt(checks);
    }

    @Test
    void takesAnROfOneOrJustBelowTheOrderAndADigestAboveIt() {
      List<SignatureCheck> checks = new ArrayList<>();
      for (BigInteger from : List.of(ONE, n.subtract(BigInteger.valueOf(9)))) {
        WeierstrassPoint sum = WeierstrassPoint.from(curve, from);
        WeierstrassPoint signer = WeierstrassPoint.sum(sum, generator.times(SECRET.negate()));
        checks.add(withScalars(signer, SECRET, ONE, sum.x()));
        checks.add(withScalars(signer, SECRET, ONE, sum.x().add(ONE)));
      }
      BigInteger highest = ONE.shiftLeft(bits).subtract(ONE);
      checks.add(
          ecdsa(key, highest, generator.x(), generator.x().multiply(SECRET).add(highest).mod(n)));
      assertThat(Kernels.matchesByConscrypt(checks))
          .containsExactly(true, false, true, false, true);
      Kernels.allAgreeWithConscrypt(checks);
    }

    @Test
    void takesScalarsWithZeroAndExtremeDigits() {
      List<SignatureCheck> checks = new ArrayList<>(around(ZERO, SECRET));
      for (BigInteger scalar :
          List.of(
              ONE,
              TWO,
              n.subtract(ONE),
              n.subtract(TWO),
              ONE.shiftLeft(bits - 1),
              ONE.shiftLeft(bits - 8).subtract(ONE),
              ONE.shiftLeft(88).add(ONE))) {
        checks.add(around(scalar, SECRET).get(0));
        checks.add(around(SECRET.shiftRight(3), scalar).get(0));
        checks.add(around(scalar, scalar).get(0));
      }
      Kernels.allAgreeWithConscrypt(checks);
    }

    /** The key's part comes first. It is made to meet each of the generator's first terms. */
    @Test
    void judgesSumsThatDoubleOrPassThroughInfinity() {
      // In each of the first eight windows, this scalar's digit is the lowest.
      BigInteger u1 = ONE.shiftLeft(200).add(ONE);
      BigInteger overSecret = SECRET.modInverse(n);
      List<SignatureCheck> checks = new ArrayList<>();
      // One window alone, and two, four or eight that were added in pairs.
      for (int windows = 1; windows <= 8; windows *= 2) {
        BigInteger meets = ONE.shiftLeft(windows * windowBits).subtract(ONE).multiply(overSecret);
        checks.addAll(around(u1, meets));
        checks.addAll(around(u1, meets.negate()));
      }
      assertThat(Kernels.matchesByConscrypt(checks)).startsWith(true, false, false, true);
      checks.addAll(around(u1, u1.multiply(overSecret)));
      checks.addAll(around(u1, u1.multiply(overSecret).negate()));
      Kernels.allAgreeWithConscrypt(checks);
    }

    /** With no secret known, the scalar can still make the key's own last term meet the rest. */
    @Test
    void judgesScalarsWhoseTopDigitMeetsTheRest() {
      List<SignatureCheck> checks = new ArrayList<>();
      for (int below : curve == Curve.P256 ? List.of(248, 253) : List.of(378, 380)) {
        BigInteger top = n.shiftRight(below).setBit(0).shiftLeft(below);
        checks.addAll(around(SECRET, top.shiftLeft(1).mod(n)));
      }
      Kernels.allAgreeWithConscrypt(checks);
    }

    @Test
    void takesAnXAboveTheOrderOnlyAsItsRemainder() {
      WeierstrassPoint high = WeierstrassPoint.from(curve, n.add(ONE));
      WeierstrassPoint low = WeierstrassPoint.from(curve, ONE);
      WeierstrassPoint rest = generator.times(SECRET.negate());
      List<SignatureCheck> checks =
          List.of(
              withScalars(WeierstrassPoint.sum(high, rest), SECRET, ONE, high.x().subtract(n)),
              withScalars(WeierstrassPoint.sum(high, rest), SECRET, ONE, high.x()),
              // Here r + n is x + p, which must not pass for x.
              withScalars(
                  WeierstrassPoint.sum(low, rest),
                  SECRET,
                  ONE,
                  low.x().add(WeierstrassPoint.prime(curve)).subtract(n)));
      assertThat(Kernels.matchesByConscrypt(checks)).containsExactly(true, false, false);
      Kernels.allAgreeWithConscrypt(checks);
    }
  }
}
