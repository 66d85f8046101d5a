package io.sigsift.crypto.simd;

import static io.sigsift.crypto.simd.EdwardsPoint.BASE;
import static io.sigsift.crypto.simd.EdwardsPoint.L;
import static io.sigsift.crypto.simd.EdwardsPoint.littleEndian;
import static io.sigsift.crypto.simd.P256Point.G;
import static io.sigsift.crypto.simd.P256Point.N;
import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.Engines;
import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Der;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.Providers;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Signatures that were constructed to hit the kernel's exceptional cases. */
@Tag("slow")
class KernelEdgeTest {
  private static final BigInteger SECRET = new BigInteger(250, new Random(1));

  private static void allKernelsAgreeWithConscrypt(List<SignatureCheck> checks) {
    List<Boolean> expected = Kernels.acceptedByConscrypt(checks);
    assertThat(expected).contains(true, false);
    assertThat(Kernels.available())
        .allSatisfy(kernel -> assertThat(Kernels.accepted(kernel, checks)).isEqualTo(expected));
  }

  private static List<SignatureCheck> inALongBatch(List<SignatureCheck> checks) {
    return IntStream.range(0, 128)
        .mapToObj(i -> checks.get(i % checks.size()))
        .map(Kernels::copy)
        .toList();
  }

  private static SignatureCheck ecdsa(P256Point key, BigInteger digest, BigInteger r, BigInteger s)
      throws InvalidKeyException {
    SignatureCheck check =
        Kernels.check(
            key.key(),
            Hash.SHA256,
            new byte[0],
            Der.encode(Der.SEQUENCE, Der.integer(r), Der.integer(s)));
    System.arraycopy(Der.fixedWidth(digest, 32), 0, check.digest, 0, 32);
    return check;
  }

  /** The signature for which the verifier computes u1 G + u2 Q, and compares it with r. */
  private static SignatureCheck withScalars(
      P256Point key, BigInteger u1, BigInteger u2, BigInteger r) throws InvalidKeyException {
    BigInteger s = r.multiply(u2.modInverse(N)).mod(N);
    return ecdsa(key, u1.multiply(s).mod(N), r, s);
  }

  private static SignatureCheck rightFor(BigInteger u1, BigInteger u2) throws InvalidKeyException {
    return withScalars(G.times(SECRET), u1, u2, G.times(u1.add(u2.multiply(SECRET))).x());
  }

  @Test
  void p256ScalarsMustBeInRangeAndInStrictDer() throws Exception {
    P256Point key = G.times(SECRET);
    BigInteger r = G.x();
    BigInteger digest = ONE.subtract(r.multiply(SECRET)).mod(N);
    List<SignatureCheck> checks = new ArrayList<>();
    for (BigInteger odd :
        List.of(
            ONE, ZERO, N, N.add(ONE), N.subtract(ONE), ONE.shiftLeft(256).add(ONE), ONE.negate())) {
      checks.addAll(
          List.of(
              ecdsa(key, digest, r, odd),
              ecdsa(key, digest, odd, ONE),
              ecdsa(key, ZERO, odd, odd),
              ecdsa(key, digest, r.add(N), odd)));
    }
    checks.add(
        ecdsa(key, digest, r, ONE)
            .signature(
                Der.encode(
                    Der.SEQUENCE, Der.integer(r), Der.encode(Der.INTEGER, new byte[] {0, 1}))));

    allKernelsAgreeWithConscrypt(checks);
  }

  @Test
  void p256TakesScalarsWithZeroAndExtremeDigits() throws Exception {
    List<BigInteger> scalars =
        List.of(
            ONE,
            TWO,
            N.subtract(ONE),
            N.subtract(TWO),
            ONE.shiftLeft(255),
            ONE.shiftLeft(248).subtract(ONE),
            ONE.shiftLeft(88).add(ONE));
    List<SignatureCheck> checks =
        new ArrayList<>(List.of(rightFor(ZERO, SECRET), withScalars(G, ONE, TWO, ONE)));
    for (BigInteger scalar : scalars) {
      checks.addAll(
          List.of(
              rightFor(scalar, SECRET),
              rightFor(SECRET.shiftRight(3), scalar),
              rightFor(scalar, scalar)));
    }

    allKernelsAgreeWithConscrypt(checks);
    // Only a long batch has its points added in pairs.
    allKernelsAgreeWithConscrypt(inALongBatch(checks));
  }

