package io.sigsift.transport;

import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Keeps records in the order of their frames. While whole packets of an earlier frame wait in
 * reassembly, those of later frames wait here; otherwise everything passes straight through.
 */
public final class InOrder implements PacketSink {
  private static final int OVERHEAD_BYTES = 200;

  private record Waiting(
      long number, Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes) {}

  private final Queue<Waiting> waiting =
      new PriorityQueue<>(
          Comparator.<Waiting>comparingLong(packet -> packet.origin().serial)
              .thenComparingLong(Waiting::number));
  private final PacketSink next;
  private long horizon = Long.MAX_VALUE;
  private long count;
  private long weight;

  public InOrder(PacketSink next) {
    this.next = next;
  }

  /**
   * Lets out the packets of frames up to this one, by {@link Origin#serial}, and holds the rest.
   */
  public void release(long newHorizon) {
    horizon = newHorizon;
    while (!waiting.isEmpty() && waiting.element().origin().serial <= horizon) {
      releaseFirst();
    }
  }

  /** Whether whoever holds the horizon must give way. */
  public boolean isFull() {
    return weight > Limits.ORDER_BYTES;
  }

  @Override
  public void accept(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (origin.serial <= horizon) {
      next.accept(origin, tag, damage, bytes, from, to);
    } else {
      hold(new Waiting(count++, origin.copy(), tag, damage, Arrays.copyOfRange(bytes, from, to)));
    }
  }

  private void hold(Waiting packet) {
    waiting.add(packet);
    weight += weightOf(packet);
    // One gap may let go of more than there is room for; order then yields to memory.
    while (weight > 2 * Limits.ORDER_BYTES) {
      releaseFirst();
    }
  }

  private void releaseFirst() {
    Waiting packet = waiting.remove();
    weight -= weightOf(packet);
    byte[] bytes = packet.bytes();
    next.accept(packet.origin(), packet.tag(), packet.damage(), bytes, 0, bytes.length);
  }

  private static long weightOf(Waiting packet) {
    byte[] announcement = packet.origin().announcement;
    return OVERHEAD_BYTES
        + (long) packet.bytes().length
        + (announcement == null ? 0 : announcement.length);
  }
}
