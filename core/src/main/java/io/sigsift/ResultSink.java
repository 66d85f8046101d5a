package io.sigsift;

/** Takes results in order, on one thread at a time. */
@FunctionalInterface
public interface ResultSink {
  /** Takes the next result. */
  void accept(Result result);

  /** In live input and rings: no further result is ready, so write out any that are buffered. */
  default void idle() {}

  /**
   * In a ring: it has ended with this fault, and no more results will come. Any thread may call it.
   */
  default void failed(Throwable fault) {}
}
