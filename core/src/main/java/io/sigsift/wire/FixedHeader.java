package io.sigsift.wire;

import io.sigsift.bytes.BigEndian;

/** The eight bytes that begin a CCNx 1.0 packet (RFC 8609, section 3.2), and give its length. */
public final class FixedHeader {
  public static final int BYTES = 8;
  public static final int VERSION = 1;
  public static final int LONGEST_PACKET = 0xffff;

  public static final int INTEREST = 0;
  public static final int CONTENT = 1;
  public static final int RETURN = 2;

  /** The two packet types of CCNinfo (RFC 9344). */
  public static final int INFO_REQUEST = 3;

  public static final int INFO_REPLY = 4;

  /** The bytes up to the end of PacketLength. */
  public static final int LENGTH_END = 4;

  private FixedHeader() {}

  /** Whether the bytes, as far as they go, are the version and a packet type. */
  public static boolean begins(byte[] bytes, int from, int to) {
    return from < to
        && bytes[from] == VERSION
        && (to - from < 2 || packetType(bytes, from) <= INFO_REPLY);
  }

  public static int packetType(byte[] bytes, int from) {
    return bytes[from + 1] & 0xff;
  }

  public static int packetLength(byte[] bytes, int from) {
    return BigEndian.u16(bytes, from + 2);
  }

  /** These eight bytes and the hop-by-hop headers. */
  public static int headerLength(byte[] bytes, int from) {
    return bytes[from + BYTES - 1] & 0xff;
  }
}
