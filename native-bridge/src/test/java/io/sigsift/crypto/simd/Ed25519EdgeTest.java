package io.sigsift.crypto.simd;

import static io.sigsift.crypto.simd.EdwardsPoint.BASE;
import static io.sigsift.crypto.simd.EdwardsPoint.L;
import static io.sigsift.crypto.simd.EdwardsPoint.littleEndian;
import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Signatures that no honest signer makes, on which implementations are known to differ. */
@Tag("slow")
class Ed25519EdgeTest {
  private static final BigInteger SECRET = new BigInteger(250, new Random(1));

  /**
   * Signs as if the key were {@code secret} times the base point, and R were {@code nonce} times
   * it.
   */
  private static SignatureCheck eddsa(
      byte[] key, BigInteger secret, byte[] r, BigInteger nonce, int message, BigInteger extra)
      throws InvalidKeyException {
    BigInteger h = RandomChecks.challenge(r, key, new byte[] {(byte) message});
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
  void wantsSBelowLAndACanonicalR() throws Exception {
    byte[] key = BASE.times(SECRET).encode();
    List<SignatureCheck> checks = new ArrayList<>();
    for (BigInteger extra : List.of(ZERO, L, L.shiftLeft(1), L.shiftLeft(3))) {
      checks.add(eddsa(key, SECRET, BASE.encode(), ONE, 0, extra));
    }
    for (BigInteger identity : List.of(ONE, ONE.setBit(255), EdwardsPoint.P.add(ONE))) {
      checks.add(eddsa(key, SECRET, littleEndian(identity), ZERO, 0, ZERO));
    }

    Kernels.allAgreeWithConscrypt(checks);
  }

  @Test
  void treatsKeysOfSmallAndMixedOrderAsBoringSslDoes() throws Exception {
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

    Kernels.allAgreeWithConscrypt(checks);
  }

  @Test
  void leavesKeysThatAreOffTheCurveOrOddlyEncodedToConscrypt() throws Exception {
    BigInteger p = EdwardsPoint.P;
    List<SignatureCheck> checks = new ArrayList<>();
    for (BigInteger y :
        List.of(
            ONE.setBit(255),
            p.subtract(ONE).setBit(255),
            p,
            p.add(ONE),
            p.add(ONE).setBit(255),
            p.add(BigInteger.valueOf(18)),
            TWO)) {
      for (int message = 0; message < 8; message++) {
        checks.add(eddsa(littleEndian(y), ZERO, littleEndian(ONE), ZERO, message, ZERO));
      }
    }
    int odd = checks.size();
    checks.addAll(
        Kernels.copies(eddsa(BASE.times(SECRET).encode(), SECRET, BASE.encode(), ONE, 0, ZERO), 5));
    Collections.shuffle(checks, new Random(1));
    List<Boolean> expected = Kernels.matchesByConscrypt(checks);
    for (Kernel kernel : Kernels.available()) {
      SimdEngine engine =
          new SimdEngine(kernel, new KeyTables(0), Kernels::conscrypt, warning -> {});
      assertThat(Kernels.matchesBy(engine.newSession(), checks)).isEqualTo(expected);
      assertThat(engine.decidedByKernel()).hasValue(checks.size() - odd);
    }
  }

  @ParameterizedTest(name = "{index}")
  @CsvFileSource(resources = "rfc8032.txt")
  void takesTheVectorsOfRfc8032(String publicKey, String signature, String message)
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
            kernel ->
                assertThat(Kernels.matches(kernel, TableSize.SMALL, checks))
                    .containsExactly(true, false));
  }
}
