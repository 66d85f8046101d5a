package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import java.lang.ref.Cleaner;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;

/**
 * The {@code simd} engine: the kernel for hot keys, and another engine for all that it does not
 * accept.
 */
public final class SimdEngine implements Engine {
  private static final Cleaner CLEANER = Cleaner.create();

  private final Kernel kernel;
  private final Engine fallback;
  private final HotKeys keys;
  private final LongAdder accepted = new LongAdder();

  public SimdEngine(Kernel kernel, Engine fallback, long budget) {
    HotKeys hot = new HotKeys(kernel, budget);
    this.kernel = kernel;
    this.fallback = fallback;
    this.keys = hot;
    CLEANER.register(this, () -> hot.releaseUnusedSince(Long.MAX_VALUE));
  }

  @Override
  public String name() {
    return "simd (" + kernel + ")";
  }

  @Override
  public OptionalLong acceptedByKernel() {
    return OptionalLong.of(accepted.sum());
  }

  @Override
  public Session newSession() {
    return new SimdSession();
  }

  private final class SimdSession implements Session {
    private final Session rest = fallback.newSession();
    private final KernelBatch[] batches =
        Stream.of(KernelAlgorithm.values())
            .map(algorithm -> new KernelBatch(kernel, algorithm))
            .toArray(KernelBatch[]::new);
    private SignatureCheck[] left = {};

    @Override
    public void verify(SignatureCheck[] checks, int count) {
      if (count < kernel.smallestBatch()) {
        rest.verify(checks, count);
        return;
      }
      long now = keys.advance(count);
      for (int i = 0; i < count; i++) {
        KernelAlgorithm algorithm = KernelAlgorithm.of(checks[i]);
        checks[i].outcome = Outcome.MISMATCH;
        if (algorithm != null) {
          keys.warm(checks[i].key(), algorithm, now);
        }
      }
      askKernel(checks, count, now);
      left = left.length < count ? new SignatureCheck[2 * count] : left;
      int undecided = 0;
      for (int i = 0; i < count; i++) {
        if (checks[i].outcome != Outcome.MATCH) {
          left[undecided++] = checks[i];
        }
      }
      accepted.add(count - undecided);
      rest.verify(left, undecided);
    }

    private void askKernel(SignatureCheck[] checks, int count, long now) {
      Lock pin = keys.pin();
      pin.lock();
      try {
        for (int i = 0; i < count; i++) {
          KernelAlgorithm algorithm = KernelAlgorithm.of(checks[i]);
          long table = keys.addressOf(checks[i].key(), now);
          if (algorithm != null && table != 0) {
            batches[algorithm.ordinal()].add(checks[i], table);
          }
        }
        for (KernelBatch batch : batches) {
          batch.run();
        }
      } finally {
        for (KernelBatch batch : batches) {
          batch.clear();
        }
        pin.unlock();
      }
    }
  }
}
