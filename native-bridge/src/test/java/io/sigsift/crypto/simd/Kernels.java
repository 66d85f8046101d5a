package io.sigsift.crypto.simd;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.provider.ProviderEngine;
import io.sigsift.crypto.provider.Providers;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** Asks kernels directly, so that no fallback can hide a fault. */
public final class Kernels {
  private static final Map<List<Object>, Long> TABLES = new ConcurrentHashMap<>();

  private Kernels() {}

  /**
   * Every build that runs here, the quickest last. Where the build is strict, having none fails.
   */
  static List<Kernel> available() {
    if ("strict".equals(System.getProperty("kernel"))) {
      assertThat(Kernel.STAND_INS.failure()).isNull();
    }
    List<Kernel> all = List.of(Kernel.STAND_INS, Kernel.AVX2, Kernel.IFMA);
    assertThat(all).map(Kernel::failure).doesNotContain(KnownAnswers.FAILURE);
    assumeTrue(Kernel.STAND_INS.failure() == null, Kernel.STAND_INS.failure());
    List<Kernel> running = all.stream().filter(kernel -> kernel.failure() == null).toList();
    for (KernelAlgorithm algorithm : KernelAlgorithm.values()) {
      assertThat(running).map(kernel -> kernel.failure(algorithm)).containsOnlyNulls();
    }
    return running;
  }

  static Kernel quickest() {
    return available().get(available().size() - 1);
  }

  static List<TableSize> sizesOf(KernelAlgorithm algorithm) {
    return algorithm.hasWindows() ? List.of(TableSize.values()) : List.of(TableSize.SMALL);
  }

  public static SignatureCheck check(
      VerificationKey key, Hash hash, byte[] message, byte[] signature) {
    SignatureCheck check =
        new SignatureCheck()
            .message(message)
            .signature(signature)
            .under(key, Scheme.usualFor(key.type()), hash);
    check.digestWith(new Hasher());
    return check;
  }

  /** For checks of one algorithm. Small tables are built anew each time, side by side. */
  static List<Boolean> matches(Kernel kernel, TableSize size, List<SignatureCheck> checks) {
    KernelAlgorithm algorithm = KernelAlgorithm.of(checks.get(0));
    checks.forEach(check -> check.outcome = Outcome.MISMATCH);
    List<SignatureCheck> strict = checks.stream().filter(SignatureEncoding::isStrict).toList();
    for (int from = 0; from < strict.size(); from += Kernel.MAX_BATCH) {
      List<SignatureCheck> part =
          strict.subList(from, Math.min(strict.size(), from + Kernel.MAX_BATCH));
      List<VerificationKey> keys = part.stream().map(SignatureCheck::key).distinct().toList();
      long[] tables =
          size == TableSize.SMALL
              ? kernel.prepare(algorithm, size, keys)
              : keys.stream().mapToLong(key -> keptTable(kernel, algorithm, size, key)).toArray();
      assertThat(tables).doesNotContain(0);
      KernelBatch batch =
          new KernelBatch(kernel, algorithm, size, new LaneDigests(kernel, kernel.sha256()));
      part.forEach(check -> batch.add(check, tables[keys.indexOf(check.key())]));
      assertThat(batch.run()).isTrue();
      for (int i = 0; size == TableSize.SMALL && i < tables.length; i++) {
        Kernel.release(tables[i]);
      }
    }
    return outcomes(checks);
  }

  private static long keptTable(
      Kernel kernel, KernelAlgorithm algorithm, TableSize size, VerificationKey key) {
    return TABLES.computeIfAbsent(
        List.of(kernel, size, key), id -> kernel.prepare(algorithm, size, List.of(key))[0]);
  }

  static void releaseTables() {
    TABLES.values().forEach(Kernel::release);
    TABLES.clear();
  }

  /**
   * Every build, with every size of table, in a short batch and in one that adds points in pairs.
   */
  static void allAgreeWithConscrypt(List<SignatureCheck> checks) {
    List<Boolean> expected = matchesByConscrypt(checks);
    assertThat(expected).contains(true, false);
    for (Kernel kernel : available()) {
      for (TableSize size : sizesOf(KernelAlgorithm.of(checks.get(0)))) {
        assertThat(matches(kernel, size, checks)).as("%s, %s", kernel, size).isEqualTo(expected);
        for (int i = 0; kernel != Kernel.STAND_INS && i < Math.min(checks.size(), 40); i++) {
          assertThat(matches(kernel, size, checks.subList(i, i + 1)))
              .as("%s, %s, check %d alone", kernel, size, i)
              .containsExactly(expected.get(i));
        }
      }
    }
    releaseTables();
  }

  static Engine conscrypt() {
    return new ProviderEngine(requireNonNull(Providers.conscrypt()));
  }

  public static List<Boolean> matchesByConscrypt(List<SignatureCheck> checks) {
    return matchesBy(conscrypt().newSession(), checks);
  }

  static List<Boolean> matchesBy(Engine.Session session, List<SignatureCheck> checks) {
    checks.forEach(check -> check.outcome = Outcome.MISMATCH);
    SignatureCheck[] strict =
        checks.stream().filter(SignatureEncoding::isStrict).toArray(SignatureCheck[]::new);
    session.verify(strict, strict.length);
    return outcomes(checks);
  }

  private static List<Boolean> outcomes(List<SignatureCheck> checks) {
    return checks.stream().map(check -> check.outcome == Outcome.MATCH).toList();
  }

  /** The same question in so many objects. */
  static List<SignatureCheck> copies(SignatureCheck check, int count) {
    return IntStream.range(0, count)
        .mapToObj(
            i -> {
              SignatureCheck copy = check(check.key(), check.hash, check.message, check.signature);
              System.arraycopy(check.digest, 0, copy.digest, 0, copy.digest.length);
              return copy;
            })
        .toList();
  }
}
