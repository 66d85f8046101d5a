package io.sigsift.wire;

import io.sigsift.bytes.BigEndian;
import java.util.Arrays;

/** A cursor over TLV elements. It is reused, and accepts over-long forms as ndn-cxx does. */
public final class Tlv {
  private static final int TWO_BYTES = 253;
  private static final long MAX_TYPE = 0xffffffffL;

  /** The current element's type. */
  public long type;

  /** Where the current element starts. */
  public int start;

  /** Where its value starts. */
  public int value;

  /** Where it ends; after {@link #header}, no further than the range. */
  public int end;

  /** Its declared length; {@code Long.MAX_VALUE} stands for anything larger. */
  public long length;

  private byte[] bytes = {};
  private int limit;
  private int position;

  public Tlv over(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.end = from;
    this.limit = to;
    return this;
  }

  /** Points this cursor into another's current element. */
  public Tlv inside(Tlv parent) {
    return over(parent.bytes, parent.value, parent.end);
  }

  public boolean hasNext() {
    return end < limit;
  }

  /** Moves to the next element; false if there is none, or it is broken or overruns the range. */
  public boolean next() {
    return header() && length <= limit - value && type != 0;
  }

  /** Reads just the next element's type and length; false if the range ends first. */
  public boolean header() {
    int at = end;
    start = at;
    if (limit - at >= 2 && (bytes[at] | bytes[at + 1]) >= 0) {
      // Nearly every header is two small bytes.
      type = bytes[at];
      length = bytes[at + 1];
      value = at + 2;
      end = at + 2 + Math.min(bytes[at + 1], limit - at - 2);
      return true;
    }
    return midHeader();
  }

  /** Nearly all others are of a packet or its content, with two bytes of length. */
  private boolean midHeader() {
    int at = start;
    if (limit - at < 4 || bytes[at] < 0 || bytes[at + 1] != (byte) TWO_BYTES) {
      return longHeader();
    }
    int size = BigEndian.u16(bytes, at + 2);
    type = bytes[at];
    length = size;
    value = at + 4;
    end = at + 4 + Math.min(size, limit - at - 4);
    return true;
  }

  private boolean longHeader() {
    position = start;
    long number = varNumber();
    length = varNumber();
    if (length < 0) {
      return false;
    }
    type = number > MAX_TYPE ? 0 : number;
    value = position;
    end = value + (int) Math.min(length, limit - value);
    return true;
  }

  /** Whether the value is a NonNegativeInteger. */
  public boolean isNumber() {
    return length == 1 || length == 2 || length == 4 || length == 8;
  }

  public long number() {
    return BigEndian.number(bytes, value, end);
  }

  /** Whether an element of this type is fatal when it is unknown, repeated or out of order. */
  public boolean isCritical() {
    return type < 32 || (type & 1) == 1;
  }

  public byte[] copyOfValue() {
    return Arrays.copyOfRange(bytes, value, end);
  }

  /** Returns -1 if the range ends first, and then again on the next call. */
  private long varNumber() {
    if (position >= limit) {
      return -1;
    }
    int first = bytes[position++] & 0xff;
    if (first < TWO_BYTES) {
      return first;
    }
    int from = position;
    int size = 2 << (first - TWO_BYTES);
    if (size > limit - from) {
      position = limit;
      return -1;
    }
    position += size;
    long number = BigEndian.number(bytes, from, position);
    return number < 0 ? Long.MAX_VALUE : number;
  }
}
