package io.sigsift.ccnx1.packet;

import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Bytes;
import io.sigsift.wire.FixedHeader;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A cursor over a run of TLVs, each with two bytes of type and two of length. It is also kept as
 * the place of one value. One thread owns it, and reuses it.
 */
public final class Element {
  public static final int HEADER_BYTES = 4;
  private static final int ABSENT = -1;

  public int type;

  /** Where the current value starts and ends. */
  public int from = ABSENT;

  public int to;

  private byte[] bytes = Bytes.EMPTY.array();
  private int end;

  /** Goes before the first element of a range. */
  public Element over(byte[] array, int start, int limit) {
    bytes = array;
    from = start;
    to = start;
    end = limit;
    return this;
  }

  public Element inside(Element parent) {
    return over(parent.bytes, parent.from, parent.to);
  }

  /** Moves to the next element; false at the end, or if what is left is no whole element. */
  public boolean next() {
    if (end - to < HEADER_BYTES || BigEndian.u16(bytes, to + 2) > end - to - HEADER_BYTES) {
      return false;
    }
    type = BigEndian.u16(bytes, to);
    from = to + HEADER_BYTES;
    to = from + BigEndian.u16(bytes, from - 2);
    return true;
  }

  /** Whether the elements so far fill the range. */
  public boolean isAtEnd() {
    return to == end;
  }

  /** Whether its value is a run of whole elements. */
  public boolean holdsElements() {
    int at = from;
    while (to - at >= HEADER_BYTES) {
      at += HEADER_BYTES + BigEndian.u16(bytes, at + 2);
    }
    return at == to;
  }

  public boolean isFiller() {
    return type == Ccnx1Types.PAD || type == Ccnx1Types.VENDOR;
  }

  public boolean isPresent() {
    return from != ABSENT;
  }

  public int length() {
    return to - from;
  }

  public byte[] copy() {
    return isPresent() ? Arrays.copyOfRange(bytes, from, to) : Bytes.EMPTY.array();
  }

  /** Stands for the element that a cursor is at. */
  void mark(Element cursor) {
    bytes = cursor.bytes;
    type = cursor.type;
    from = cursor.from;
    to = cursor.to;
  }

  void clear() {
    from = ABSENT;
    to = ABSENT;
  }

  /** Encodes one element whose value is the parts in a row. */
  public static byte[] encode(int type, byte[]... parts) {
    int length = 0;
    for (byte[] part : parts) {
      length += part.length;
    }
    if (length > FixedHeader.LONGEST_PACKET) {
      throw new IllegalArgumentException("a CCNx 1.0 packet holds at most 65,535 bytes");
    }
    ByteBuffer out =
        ByteBuffer.allocate(HEADER_BYTES + length).putShort((short) type).putShort((short) length);
    for (byte[] part : parts) {
      out.put(part);
    }
    return out.array();
  }

  /** A number in as few bytes as hold it, and at least one. */
  public static byte[] number(long value) {
    int length = Math.max(1, (Long.SIZE - Long.numberOfLeadingZeros(value) + 7) / Byte.SIZE);
    return Arrays.copyOfRange(
        ByteBuffer.allocate(Long.BYTES).putLong(value).array(), Long.BYTES - length, Long.BYTES);
  }
}
