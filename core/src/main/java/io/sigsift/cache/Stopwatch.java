package io.sigsift.cache;

import org.jspecify.annotations.Nullable;

/**
 * Charges one thread's time to the stage that it is in. Stages nest, and an inner one's time is not
 * also the outer one's. Calls from any other thread do nothing.
 */
public final class Stopwatch {
  /** The one that every session has, unless it is being measured. */
  public static final Stopwatch OFF = new Stopwatch(null);

  /** The steps of a packet's way, in their order. */
  public enum Stage {
    READ,
    KEYS,
    DECODE,
    HASH,
    CACHE,
    SIGNATURE,
    TRUST,
    RECORD,
    /** The work of measuring, which no real run has. */
    ASIDE
  }

  private final @Nullable Thread owner;
  private final long[] nanos = new long[Stage.values().length];
  private Stage current = Stage.ASIDE;
  private long since;

  private Stopwatch(@Nullable Thread owner) {
    this.owner = owner;
  }

  public static Stopwatch ofThisThread() {
    return new Stopwatch(Thread.currentThread());
  }

  /** Returns the stage that was left, to enter again afterwards. */
  public Stage enter(Stage stage) {
    if (owner == null || !owner.equals(Thread.currentThread())) {
      return stage;
    }
    long now = System.nanoTime();
    Stage left = current;
    nanos[left.ordinal()] += now - since;
    since = now;
    current = stage;
    return left;
  }

  public long nanos(Stage stage) {
    return nanos[stage.ordinal()];
  }
}
