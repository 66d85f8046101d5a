package io.sigsift;

import java.util.Locale;

/** What sort of packet a record is about. */
public enum Kind {
  /** NDN Data, certificates included. */
  NDN_DATA,
  /** An NDN Interest, plain or signed the current way. */
  NDN_INTEREST,
  /** An NDN Interest signed the older way, inside its name. */
  NDN_COMMAND,
  /** An NDN Interest that a forwarder sent back. */
  NDN_NACK,
  /** A CCNx 0.x ContentObject. */
  CCNX_CONTENT,
  /** A CCNx 0.x Interest. */
  CCNX_INTEREST,
  /** A DSSE envelope. */
  DSSE,
  /** Too damaged to tell. */
  UNKNOWN,
  /** A CCNx 1.0 Content Object, manifests included. */
  CCNX1_CONTENT,
  /** A CCNx 1.0 Interest. */
  CCNX1_INTEREST,
  /** A CCNx 1.0 Interest that a forwarder sent back. */
  CCNX1_RETURN,
  /** A CCNinfo request or reply. */
  CCNX1_INFO;

  private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

  /** Returns the stable word in records, such as {@code ndn-data}. */
  public String code() {
    return code;
  }
}
