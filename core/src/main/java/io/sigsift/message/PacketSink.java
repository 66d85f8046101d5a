package io.sigsift.message;

import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/**
 * Takes what a reader finds; each call becomes one record. The bytes are only lent for the call.
 */
public interface PacketSink {
  /** A network-layer packet or an envelope; with damage, what there is of its start. */
  void accept(Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to);

  default void packet(Origin origin, Tag tag, byte[] bytes, int from, int to) {
    accept(origin, tag, null, bytes, from, to);
  }

  /** A packet of which nothing can be told. */
  default void damaged(Origin origin, Damage damage) {
    accept(origin, Tag.None.UNKNOWN, damage, new byte[0], 0, 0);
  }
}
