package io.sigsift.pipeline;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;

/** A sink for those who want only packets that may hold keys. */
public interface WholePackets extends PacketSink {
  @Override
  default void nack(Origin origin, byte[] bytes, int from, int to) {
    origin.nextRecord();
  }

  @Override
  default void damaged(
      Origin origin, Damage damage, Format format, byte[] bytes, int from, int to) {
    origin.nextRecord();
  }
}
