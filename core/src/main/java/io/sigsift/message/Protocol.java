package io.sigsift.message;

import io.sigsift.wire.Damage;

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

  /** Whether some first bytes are too regular for chance. */
  enum Opening {
    NO,
    /** Only further bytes can tell. */
    MAYBE,
    YES
  }

  /** How much a whole message is like one of the protocol's, from least to most. */
  enum Likeness {
    NONE,
    /** It has a packet's shape but breaks a rule, as Data does without its signature. */
    BROKEN,
    /** It is well formed, but so plain that other traffic holds its like by chance. */
    SLIGHT,
    /** It is surely a message, but holds no packet. */
    IDLE,
    /** It is surely a packet or a piece of one, and shows no signature. */
    UNSIGNED,
    SIGNED;

    public boolean isAtLeast(Likeness other) {
      return compareTo(other) >= 0;
    }
  }

  /** Whether this is one of the protocol's registered ports. */
  boolean ownsPort(int port, boolean tcp);

  /** Whether frames of this ethertype hold the protocol's messages. */
  default boolean ownsEthertype(int type) {
    return false;
  }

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

  /** Judges the first bytes of a message, perhaps not all there, in constant time. */
  Opening opening(byte[] bytes, int from, int to);

  /** Whether a start that opens is so regular that terabytes of other traffic hardly hold one. */
  default boolean isUnmistakable(byte[] bytes, int from, int to) {
    return false;
  }

  /** A quick test that a whole message ends where its own parts do. */
  boolean isFramed(byte[] bytes, int from, int to);

  Likeness likeness(byte[] bytes, int from, int to);

  /** Whether a packet that starts at {@code inner} is one that this message is meant to hold. */
  boolean encloses(byte[] bytes, int from, int to, int inner);

  /** Whether a message holds nothing but the packet that starts at {@code inner}. */
  default boolean wraps(byte[] bytes, int from, int to, int inner) {
    return false;
  }

  /** Whether this byte, right after a message, shows that it was another packet's content. */
  boolean closesContent(byte next);

  /** How many bytes after a whole message's first could pass for another start of the same. */
  default int echoBytes(byte[] bytes, int from) {
    return 0;
  }

  /** Whether a whole message could hold a packet, or a piece of one, that replay rules apply to. */
  default boolean mayBeReplayed(byte[] bytes, int from, int to) {
    return false;
  }

  /** Hands on the packets in a whole message, and says whether it was this product's traffic. */
  boolean deliver(Origin origin, byte[] bytes, int from, int to);

  /** Reports a message of which only the start is usable. */
  void deliverDamaged(Origin origin, Damage damage, byte[] bytes, int from, int to);

  /**
   * Gives up on pieces that have waited too long, by {@link Origin#elapsedNanos}; {@code
   * Long.MAX_VALUE} gives up on all.
   */
  default void expire(long elapsedNanos) {}

  /** The first frame, by {@link Origin#serial}, whose whole packet is still held back. */
  default long horizon() {
    return Long.MAX_VALUE;
  }
}
