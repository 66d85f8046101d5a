package io.sigsift.crypto.simd;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.Vectors;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("slow")
class KernelTest {
  @AfterEach
  void releaseTables() {
    Kernels.releaseTables();
  }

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
      int[] lengths =
          kernel == Kernel.STAND_INS
              ? new int[] {1, 8, 9, algorithm == KernelAlgorithm.P256 ? 73 : 17}
              : IntStream.concat(IntStream.rangeClosed(1, 17), IntStream.of(32, 33, 65, 511, 512))
                  .toArray();
      for (int length : lengths) {
        List<Boolean> right = Stream.generate(random::nextBoolean).limit(length).toList();
        for (TableSize size : Kernels.sizesOf(algorithm)) {
          for (boolean inverted : new boolean[] {false, true}) {
            List<SignatureCheck> checks =
                IntStream.range(0, length)
                    .mapToObj(
                        i ->
                            right.get(i) != inverted
                                ? Kernels.copies(good.get(i % 11), 1).get(0)
                                : forged(good.get(i % 11), random))
                    .toList();
            assertThat(Kernels.matches(kernel, size, checks))
                .as("%s, %s, %d checks", kernel, size, length)
                .isEqualTo(right.stream().map(value -> value != inverted).toList());
          }
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"P256", "P384"})
  void agreesWithTheEcdsaVectors(Curve curve) throws Exception {
    List<Map<String, String>> vectors =
        Vectors.read("ecdsa-SigVer.rsp").stream()
            .filter(vector -> vector.get("section").replace("-", "").startsWith(curve.name()))
            .toList();
    List<SignatureCheck> checks = new ArrayList<>();
    for (Map<String, String> vector : vectors) {
      checks.add(
          Kernels.check(
              Vectors.ecKey(curve, vector),
              Hash.valueOf(vector.get("section").substring(6).replace("-", "")),
              Vectors.bytes(vector, "Msg"),
              Vectors.ecSignature(vector)));
    }
    for (Kernel kernel : Kernels.available()) {
      // Each vector has a key of its own, and the stand-ins take long over a table with windows.
      for (TableSize size :
          kernel == Kernel.STAND_INS ? List.of(TableSize.SMALL) : List.of(TableSize.values())) {
        assertThat(Kernels.matches(kernel, size, checks))
            .isEqualTo(vectors.stream().map(Vectors::passes).toList())
            .contains(true, false);
      }
    }
  }

  @Test
  void agreesWithTheRsaVectorsThatItTakes() throws Exception {
    List<Boolean> expected = new ArrayList<>();
    for (Map<String, String> vector : Vectors.read("rsa-pkcs1-SigVer.rsp")) {
      SignatureCheck check =
          Kernels.check(
              VerificationKey.rsa(Vectors.number(vector, "n"), Vectors.number(vector, "e")),
              Hash.valueOf(vector.get("SHAAlg")),
              Vectors.bytes(vector, "Msg"),
              Vectors.bytes(vector, "S"));
      SimdEngine engine =
          new SimdEngine(Kernels.quickest(), new KeyTables(0), Kernels::conscrypt, warning -> {});
      assertThat(Kernels.matchesBy(engine.newSession(), Kernels.copies(check, 4)))
          .as("%s", vector)
          .containsOnly(Vectors.passes(vector));
      assertThat(engine.decidedByKernel()).hasValue(KernelAlgorithm.of(check) == null ? 0 : 4);

      expected.add(Vectors.passes(vector));
    }
    assertThat(expected).contains(true, false);
  }

  @ParameterizedTest
  @EnumSource
  void runsOnAThreadWithTheSmallestStack(KernelAlgorithm algorithm) throws Exception {
    List<SignatureCheck> checks =
        Kernels.copies(TestKey.of(algorithm, 0).sign(Hash.SHA256, new byte[9]), 9);
    for (Kernel kernel : Kernels.available()) {
      for (TableSize size : Kernels.sizesOf(algorithm)) {
        // Loading classes is what takes the Java side's stack, so that is done here first.
        Kernels.matches(kernel, TableSize.SMALL, checks);
        FutureTask<List<Boolean>> task =
            new FutureTask<>(() -> Kernels.matches(kernel, size, checks));
        // The JVM rounds this up to the least that it allows.
        new Thread(null, task, "small", Long.getLong("sigsift.stack", 1)).start();
        assertThat(task.get()).containsOnly(true);
      }
    }
  }
}
