package io.sigsift.crypto.simd;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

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

/** Asks kernels directly, so that no fallback can hide a fault. */
public final class Kernels {
  private static final Map<List<Object>, Long> TABLES = new ConcurrentHashMap<>();

  private Kernels() {}

  /** Every build that runs here. Where the build is strict, having none is a failure. */
  static List<Kernel> available() {
    if ("strict".equals(System.getProperty("kernel"))) {
      assertThat(Kernel.PORTABLE.failure()).isNull();
    }
    List<Kernel> all = List.of(Kernel.PORTABLE, Kernel.AVX2, Kernel.IFMA);
    assertThat(all)
        .map(kernel -> String.valueOf(kernel.failure()))
        .noneMatch(failure -> failure.contains("known-answer"));
    assumeTrue(Kernel.PORTABLE.failure() == null, Kernel.PORTABLE.failure());
    return all.stream().filter(kernel -> kernel.failure() == null).toList();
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

  /** For checks of one algorithm, in one batch. */
  static List<Boolean> accepted(Kernel kernel, List<SignatureCheck> checks) {
    KernelAlgorithm algorithm = KernelAlgorithm.of(checks.get(0));
    KernelBatch batch = new KernelBatch(kernel, algorithm);
    for (SignatureCheck check : checks) {
      check.outcome = Outcome.MISMATCH;
      long table =
          TABLES.computeIfAbsent(
              List.of(kernel, check.key()), id -> kernel.prepare(algorithm, check.key()));
      if (table != 0 && SignatureEncoding.isStrict(check)) {
        batch.add(check, table);
      }
    }
    batch.run();
    return checks.stream().map(check -> check.outcome == Outcome.MATCH).toList();
  }

  public static List<Boolean> acceptedByConscrypt(List<SignatureCheck> checks) {
    checks.forEach(check -> check.outcome = Outcome.MISMATCH);
    SignatureCheck[] strict =
        checks.stream().filter(SignatureEncoding::isStrict).toArray(SignatureCheck[]::new);
    new ProviderEngine(requireNonNull(Providers.conscrypt()))
        .newSession()
        .verify(strict, strict.length);
    return checks.stream().map(check -> check.outcome == Outcome.MATCH).toList();
  }

  static SignatureCheck copy(SignatureCheck check) {
    SignatureCheck copy = check(check.key(), check.hash, check.message, check.signature);
    System.arraycopy(check.digest, 0, copy.digest, 0, copy.digest.length);
    return copy;
  }
}
