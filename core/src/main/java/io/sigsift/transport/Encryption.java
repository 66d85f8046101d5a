package io.sigsift.transport;

import io.sigsift.bytes.BigEndian;
import org.jspecify.annotations.Nullable;

/** Knows the encrypted transports by their headers, which are in the clear. */
public final class Encryption {
  private static final int QUIC_LONG_HEADER = 0xc0;
  private static final int QUIC_SHORT_HEADER = 0x40;
  private static final int QUIC_VERSION_1 = 1;
  private static final int QUIC_VERSION_2 = 0x6b3343cf;
  private static final int QUIC_DRAFTS = 0xff0000;
  private static final int QUIC_LONGEST_ID = 20;
  private static final int QUIC_SHORTEST_PACKET = 21;

  private static final int TLS_FIRST_TYPE = 20;
  private static final int TLS_LAST_TYPE = 23;
  private static final int TLS_HEADER_BYTES = 5;
  private static final int TLS_LONGEST_RECORD = (1 << 14) + 2048;
  private static final int DTLS_HEADER_BYTES = 13;

  private Encryption() {}

  /** Why frames on our own ports went unchecked. */
  public static String onOwnPort(String protocol) {
    return protocol + " on a port of NDN or CCNx; the packets inside it are encrypted";
  }

  /** "QUIC" (RFC 9000) or "DTLS" (RFC 9147) if a datagram has a header of either. */
  public static @Nullable String ofDatagram(byte[] bytes, int from, int to) {
    if (to - from < DTLS_HEADER_BYTES) {
      return null;
    }
    int version = BigEndian.i32(bytes, from + 1);
    if ((bytes[from] & QUIC_LONG_HEADER) == QUIC_LONG_HEADER
        && (version == QUIC_VERSION_1 || version == QUIC_VERSION_2 || version >>> 8 == QUIC_DRAFTS)
        && (bytes[from + 5] & 0xff) <= QUIC_LONGEST_ID) {
      return "QUIC";
    }
    // The versions of DTLS count down from 0xfeff.
    return isRecordType(bytes[from]) && (version >>> 16 | 2) == 0xfeff ? "DTLS" : null;
  }

  /** After its handshake QUIC shows two bits, which mean something only between known parties. */
  public static boolean mayContinueQuic(byte[] bytes, int from, int to) {
    return to - from >= QUIC_SHORTEST_PACKET
        && (bytes[from] & QUIC_LONG_HEADER) == QUIC_SHORT_HEADER;
  }

  /** Its messages begin with their type, from 1 to 4, as a little-endian word. */
  public static boolean mayBeWireGuard(byte[] bytes, int from, int to) {
    int type = to - from < Integer.BYTES ? 0 : Integer.reverseBytes(BigEndian.i32(bytes, from));
    return type >= 1 && type <= 4;
  }

  private static boolean isRecordType(long type) {
    return type >= TLS_FIRST_TYPE && type <= TLS_LAST_TYPE;
  }

  /**
   * Finds TLS records (RFC 8446) in a stream: one at its first byte, or one that ends where another
   * starts.
   */
  static final class TlsRecords {
    private long lastBytes;
    private long seen;
    private long expected = TLS_HEADER_BYTES;

    /** Takes the next bytes, up to this many of the whole stream; true once it has found TLS. */
    boolean finds(byte[] bytes, int from, int to, long limit) {
      for (int at = from; at < to && seen < limit; at++) {
        lastBytes = lastBytes << Byte.SIZE | (bytes[at] & 0xff);
        int length = (int) lastBytes & 0xffff;
        long version = lastBytes >> 16 & 0xffff;
        boolean header =
            isRecordType(lastBytes >> 32 & 0xff)
                && version >= 0x0300
                && version <= 0x0304
                && length > 0
                && length <= TLS_LONGEST_RECORD;
        if (++seen == expected && header) {
          return true;
        }
        expected = header && seen > expected ? seen + length + TLS_HEADER_BYTES : expected;
      }
      return false;
    }

    /** The same for a look at only the start of these bytes. */
    static boolean start(byte[] bytes, int from, int to) {
      return to - from >= TLS_HEADER_BYTES
          && isRecordType(bytes[from])
          && new TlsRecords().finds(bytes, from, to, TLS_HEADER_BYTES);
    }
  }
}
