package io.sigsift.message;

import io.sigsift.bytes.BigEndian;
import java.io.Serializable;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** One end of a link: an address and port, or a MAC address. */
public final class Endpoint implements Comparable<Endpoint>, Serializable {
  /** The endpoint of input without addresses. */
  public static final Endpoint NONE = new Endpoint(Family.UNNAMED, 0, 0, 0);

  public static final int ENCODED_BYTES = 1 + 2 * Long.BYTES + Integer.BYTES;

  private static final Comparator<Endpoint> ORDER =
      Comparator.<Endpoint, Family>comparing(e -> e.family)
          .thenComparingLong(e -> e.high)
          .thenComparingLong(e -> e.low)
          .thenComparingInt(e -> e.port);

  /** The sorts of address. Their order is part of the replay state file. */
  public enum Family {
    IPV4,
    IPV6,
    MAC,
    /** A party that the capture tells apart from others but gives no address for. */
    UNNAMED
  }

  private final Family family;
  private final long high;
  private final long low;
  private final int port;
  private final int hashCode;
  private @Nullable String text;

  public Endpoint(Family family, long high, long low, int port) {
    this.family = family;
    this.high = high;
    this.low = low;
    this.port = port;
    this.hashCode = hash(high, low, port);
  }

  /** The endpoint of a socket whose address is resolved. */
  public static Endpoint of(InetSocketAddress socket) {
    ByteBuffer address = ByteBuffer.wrap(socket.getAddress().getAddress());
    return address.remaining() == Integer.BYTES
        ? new Endpoint(Family.IPV4, 0, Integer.toUnsignedLong(address.getInt()), socket.getPort())
        : new Endpoint(Family.IPV6, address.getLong(), address.getLong(), socket.getPort());
  }

  public boolean is(Family family, long high, long low, int port) {
    return this.low == low && this.port == port && this.high == high && this.family == family;
  }

  public boolean hasAddress() {
    return family != Family.UNNAMED;
  }

  /** Bytes that are equal only for equal endpoints. */
  public byte[] encoded() {
    return ByteBuffer.allocate(ENCODED_BYTES)
        .put((byte) family.ordinal())
        .putLong(high)
        .putLong(low)
        .putInt(port)
        .array();
  }

  /** The reverse of {@link #encoded}. */
  public static Endpoint decode(byte[] encoded) {
    ByteBuffer bytes = ByteBuffer.wrap(encoded);
    return new Endpoint(
        Family.values()[bytes.get()], bytes.getLong(), bytes.getLong(), bytes.getInt());
  }

  public int port() {
    return port;
  }

  /** The address as people write it, or null if there is none. */
  public @Nullable String text() {
    if (text == null) {
      text =
          switch (family) {
            case IPV4 ->
                (low >> 24)
                    + "."
                    + (low >> 16 & 255)
                    + "."
                    + (low >> 8 & 255)
                    + "."
                    + (low & 255)
                    + ":"
                    + port;
            case IPV6 -> "[" + ipv6() + "]:" + port;
            case MAC ->
                HexFormat.ofDelimiter(":")
                    .formatHex(ByteBuffer.allocate(8).putLong(low).array(), 2, 8);
            case UNNAMED -> null;
          };
    }
    return text;
  }

  @Override
  public int compareTo(Endpoint other) {
    return ORDER.compare(this, other);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Endpoint that && that.is(family, high, low, port);
  }

  @Override
  public int hashCode() {
    return hashCode;
  }

  public static int hash(long high, long low, int port) {
    return (int) BigEndian.mix(BigEndian.mix(high + port) ^ low);
  }

  /** RFC 5952: the first longest run of two or more zero groups becomes "::". */
  private String ipv6() {
    StringBuilder groups = new StringBuilder(":");
    for (int i = 0; i < 8; i++) {
      groups
          .append(Long.toHexString((i < 4 ? high : low) >>> (48 - 16 * (i % 4)) & 0xffff))
          .append(':');
    }
    for (int run = 8; run >= 2; run--) {
      int at = groups.indexOf(":" + "0:".repeat(run));
      if (at >= 0) {
        groups.replace(at, at + 1 + 2 * run, "::");
        break;
      }
    }
    String padded = groups.toString();
    return padded.substring(
        padded.startsWith("::") ? 0 : 1, padded.length() - (padded.endsWith("::") ? 0 : 1));
  }

  /** Differs for all endpoints that differ, also those without an address. */
  @Override
  public String toString() {
    return family + " " + high + " " + low + " " + port;
  }
}
