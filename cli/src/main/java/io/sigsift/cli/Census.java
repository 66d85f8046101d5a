package io.sigsift.cli;

import io.sigsift.packet.Packet;

/** The algorithms and signers that packets name, whatever their verdicts. */
final class Census {
  final Counter algorithms = new Counter(64);
  final Counter signers = new Counter(10_000);

  void add(Packet packet) {
    if (packet.algorithm != null) {
      algorithms.add(packet.algorithm);
    }
    String key = packet.key();
    if (key != null) {
      signers.add(key);
    }
  }
}
