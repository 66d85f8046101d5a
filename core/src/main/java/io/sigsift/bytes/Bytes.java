package io.sigsift.bytes;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** An immutable byte string. Comparable, so that hash maps stay fast on keys made to collide. */
public final class Bytes implements Comparable<Bytes>, Serializable {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private final byte[] bytes;
  private final int hashCode;

  private Bytes(byte[] bytes) {
    this.bytes = bytes;
    this.hashCode = Arrays.hashCode(bytes);
  }

  /** Takes over an array that nobody changes afterwards. */
  public static Bytes wrap(byte[] bytes) {
    return new Bytes(bytes);
  }

  public static Bytes copyOf(byte[] bytes, int from, int to) {
    return new Bytes(Arrays.copyOfRange(bytes, from, to));
  }

  /** The bytes themselves, which callers must not change. */
  public byte[] array() {
    return bytes;
  }

  public boolean matches(byte[] other, int from, int to) {
    return Arrays.equals(bytes, 0, bytes.length, other, from, to);
  }

  public boolean startsWith(Bytes prefix) {
    return bytes.length >= prefix.bytes.length && prefix.matches(bytes, 0, prefix.bytes.length);
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return hashCode;
  }

  @Override
  public String toString() {
    return HexFormat.of().formatHex(bytes);
  }
}
