package io.sigsift.jmh;

import io.sigsift.Verdict;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Settings;
import io.sigsift.pipeline.SinglePackets;
import java.io.IOException;
import java.util.List;

/** A workload's packets, verified one at a time and round and round on the calling thread. */
final class PacketLoop {
  private final SinglePackets verifier;
  private final List<byte[]> packets;
  private int next;

  PacketLoop(Generated generated, String engine, boolean cache) throws IOException {
    Settings settings = generated.settings();
    settings.engine = engine;
    settings.cache = cache;
    verifier = new SinglePackets(Configuration.load(settings));
    List<byte[]> messages = generated.messages();
    int certificates = messages.size() - generated.packets();
    messages.subList(0, certificates).forEach(this::verify);
    packets = messages.subList(certificates, messages.size());
  }

  Verdict verifyNext() {
    next = (next + 1) % packets.size();
    return verify(packets.get(next));
  }

  private Verdict verify(byte[] message) {
    Verdict verdict = verifier.verify(message, packet -> packet.verdict);
    if (verdict != Verdict.VALID && verdict != Verdict.DIGEST) {
      throw new IllegalStateException("a good packet was " + verdict.code());
    }
    return verdict;
  }
}
