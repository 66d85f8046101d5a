package io.sigsift.pipeline;

import java.util.function.BooleanSupplier;

/** Lets threads sleep until another has made progress, so that none spins. */
final class Doorbell {
  /** Call after the change that waiters look for is visible. */
  synchronized void ring() {
    notifyAll();
  }

  /** Returns once the condition holds. An interrupt is kept for the caller to act on. */
  void await(BooleanSupplier condition) {
    await(condition, () -> {});
  }

  /** The same, with an action that an interrupt runs at once. */
  void await(BooleanSupplier condition, Runnable onInterrupt) {
    if (condition.getAsBoolean()) {
      return;
    }
    boolean interrupted = false;
    synchronized (this) {
      while (!condition.getAsBoolean()) {
        try {
          wait();
        } catch (InterruptedException e) {
          interrupted = true;
          onInterrupt.run();
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
