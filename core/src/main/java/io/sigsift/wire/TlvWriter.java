package io.sigsift.wire;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Writes TLV elements in their shortest form. */
public final class TlvWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  /** One element whose value is the parts in a row. */
  public static byte[] element(long type, byte[]... parts) {
    return new TlvWriter().add(type, parts).toByteArray();
  }

  /** The value of a NonNegativeInteger. */
  public static byte[] number(long number) {
    int size = number >>> 32 != 0 ? 8 : number > 0xffff ? 4 : number > 0xff ? 2 : 1;
    return Arrays.copyOfRange(ByteBuffer.allocate(8).putLong(number).array(), 8 - size, 8);
  }

  public TlvWriter add(long type, byte[]... parts) {
    long length = 0;
    for (byte[] part : parts) {
      length += part.length;
    }
    varNumber(type);
    varNumber(length);
    for (byte[] part : parts) {
      out.writeBytes(part);
    }
    return this;
  }

  public TlvWriter addNumber(long type, long number) {
    return add(type, number(number));
  }

  /** Appends bytes that are already encoded. */
  public TlvWriter addEncoded(byte[] encoded) {
    out.writeBytes(encoded);
    return this;
  }

  public byte[] toByteArray() {
    return out.toByteArray();
  }

  private void varNumber(long number) {
    if (number < 253) {
      out.write((int) number);
    } else if (number <= 0xffff) {
      out.writeBytes(ByteBuffer.allocate(3).put((byte) 253).putShort((short) number).array());
    } else {
      out.writeBytes(ByteBuffer.allocate(5).put((byte) 254).putInt((int) number).array());
    }
  }
}
