package io.sigsift.offload.relay;

import java.util.Locale;

/** Why a packet, or a connection, got no further. */
public enum Drop {
  /** Its verdict does not pass. */
  VERDICT,
  /** It is named under /localhost. */
  LOCALHOST,
  /** A queue or table was full. */
  OVERLOAD,
  /** It was passed on, but a monitor had no room to check it. */
  UNMONITORED,
  /** A stream could not be cut into packets. */
  FRAMING,
  /** The forwarder speaks another protocol, and could have found an unverified packet in it. */
  PROTOCOL,
  /** The party that it was for had no connection in time. */
  DOWN,
  /** It came from an address that no link names. */
  STRANGER,
  /** It came when the guard was stopping. */
  STOPPING;

  private final String code = name().toLowerCase(Locale.ROOT);

  /** The value of the label {@code cause}. */
  public String code() {
    return code;
  }
}
