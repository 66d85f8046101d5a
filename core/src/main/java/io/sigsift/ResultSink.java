package io.sigsift;

import org.jspecify.annotations.Nullable;

/** Takes results in order, on one thread at a time. */
@FunctionalInterface
public interface ResultSink {
  /** Takes the next result. */
  void accept(Result result);

  /**
   * In a run of inputs: is asked about a record that passes and has no reason, unless replay rules
   * bear on it or it has an {@linkplain Result#identity identity}. On false, the record is only
   * counted in the {@link Summary}. That spares making a result, which is felt where packets are
   * cheap.
   *
   * @param algorithm as {@link Result#algorithm} would give it
   * @param key as {@link Result#key} would
   */
  default boolean wantsPassing(@Nullable String algorithm, @Nullable String key) {
    return true;
  }

  /** In live input and rings: no further result is ready, so write out any that are buffered. */
  default void idle() {}

  /**
   * In a ring: it has ended with this fault, and no more results will come. Any thread may call it.
   */
  default void failed(Throwable fault) {}
}
