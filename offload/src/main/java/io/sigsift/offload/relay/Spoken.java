package io.sigsift.offload.relay;

import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Types;
import org.jspecify.annotations.Nullable;

/**
 * What a link knows of the protocol that its forwarders speak. It outlasts their connections. The
 * loop owns it.
 */
public final class Spoken {
  /** The protocols that the guard carries. */
  public enum Protocol {
    NDN,
    CCNX1;

    /** Null if the message is of neither. */
    static @Nullable Protocol of(byte[] message) {
      if (FixedHeader.begins(message, 0, message.length)) {
        return CCNX1;
      }
      return message.length > 0
              && (message[0] == Types.INTEREST
                  || message[0] == Types.DATA
                  || message[0] == Types.LP_PACKET)
          ? NDN
          : null;
    }
  }

  /** What the options say; null if they leave it to the forwarders. */
  final @Nullable Protocol declared;

  /** It stands in for a forwarder that has not spoken on its connection yet. */
  @Nullable Protocol lastHeard;

  public Spoken(@Nullable Protocol declared) {
    this.declared = declared;
  }
}
