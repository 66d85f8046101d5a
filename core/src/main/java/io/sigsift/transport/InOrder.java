package io.sigsift.transport;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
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
      long number,
      Origin origin,
      Format format,
      byte[] bytes,
      boolean nack,
      @Nullable Damage damage) {}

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
  public void packet(Origin origin, Format format, byte[] bytes, int from, int to) {
    if (origin.serial <= horizon) {
      next.packet(origin, format, bytes, from, to);
    } else {
      hold(origin, format, Arrays.copyOfRange(bytes, from, to), false, null);
    }
  }

  @Override
  public void nack(Origin origin, byte[] bytes, int from, int to) {
    if (origin.serial <= horizon) {
      next.nack(origin, bytes, from, to);
    } else {
      hold(origin, Format.NDN, Arrays.copyOfRange(bytes, from, to), true, null);
    }
  }

  @Override
  public void damaged(Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
    if (origin.serial <= horizon) {
      next.damaged(origin, damage, format, bytes, from, to);
    } else {
      hold(origin, format, Arrays.copyOfRange(bytes, from, to), false, damage);
    }
  }

  private void hold(
      Origin origin, Format format, byte[] bytes, boolean nack, @Nullable Damage damage) {
    Waiting packet = new Waiting(count++, origin.copy(), format, bytes, nack, damage);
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
    if (packet.damage() != null) {
      next.damaged(packet.origin(), packet.damage(), packet.format(), bytes, 0, bytes.length);
    } else if (packet.nack()) {
      next.nack(packet.origin(), bytes, 0, bytes.length);
    } else {
      next.packet(packet.origin(), packet.format(), bytes, 0, bytes.length);
    }
  }

  private static long weightOf(Waiting packet) {
    byte[] announcement = packet.origin().announcement;
    return OVERHEAD_BYTES
        + (long) packet.bytes().length
        + (announcement == null ? 0 : announcement.length);
  }
}
