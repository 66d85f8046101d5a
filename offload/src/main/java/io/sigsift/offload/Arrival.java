package io.sigsift.offload;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A network-layer packet from upstream, with the link messages that it came in. The loop owns it.
 */
final class Arrival implements Dispatcher.Ticket {
  private static final int OVERHEAD_BYTES = 500;

  final Face face;
  final List<byte[]> messages;
  final long arrivedNanos = System.nanoTime();

  /** Its latest verdict. */
  Packet packet = new Packet();

  /** Whether it is in the pipeline again, and {@link #packet} is out of date. */
  boolean rejudging;

  private final long timeMillis = System.currentTimeMillis();
  private final byte[] bytes;
  private final boolean nack;
  private final @Nullable Damage damage;
  private final Consumer<Arrival> whenJudged;
  private Packet fresh = packet;

  Arrival(
      Face face,
      List<byte[]> messages,
      byte[] bytes,
      boolean nack,
      @Nullable Damage damage,
      Consumer<Arrival> whenJudged) {
    this.face = face;
    this.messages = messages;
    this.bytes = bytes;
    this.nack = nack;
    this.damage = damage;
    this.whenJudged = whenJudged;
  }

  /** The memory that it takes. */
  @Override
  public int size() {
    return OVERHEAD_BYTES * messages.size() + 3 * bytes.length;
  }

  @Override
  public void feed(Origin origin, PacketSink sink) {
    if (damage != null) {
      sink.damaged(origin, damage, Format.NDN, bytes, 0, bytes.length);
    } else if (nack) {
      sink.nack(origin, bytes, 0, bytes.length);
    } else {
      sink.packet(origin, Format.NDN, bytes, 0, bytes.length);
    }
  }

  @Override
  public void judged(Packet judged) {
    fresh = judged.detachJudged();
  }

  @Override
  public void complete() {
    packet = fresh;
    packet.timeNanos = TimeUnit.MILLISECONDS.toNanos(timeMillis);
    whenJudged.accept(this);
  }
}
