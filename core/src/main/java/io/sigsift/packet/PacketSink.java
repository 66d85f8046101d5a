package io.sigsift.packet;

/**
 * Takes what a reader finds; each call becomes one record. The bytes are only lent for the call.
 */
public interface PacketSink {
  /** A whole network-layer packet or envelope. */
  void packet(Origin origin, Format format, byte[] bytes, int from, int to);

  /** What came in an NDN LpPacket with a Nack header. */
  void nack(Origin origin, byte[] bytes, int from, int to);

  /** A packet that cannot be verified, with what there is of its start. */
  void damaged(Origin origin, Damage damage, Format format, byte[] bytes, int from, int to);

  /** A packet of which nothing can be told. */
  default void damaged(Origin origin, Damage damage) {
    damaged(origin, damage, Format.NDN, new byte[0], 0, 0);
  }
}
