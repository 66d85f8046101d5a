package io.sigsift.packet;

/**
 * How a format's messages lie in datagrams and streams. A message is a packet, or a link-layer
 * wrapper that holds none, one, several or a piece. An instance serves one reader.
 */
public interface Protocol {
  /** From {@link #measure}: the bytes so far do not tell. */
  int MORE = 0;

  /** From {@link #measure}: no message of this protocol starts here. */
  int FOREIGN = -1;

  /** From {@link #measure}: a message starts here, but its end cannot be found. */
  int BROKEN = -2;

  /** Whether this is one of the protocol's registered ports. */
  boolean ownsPort(int port, boolean tcp);

  /** Whether a whole datagram on the protocol's own port only keeps the link alive. */
  default boolean isHeartbeat(byte[] bytes, int from, int to) {
    return false;
  }

  /** A quick test of a message's first byte, for searching. */
  boolean mayStartWith(byte first);

  /**
   * Whether a message's header gives its length. If not, a length past the bytes is only the least
   * it can be.
   */
  boolean declaresLength();

  /**
   * The length of the message at {@code from}, which may reach past {@code to}; or one of the
   * above.
   */
  long measure(byte[] bytes, int from, int to);

  /** Whether the first bytes of a message, perhaps not all there, are too regular for chance. */
  boolean opens(byte[] bytes, int from, int to);

  /** Whether a whole message is well formed. */
  boolean parses(byte[] bytes, int from, int to);

  /** Whether this byte, right after a message, shows that it was another packet's content. */
  boolean closesContent(byte next);

  /** Hands on the packets in a whole message, and says whether it was this product's traffic. */
  boolean deliver(Origin origin, byte[] bytes, int from, int to);

  /** Reports a message of which only the start is usable. */
  void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to);

  /** Gives up on pieces that have waited too long; {@code Long.MAX_VALUE} gives up on all. */
  default void expire(long nowNanos) {}
}