  @Test
  void p256AcceptsNothingWrongWhereSumsDoubleOrVanish() throws Exception {
    P256Point key = G.times(SECRET);
    BigInteger u1 = ONE.shiftLeft(200).add(BigInteger.valueOf(4097));
    // The key's part comes first, and the generator's first digit for u1 is -2047.
    BigInteger meets = BigInteger.valueOf(2047).multiply(SECRET.modInverse(N));
    BigInteger equal = u1.multiply(SECRET.modInverse(N));
    P256Point high = P256Point.from(N.add(ONE));
    P256Point keyForHigh = P256Point.sum(high, G.times(u1.negate()));
    List<SignatureCheck> right =
        List.of(
            rightFor(u1, meets),
            rightFor(u1, meets.negate()),
            withScalars(keyForHigh, u1, ONE, high.x().subtract(N)),
            rightFor(u1, equal));
    List<SignatureCheck> wrong =
        new ArrayList<>(List.of(withScalars(keyForHigh, u1, ONE, high.x())));
    // In a long batch the generator's first term is the sum of eight digits, all at their lowest
    // but the second.
    BigInteger paired =
        ONE.shiftLeft(88).subtract(BigInteger.valueOf(4097)).multiply(SECRET.modInverse(N));
    for (BigInteger u2 :
        List.of(meets, meets.negate(), paired, paired.negate(), equal, equal.negate())) {
      wrong.addAll(
          List.of(withScalars(key, u1, u2, ONE), withScalars(key, u1, u2, G.times(u1).x())));
    }

    assertThat(Kernels.acceptedByConscrypt(right)).containsOnly(true);
    assertThat(Kernels.available())
        .allSatisfy(
            kernel -> {
              assertThat(Kernels.accepted(kernel, wrong)).containsOnly(false);
              assertThat(Kernels.accepted(kernel, inALongBatch(wrong))).containsOnly(false);
              assertThat(Kernels.accepted(kernel, right))
                  .as("exceptional sums and x >= n are left to Conscrypt")
                  .containsExactly(false, false, false, true);
              assertThat(
                      Kernels.accepted(
                          kernel, inALongBatch(List.of(rightFor(u1, paired), rightFor(u1, equal)))))
                  .as("an exceptional sum of pairs spoils no neighbour")
                  .endsWith(false, true);
              SignatureCheck[] many =
                  Collections.nCopies(20, right).stream()
                      .flatMap(List::stream)
                      .toArray(SignatureCheck[]::new);
              new SimdEngine(kernel, Engines.open("conscrypt", warning -> {}), HotKeys.BUDGET_BYTES)
                  .newSession()
                  .verify(many, many.length);
              assertThat(right).allMatch(check -> check.outcome == Outcome.MATCH);
            });
  }

  /**
   * Signs as if the key were {@code secret} times the base point, and R were {@code nonce} times
   * it.
   */
  private static SignatureCheck eddsa(
      byte[] key, BigInteger secret, byte[] r, BigInteger nonce, int message, BigInteger extra)
      throws InvalidKeyException {
    byte[] hash =
        Hash.SHA512.of(ByteBuffer.allocate(65).put(r).put(key).put((byte) message).array());
    BigInteger h =
        IntStream.range(0, 64)
            .mapToObj(i -> BigInteger.valueOf(hash[i] & 0xff).shiftLeft(8 * i))
            .reduce(ZERO, BigInteger::add);
    return Kernels.check(
        VerificationKey.ed25519(key),
        Hash.SHA256,
        new byte[] {(byte) message},
        ByteBuffer.allocate(64)
            .put(r)
            .put(littleEndian(nonce.add(h.multiply(secret)).mod(L).add(extra)))
            .array());
  }

