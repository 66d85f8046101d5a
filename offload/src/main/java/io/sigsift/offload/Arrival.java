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

  /** Its latest record, or that of the first Data in it that fails. */
  Packet packet = new Packet();

  /** Its own latest record. */
  Packet own = packet;

  /** Whether it is in the pipeline again, and {@link #packet} is out of date. */
  boolean rejudging;

  private final long timeMillis = System.currentTimeMillis();
  private final byte[] bytes;
  private final byte @Nullable [] announcement;
  private final boolean nack;
  private final @Nullable Damage damage;
  private final Consumer<Arrival> whenJudged;
  private Packet fresh = packet;
  private Packet freshOwn = packet;

  Arrival(
      Face face,
      List<byte[]> messages,
      byte[] bytes,
      byte @Nullable [] announcement,
      boolean nack,
      @Nullable Damage damage,
      Consumer<Arrival> whenJudged) {
    this.face = face;
    this.messages = messages;
    this.bytes = bytes;
    this.announcement = announcement;
    this.nack = nack;
    this.damage = damage;
    this.whenJudged = whenJudged;
  }

  /** The memory that it takes. */
  @Override
  public int size() {
    return OVERHEAD_BYTES * messages.size()
        + 3 * (bytes.length + (announcement == null ? 0 : announcement.length));
  }

  @Override
  public void feed(Origin origin, PacketSink sink) {
    origin.announcement = announcement;
    if (damage != null) {
      sink.damaged(origin, damage, Format.NDN, bytes, 0, bytes.length);
    } else if (nack) {
      sink.nack(origin, bytes, 0, bytes.length);
    } else {
      sink.packet(origin, Format.NDN, bytes, 0, bytes.length);
    }
    origin.announcement = null;
  }

  @Override
  public void judged(Packet judged, boolean allowUnsigned) {
    Packet answer = judged.answerWith(fresh, allowUnsigned);
    fresh = answer.equals(judged) ? judged.detachJudged() : answer;
    freshOwn = judged.carrier == null ? fresh : freshOwn;
  }

  @Override
  public void complete() {
    packet = fresh;
    own = freshOwn;
    packet.timeNanos = TimeUnit.MILLISECONDS.toNanos(timeMillis);
    own.timeNanos = packet.timeNanos;
    whenJudged.accept(this);
  }
}
