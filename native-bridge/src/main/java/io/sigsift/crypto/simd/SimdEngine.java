package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.SignatureCheck;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@code simd} engine: the kernel, and another engine for the algorithms that it lacks and for
 * checks that are too few to fill lanes. That one is not loaded until it is needed.
 */
public final class SimdEngine implements Engine {
  /** The kernel takes this many stragglers, which costs far less than loading the other engine. */
  private static final int STRAGGLERS_BEFORE_LOADING = 64;

  private final Kernel kernel;
  private final KeyTables tables;
  private final Supplier<Engine> opener;
  private final Consumer<String> warnings;
  private final Set<KernelAlgorithm> warnedOf = ConcurrentHashMap.newKeySet();
  private final AtomicInteger stragglers = new AtomicInteger();
  private final LongAdder decided = new LongAdder();
  private volatile @Nullable Engine fallback;

  /** The kernel must have no {@link Kernel#failure()}. */
  public SimdEngine(
      Kernel kernel, KeyTables tables, Supplier<Engine> fallback, Consumer<String> warnings) {
    this.kernel = kernel;
    this.tables = tables;
    this.opener = fallback;
    this.warnings = warnings;
  }

  @Override
  public String name() {
    return "simd (" + kernel + ")";
  }

  @Override
  public OptionalLong decidedByKernel() {
    return OptionalLong.of(decided.sum());
  }

  @Override
  public Session newSession() {
    return new SimdSession();
  }

  private synchronized Engine fallback() {
    Engine opened = fallback != null ? fallback : opener.get();
    fallback = opened;
    return opened;
  }

  private final class SimdSession implements Session, LaneQueue.Fallback {
    private final Digests digests = new LaneDigests(kernel, kernel.sha256());
    private final @Nullable LaneQueue[] queues = new LaneQueue[KernelAlgorithm.values().length];
    private final List<SignatureCheck> left = new ArrayList<>();
    private SignatureCheck[] forFallback = {};
    private @Nullable Session rest;

    @Override
    public Digests digests() {
      return digests;
    }

    @Override
    public void verify(SignatureCheck[] checks, int count) {
      try {
        for (int i = 0; i < count; i++) {
          LaneQueue queue = queueFor(KernelAlgorithm.of(checks[i]));
          if (queue != null) {
            queue.add(checks[i]);
          } else {
            take(checks[i]);
          }
        }
        for (LaneQueue queue : queues) {
          if (queue != null) {
            queue.run();
          }
        }
        decided.add(count - left.size());
        if (!left.isEmpty()) {
          rest = rest != null ? rest : fallback().newSession();
          forFallback = left.toArray(forFallback);
          rest.verify(forFallback, left.size());
        }
      } finally {
        left.clear();
        for (LaneQueue queue : queues) {
          if (queue != null) {
            queue.clear();
          }
        }
      }
    }

    @Override
    public boolean wantsStragglers() {
      return fallback != null || stragglers.incrementAndGet() > STRAGGLERS_BEFORE_LOADING;
    }

    @Override
    public void take(SignatureCheck check) {
      left.add(check);
    }

    private @Nullable LaneQueue queueFor(@Nullable KernelAlgorithm algorithm) {
      if (algorithm == null) {
        return null;
      }
      if (queues[algorithm.ordinal()] == null) {
        String failure = kernel.failure(algorithm);
        if (failure == null) {
          queues[algorithm.ordinal()] = new LaneQueue(kernel, algorithm, tables, digests, this);
        } else if (warnedOf.add(algorithm)) {
          warnings.accept("the simd engine leaves " + algorithm + " to the default: " + failure);
        }
      }
      return queues[algorithm.ordinal()];
    }
  }
}
