package io.sigsift.offload.guard;

import static java.util.Objects.requireNonNull;

import io.sigsift.Packet;
import io.sigsift.Result;
import io.sigsift.offload.dispatch.Ticket;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Types;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A packet from upstream, from its arrival to its last verdict. The loop owns it. */
final class Arrival {
  private static final int OVERHEAD_BYTES = 500;

  final Face face;
  final WholePacket packet;

  /** The memory that it takes. */
  final int size;

  final long arrivedNanos = System.nanoTime();
  final long arrivedMillis = System.currentTimeMillis();

  /** Whether it is with the workers again, and its {@link #result} is out of date. */
  boolean rejudging;

  /**
   * For {@link HeldObjects}: how much the session had learnt before its latest verdict, if that is
   * known.
   */
  long learntBefore = -1;

  private @Nullable Result result;

  Arrival(Face face, WholePacket packet, int size) {
    this.face = face;
    this.packet = packet;
    this.size = size;
  }

  /** Its messages, the packet, and the copy that a result keeps while it awaits a key. */
  static int sizeOf(List<byte[]> messages) {
    int size = 0;
    for (int i = 0; i < messages.size(); i++) {
      size += OVERHEAD_BYTES + 3 * messages.get(i).length;
    }
    return size;
  }

  /** Its latest record, or that of the first Data in it that fails. */
  Result result() {
    return requireNonNull(result);
  }

  Ticket ticket(Consumer<Arrival> then) {
    Packet whole = Packet.of(packet.wrapped()).to(face.receiver).from(face.link.plan.name());
    Damage damage = packet.damage();
    return new Ticket(damage == null ? whole : whole.damaged(damage.reason()), Types.LP_PACKET) {
      @Override
      protected void judged(Result judged) {
        result = judged;
        then.accept(Arrival.this);
      }
    };
  }
}
