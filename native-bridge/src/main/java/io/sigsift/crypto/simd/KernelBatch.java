package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import java.util.ArrayList;
import java.util.List;

/**
 * Up to {@link Kernel#MAX_BATCH} strictly encoded checks of one algorithm, with tables of one size,
 * on their way to the kernel. One thread owns it.
 */
final class KernelBatch {
  final TableSize size;
  final List<SignatureCheck> checks = new ArrayList<>();

  private final Kernel kernel;
  private final KernelAlgorithm algorithm;
  private final Digests digests;
  private final long[] tables = new long[Kernel.MAX_BATCH];
  private final boolean[] fits = new boolean[Kernel.MAX_BATCH];
  private final boolean[] matches = new boolean[Kernel.MAX_BATCH];
  private byte[] jobs = {};

  KernelBatch(Kernel kernel, KernelAlgorithm algorithm, TableSize size, Digests digests) {
    this.kernel = kernel;
    this.algorithm = algorithm;
    this.size = size;
    this.digests = digests;
  }

  void add(SignatureCheck check, long table) {
    tables[checks.size()] = table;
    checks.add(check);
  }

  /** Gives every check its outcome, or returns false and gives none. */
  boolean run() {
    int count = checks.size();
    digests.discard();
    if (jobs.length < count * algorithm.jobBytes) {
      jobs = new byte[2 * count * algorithm.jobBytes];
    }
    for (int i = 0; i < count; i++) {
      fits[i] = algorithm.encodeJob(checks.get(i), digests, jobs, i * algorithm.jobBytes);
    }
    digests.flush();
    if (!kernel.verify(algorithm, size, tables, jobs, count, matches)) {
      return false;
    }
    for (int i = 0; i < count; i++) {
      checks.get(i).outcome = fits[i] && matches[i] ? Outcome.MATCH : Outcome.MISMATCH;
    }
    return true;
  }
}
