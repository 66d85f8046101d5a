package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.SignatureCheck;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.LongAdder;

/** Another engine, with an estimate of what the kernel would have saved on its work. */
public final class Prospect implements Engine {
  /** Smaller batches leave lanes empty. */
  private static final int FEWEST_CHECKS = 8;

  /** Less is not worth loading the kernel to ask whether it runs here. */
  private static final long NOTICEABLE_MICROS = 500_000;

  private final Engine engine;
  private final LongAdder savedMicros = new LongAdder();

  public Prospect(Engine engine) {
    this.engine = engine;
  }

  @Override
  public String name() {
    return engine.name();
  }

  @Override
  public Duration kernelWouldSave() {
    long micros = savedMicros.sum();
    return micros >= NOTICEABLE_MICROS && Kernel.best().failure() == null
        ? Duration.of(micros, ChronoUnit.MICROS)
        : Duration.ZERO;
  }

  @Override
  public Session newSession() {
    Session session = engine.newSession();
    return (SignatureCheck[] checks, int count) -> {
      session.verify(checks, count);
      if (count >= FEWEST_CHECKS) {
        long micros = 0;
        for (int i = 0; i < count; i++) {
          KernelAlgorithm algorithm = KernelAlgorithm.of(checks[i]);
          micros += algorithm == null ? 0 : algorithm.savedMicros;
        }
        savedMicros.add(micros);
      }
    };
  }
}
