package io.sigsift.crypto.simd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.Vectors;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class KernelTest {
  /** The long run sets this to ten million. */
  private static final int DIFFERENTIAL_CHECKS = Integer.getInteger("sigsift.differential", 10_000);

  private static SignatureCheck forged(SignatureCheck good, Random random) {
    byte[] signature = good.signature.clone();
    signature[random.nextInt(signature.length)] ^= (byte) (1 << random.nextInt(8));
    return Kernels.check(good.key(), good.hash, good.message, signature);
  }

  @ParameterizedTest
  @EnumSource
  void judgesEachLaneAloneInBatchesOfEveryLength(KernelAlgorithm algorithm) {
    Random random = new Random(1);
    List<SignatureCheck> good =
        IntStream.range(0, 11)
            .mapToObj(i -> TestKey.of(algorithm, i % 2).sign(Hash.values()[i % 5], new byte[i]))
            .toList();
    for (Kernel kernel : Kernels.available()) {
      boolean quick =
          kernel != Kernel.PORTABLE && algorithm.compareTo(KernelAlgorithm.RSA2048) <= 0;
      for (int length :
          IntStream.concat(
                  IntStream.rangeClosed(1, quick ? Kernel.MAX_BATCH / 8 : 17),
                  quick
                      ? IntStream.of(65, 129, 511, 512, 513)
                      : algorithm == KernelAlgorithm.P256
                          ? IntStream.of(25, 49, 105, 131)
                          : IntStream.empty())
              .toArray()) {
        List<Boolean> right = Stream.generate(random::nextBoolean).limit(length).toList();
        for (boolean inverted : new boolean[] {false, true}) {
          List<SignatureCheck> checks =
              IntStream.range(0, length)
                  .mapToObj(
                      i ->
                          right.get(i) != inverted
                              ? Kernels.copy(good.get(i % 11))
                              : forged(good.get(i % 11), random))
                  .toList();
          assertThat(Kernels.accepted(kernel, checks))
              .as("%s, %d checks", kernel, length)
              .isEqualTo(right.stream().map(value -> value != inverted).toList());
        }
      }
    }
  }

  @Test
  void agreesWithTheP256Vectors() throws Exception {
    List<Map<String, String>> vectors =
        Vectors.read("ecdsa-SigVer.rsp").stream()
            .filter(vector -> vector.get("section").startsWith("P-256"))
            .toList();
    List<SignatureCheck> checks = new ArrayList<>();
    for (Map<String, String> vector : vectors) {
      checks.add(
          Kernels.check(
              Vectors.ecKey(Curve.P256, vector),
              Hash.valueOf(vector.get("section").substring(6).replace("-", "")),
              Vectors.bytes(vector, "Msg"),
              Vectors.ecSignature(vector)));
    }

    assertThat(Kernels.available())
        .allSatisfy(
            kernel ->
                assertThat(Kernels.accepted(kernel, checks))
                    .isEqualTo(vectors.stream().map(Vectors::passes).toList())
                    .contains(true));
  }

  @Test
  void neverDisagreesWithConscrypt() {
    List<Kernel> kernels = Kernels.available();
    Random random = new Random(2);
    long accepted = 0;
    for (int round = 0; round < DIFFERENTIAL_CHECKS / 500; round++) {
      KernelAlgorithm algorithm =
          KernelAlgorithm.values()[round % 100 == 3 ? 3 : round % 100 == 4 ? 4 : round % 3];
      // RSA signs so slowly that each of its signatures is used many times.
      int uses = algorithm.compareTo(KernelAlgorithm.RSA2048) < 0 ? 4 : 100;
      List<SignatureCheck> checks = new ArrayList<>();
      while (checks.size() < 500) {
        int keys = uses == 4 ? 32 : 2;
        SignatureCheck good =
            TestKey.of(algorithm, random.nextInt(keys))
                .sign(
                    Hash.values()[random.nextInt(5)],
                    Long.toString(random.nextLong()).getBytes(UTF_8));
        checks.addAll(
            List.of(
                good,
                Kernels.check(
                    TestKey.of(algorithm, random.nextInt(keys)).key(),
                    good.hash,
                    random.nextBoolean() ? good.message : new byte[1],
                    good.signature)));
        Stream.generate(() -> forged(good, random)).limit(uses - 2).forEach(checks::add);
      }
      Collections.shuffle(checks, random);
      List<Boolean> expected = Kernels.acceptedByConscrypt(checks);
      for (Kernel kernel :
          round < 5 ? kernels : kernels.subList(kernels.size() - 1, kernels.size())) {
        assertThat(Kernels.accepted(kernel, checks))
            .as("%s in round %d", kernel, round)
            .isEqualTo(expected);
      }
      accepted += Collections.frequency(expected, true);
    }
    System.out.println(
        kernels + ": " + DIFFERENTIAL_CHECKS + " checks agree, " + accepted + " accepted");
    assertThat(accepted).isPositive();
  }

  @Test
  void aKeyGetsATableOnceItIsHotAndWhileTheBudgetLasts() {
    Kernel kernel = Kernels.available().get(0);
    HotKeys keys = new HotKeys(kernel, kernel.tableBytes(KernelAlgorithm.P256));
    BiPredicate<Integer, Integer> hasTableAfter =
        (seed, checks) -> {
          VerificationKey key = TestKey.of(KernelAlgorithm.P256, seed).key();
          IntStream.range(0, checks)
              .forEach(i -> keys.warm(key, KernelAlgorithm.P256, keys.advance(1)));
          return keys.addressOf(key, 0) != 0;
        };

    assertThat(hasTableAfter.test(100, Kernel.hotAfter(KernelAlgorithm.P256) - 1)).isFalse();
    assertThat(hasTableAfter.test(100, 1)).isTrue();
    assertThat(hasTableAfter.test(101, 99)).isFalse();
    keys.advance((int) (2 * HotKeys.IDLE_CHECKS));
    assertThat(hasTableAfter.test(101, 99)).isTrue();
    assertThat(hasTableAfter.test(100, 0)).isFalse();
  }
}
