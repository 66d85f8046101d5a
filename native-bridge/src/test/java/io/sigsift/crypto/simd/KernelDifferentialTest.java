package io.sigsift.crypto.simd;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class KernelDifferentialTest {
  /** For each algorithm. The long run sets this to ten million. */
  private static final int CHECKS = Integer.getInteger("sigsift.differential", 1000);

  private static final int ROUND = 500;

  /** RSA signs so slowly that its right signatures are used many times. */
  static Function<Random, SignatureCheck> signerOf(KernelAlgorithm algorithm, int checks) {
    if (algorithm.hasWindows()) {
      return algorithm == KernelAlgorithm.ED25519
          ? RandomChecks.ed25519()
          : RandomChecks.ecdsa(Curve.valueOf(algorithm.name()));
    }
    int keys = checks > 100_000 ? 16 : 2;
    List<SignatureCheck> signed =
        IntStream.range(0, 10 + checks / 1000)
            .mapToObj(
                i ->
                    TestKey.of(algorithm, i % keys)
                        .sign(Hash.values()[i % 5], new byte[] {(byte) i, (byte) (i >> 8)}))
            .toList();
    return random -> Kernels.copies(signed.get(random.nextInt(signed.size())), 1).get(0);
  }

  @ParameterizedTest
  @EnumSource
  void neverDisagreesWithConscrypt(KernelAlgorithm algorithm) {
    Function<Random, SignatureCheck> signer = signerOf(algorithm, CHECKS);
    for (int round = 0; round < CHECKS / ROUND; round++) {
      List<SignatureCheck> checks = RandomChecks.halfForged(signer, round, ROUND);
      List<Boolean> expected = Kernels.matchesByConscrypt(checks);
      assertThat(Collections.frequency(expected, true)).isEqualTo(ROUND / 2);
      for (Kernel kernel : Kernels.available()) {
        for (TableSize size : Kernels.sizesOf(algorithm)) {
          // Tables with windows take long to build for so many keys, and the stand-ins are slow.
          int count =
              kernel == Kernel.STAND_INS
                  ? size == TableSize.SMALL ? 24 : round == 0 ? 2 : 0
                  : size == TableSize.SMALL || CHECKS > 100_000 ? ROUND : 40;
          if (count > 0) {
            assertThat(Kernels.matches(kernel, size, checks.subList(0, count)))
                .as("%s, %s, round %d", kernel, size, round)
                .isEqualTo(expected.subList(0, count));
          }
        }
      }
    }
    Kernels.releaseTables();
  }
}
