package io.sigsift.offload.dispatch;

import io.sigsift.Packet;
import io.sigsift.Result;
import java.util.ArrayList;
import java.util.List;

/** Tickets that one thread verifies together. */
final class Batch {
  /** What one lane has in the batch, and the time that it was charged in advance. */
  record Part(Lane lane, int tickets, long chargedNanos) {}

  final long number;
  final long startNanos = System.nanoTime();
  final List<Part> parts = new ArrayList<>(1);
  final List<Ticket> tickets = new ArrayList<>();
  final List<Packet> packets = new ArrayList<>();
  List<Result> results = List.of();
  long bytes;
  long expectedNanos;

  Batch(long number) {
    this.number = number;
  }

  void add(Ticket ticket) {
    tickets.add(ticket);
    packets.add(ticket.packet);
    bytes += ticket.packet.length();
  }
}
