package io.sigsift.pipeline;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Judgement;

/** Takes records in input order, on one thread at a time. */
public interface RecordSink {
  /** The judgement is only lent for the call; the knowledge is what it was made under. */
  void accept(Judgement judgement, Knowledge knowledge);

  /** No more records are ready; a sink for live input writes out what it holds. */
  default void idle() {}

  /**
   * A stage has failed, so no more records will come. For sinks whose feeder never waits on the
   * ring.
   */
  default void failed(Throwable fault) {}
}