  @Test
  void ed25519WantsSBelowLAndACanonicalR() throws Exception {
    byte[] key = BASE.times(SECRET).encode();
    List<SignatureCheck> checks = new ArrayList<>();
    for (BigInteger extra : List.of(ZERO, L, L.shiftLeft(1), L.shiftLeft(3))) {
      checks.add(eddsa(key, SECRET, BASE.encode(), ONE, 0, extra));
    }
    for (BigInteger identity : List.of(ONE, ONE.setBit(255), Edwards.P.add(ONE))) {
      checks.add(eddsa(key, SECRET, littleEndian(identity), ZERO, 0, ZERO));
    }

    allKernelsAgreeWithConscrypt(checks);
  }

  @Test
  void ed25519TreatsKeysOfSmallAndMixedOrderAsBoringSslDoes() throws Exception {
    EdwardsPoint torsion = EdwardsPoint.ofOrderEight();
    EdwardsPoint honest = BASE.times(SECRET);
    List<SignatureCheck> checks = new ArrayList<>();
    for (int i = 0; i < 8 * 24; i++) {
      EdwardsPoint small = torsion.times(BigInteger.valueOf(i % 8));
      EdwardsPoint inR = torsion.times(BigInteger.valueOf(i / 8 % 3));
      checks.addAll(
          List.of(
              eddsa(small.encode(), ZERO, inR.encode(), ZERO, i, ZERO),
              eddsa(honest.plus(small).encode(), SECRET, BASE.plus(inR).encode(), ONE, i, ZERO)));
    }

    allKernelsAgreeWithConscrypt(checks);
    assertThat(Stream.of(ONE.setBit(255), Edwards.P.add(ONE), TWO))
        .as("odd encodings get no table")
        .allMatch(y -> Edwards.negated(littleEndian(y)) == null);
  }

  @ParameterizedTest(name = "{index}")
  @CsvFileSource(resources = "rfc8032.txt")
  void ed25519TakesTheVectorsOfRfc8032(String publicKey, String signature, String message)
      throws Exception {
    HexFormat hex = HexFormat.of();
    VerificationKey key = VerificationKey.ed25519(hex.parseHex(publicKey));
    List<SignatureCheck> checks =
        Stream.of("", "00")
            .map(suffix -> hex.parseHex(Objects.toString(message, "") + suffix))
            .map(signed -> Kernels.check(key, Hash.SHA256, signed, hex.parseHex(signature)))
            .toList();

    assertThat(Kernels.available())
        .allSatisfy(
            kernel -> assertThat(Kernels.accepted(kernel, checks)).containsExactly(true, false));
  }

  @ParameterizedTest
  @EnumSource(names = {"RSA2048", "RSA3072", "RSA4096"})
  void rsaComparesEveryByteOfTheBlockAndWantsAValueBelowN(KernelAlgorithm algorithm)
      throws Exception {
    TestKey pair = TestKey.of(algorithm, 0);
    BigInteger n = new BigInteger(1, pair.key().material);
    int width = pair.key().material.length;
    SignatureCheck good =
        IntStream.range(0, 999)
            .mapToObj(i -> pair.sign(Hash.SHA256, new byte[i]))
            .filter(check -> new BigInteger(1, check.signature).add(n).bitLength() <= 8 * width)
            .findFirst()
            .orElseThrow();
    BigInteger s = new BigInteger(1, good.signature);
    List<byte[]> signatures =
        new ArrayList<>(
            Stream.of(s, s.add(n), n, n.subtract(s), ZERO, ONE)
                .map(value -> Der.fixedWidth(value, width))
                .toList());
    Cipher raw = Cipher.getInstance("RSA/ECB/NoPadding", Providers.conscrypt());
    raw.init(Cipher.DECRYPT_MODE, pair.secret());
    for (int at = 0; at < width; at++) {
      signatures.add(
          raw.doFinal(
              Der.fixedWidth(
                  s.modPow(BigInteger.valueOf(65_537), n).flipBit(8 * at + at % 7), width)));
    }

    allKernelsAgreeWithConscrypt(
        signatures.stream()
            .map(signature -> Kernels.check(pair.key(), Hash.SHA256, good.message, signature))
            .toList());
  }
}
