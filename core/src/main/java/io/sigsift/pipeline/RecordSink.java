package io.sigsift.pipeline;

import io.sigsift.packet.Packet;

/** Takes records in input order, on one thread at a time. A packet is only lent for the call. */
public interface RecordSink {
  void accept(Packet packet);

  /** No more records are ready; a sink for live input writes out what it holds. */
  default void idle() {}

  /**
   * A stage has failed, so no more records will come. For sinks whose feeder never waits on the
   * ring.
   */
  default void failed(Throwable fault) {}
}
