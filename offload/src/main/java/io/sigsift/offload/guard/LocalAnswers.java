package io.sigsift.offload.guard;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.offload.dispatch.Lane;
import io.sigsift.offload.dispatch.Ticket;
import io.sigsift.offload.relay.Budget;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Types;

/**
 * Learns the certificates among what a forwarder sends, for as long as the guard has asked it for
 * one. They count only by their chains, like any other, and go upstream like all else. The loop
 * owns it.
 */
final class LocalAnswers implements LinkMessages.Findings {
  private static final int QUEUE_BYTES = 1 << 20;

  private final Link link;
  private final Lane lane;
  private final Budget.Account queued;
  private final LinkMessages messages;
  private long untilNanos = System.nanoTime();

  LocalAnswers(Link link, Lane lane) {
    this.link = link;
    this.lane = lane;
    this.queued = link.memory.open(QUEUE_BYTES);
    this.messages = new LinkMessages(link.memory, this);
  }

  void expectFor(long nanos) {
    untilNanos = System.nanoTime() + nanos;
  }

  void take(byte[] bytes) {
    if (System.nanoTime() - untilNanos < 0) {
      messages.take(bytes);
    }
  }

  void expire() {
    messages.expire();
  }

  void close() {
    messages.close();
  }

  @Override
  public boolean wants(byte[] message, LinkPacket headers) {
    return !headers.nack;
  }

  @Override
  public void found(WholePacket packet) {
    int size = Arrival.sizeOf(packet.messages());
    if (packet.damage() != null || packet.certifiedKey() == null || !queued.take(size)) {
      return;
    }
    link.guard.dispatcher.add(
        lane,
        new Ticket(Packet.of(packet.wrapped()).from(link.plan.name()), Types.LP_PACKET) {
          @Override
          protected void judged(Result result) {
            queued.give(size);
            link.fetcher.answered(packet, result);
          }
        });
  }

  @Override
  public void idle(byte[] message) {}

  @Override
  public void surplus() {}
}
