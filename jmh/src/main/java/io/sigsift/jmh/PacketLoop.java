package io.sigsift.jmh;

import io.sigsift.Packet;
import io.sigsift.Session;
import io.sigsift.Verdict;
import java.io.IOException;
import java.util.List;

/** A workload's packets, verified one at a time and round and round on the calling thread. */
final class PacketLoop {
  private final Session session;
  private final List<Packet> packets;
  private int next;

  PacketLoop(Generated generated, String engine, boolean cache) throws IOException {
    Judging judging =
        new Judging(generated, generated.options().engine(engine).cache(cache).allowUnsigned());
    session = judging.open();
    packets = judging.packets();
  }

  Verdict verifyNext() {
    next = (next + 1) % packets.size();
    return Judging.requireGood(session.verify(packets.get(next)));
  }
}
