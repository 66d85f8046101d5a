package io.sigsift;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Origin;
import io.sigsift.pipeline.CallingThread;
import java.util.ArrayList;
import java.util.List;

/**
 * What one call for packets needs. Desks are pooled, since a thread-local would outlive its
 * session.
 */
final class Desk {
  private final Origin origin = new Origin();
  private final List<Result> results = new ArrayList<>();
  private final CallingThread intake;

  Desk(Knowledge knowledge, Recorder recorder) {
    intake = new CallingThread(knowledge, new Answers(recorder, results::add));
  }

  /** The packets are numbered on from those {@code before} them. */
  List<Result> verify(Knowledge current, List<Packet> packets, long before, Runnable takenIn) {
    for (int i = 0; i < packets.size(); i++) {
      packets.get(i).feed(intake, current, origin, before + i + 1);
    }
    takenIn.run();
    intake.flush();
    List<Result> all = List.copyOf(results);
    results.clear();
    return all;
  }
}
