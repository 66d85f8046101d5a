package io.sigsift.jmh;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.datasets.Workload;
import java.io.IOException;
import java.util.List;

/** A workload's packets, already in memory, verified on the calling thread. */
final class Judging {
  private final Verifier verifier;
  private final List<Packet> packets;

  /** The workload's certificates are given beforehand. */
  Judging(Generated generated, Verifier.Builder options) throws IOException {
    List<byte[]> messages = generated.messages();
    int certificates = generated.certificatesAmong(messages);
    this.verifier =
        options.at(Workload.START).build().withCertificates(messages.subList(0, certificates));
    this.packets =
        messages.subList(certificates, messages.size()).stream().map(Packet::of).toList();
  }

  /** With empty caches. */
  Session open() {
    return verifier.open();
  }

  List<Packet> packets() {
    return packets;
  }

  void oneByOne(Session session) {
    for (Packet packet : packets) {
      requireGood(session.verify(packet));
    }
  }

  void inBatches(Session session, int size) {
    for (int from = 0; from < packets.size(); from += size) {
      session
          .verifyAll(packets.subList(from, Math.min(packets.size(), from + size)))
          .forEach(Judging::requireGood);
    }
  }

  static Verdict requireGood(Result result) {
    if (result.verdict() != Verdict.VALID && result.verdict() != Verdict.DIGEST) {
      throw new IllegalStateException("a good packet was " + result.verdict().code());
    }
    return result.verdict();
  }
}
