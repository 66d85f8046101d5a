package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;

/** The jobs of one algorithm on their way to the kernel. One thread owns it. */
final class KernelBatch {
  private final Kernel kernel;
  private final KernelAlgorithm algorithm;
  private final Hasher hasher = new Hasher();
  private final SignatureCheck[] checks = new SignatureCheck[Kernel.MAX_BATCH];
  private final long[] tables = new long[Kernel.MAX_BATCH];
  private final boolean[] accepted = new boolean[Kernel.MAX_BATCH];
  private byte[] jobs = {};
  private int count;

  KernelBatch(Kernel kernel, KernelAlgorithm algorithm) {
    this.kernel = kernel;
    this.algorithm = algorithm;
  }

  /**
   * Takes a strictly encoded check of this algorithm, whose outcome becomes a match if the kernel
   * accepts it.
   */
  void add(SignatureCheck check, long table) {
    if (jobs.length == 0) {
      jobs = new byte[Kernel.MAX_BATCH * algorithm.jobBytes];
    }
    if (algorithm.encodeJob(check, hasher, jobs, count * algorithm.jobBytes)) {
      checks[count] = check;
      tables[count++] = table;
    }
    if (count == Kernel.MAX_BATCH) {
      run();
    }
  }

  void run() {
    int size = count;
    count = 0;
    if (size > 0) {
      kernel.verify(algorithm, tables, jobs, size, accepted);
    }
    for (int i = 0; i < size; i++) {
      checks[i].outcome = accepted[i] ? Outcome.MATCH : Outcome.MISMATCH;
    }
  }

  /** Drops what a fault left behind, whose tables may since have been released. */
  void clear() {
    count = 0;
  }
}
