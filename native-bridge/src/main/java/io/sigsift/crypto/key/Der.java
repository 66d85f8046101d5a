package io.sigsift.crypto.key;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.util.Arrays;
import java.util.HexFormat;

/** A cursor over strict DER (ITU-T X.690), and the little writing that keys and witnesses need. */
public final class Der {
  public static final int INTEGER = 0x02;
  public static final int BIT_STRING = 0x03;
  public static final int OCTET_STRING = 0x04;
  public static final int NULL = 0x05;
  public static final int OID = 0x06;
  public static final int SEQUENCE = 0x30;

  private final byte[] bytes;
  private final int end;
  private int position;

  public Der(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public Der(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  /** The next element's tag, or -1 at the end. */
  public int peek() {
    return position < end ? bytes[position] & 0xff : -1;
  }

  /** Steps over the next element and returns a cursor over its value. */
  public Der enter(int tag) throws InvalidKeyException {
    if (peek() != tag || position + 2 > end) {
      throw broken();
    }
    int at = position + 2;
    int length = bytes[position + 1] & 0xff;
    if (length >= 0x80) {
      int count = length - 0x80;
      if (count == 0 || count > 3 || at + count > end || bytes[at] == 0) {
        throw broken();
      }
      length = 0;
      for (int i = 0; i < count; i++) {
        length = length << 8 | (bytes[at++] & 0xff);
      }
      if (length < 0x80) {
        throw broken();
      }
    }
    if (length > end - at) {
      throw broken();
    }
    position = at + length;
    return new Der(bytes, at, position);
  }

  /** The next element's value. */
  public byte[] value(int tag) throws InvalidKeyException {
    Der inside = enter(tag);
    return Arrays.copyOfRange(bytes, inside.position, inside.end);
  }

  /** The next element with its header. */
  public byte[] element() throws InvalidKeyException {
    int start = position;
    enter(peek());
    return Arrays.copyOfRange(bytes, start, position);
  }

  /** The next INTEGER, read as unsigned because some key writers leave out the leading zero. */
  public BigInteger unsigned() throws InvalidKeyException {
    return new BigInteger(1, value(INTEGER));
  }

  /** The next BIT STRING, which must hold whole bytes. */
  public byte[] bits() throws InvalidKeyException {
    byte[] value = value(BIT_STRING);
    if (value.length == 0 || value[0] != 0) {
      throw broken();
    }
    return Arrays.copyOfRange(value, 1, value.length);
  }

  /** Fails unless everything has been read. */
  public void finish() throws InvalidKeyException {
    if (position != end) {
      throw broken();
    }
  }

  /** Encodes one element whose value is the given parts in a row. */
  public static byte[] encode(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream(length + 5);
    out.write(tag);
    if (length < 0x80) {
      out.write(length);
    } else {
      int count = (39 - Integer.numberOfLeadingZeros(length)) / 8;
      out.write(0x80 + count);
      for (int i = count - 1; i >= 0; i--) {
        out.write(length >>> (8 * i));
      }
    }
    for (byte[] part : parts) {
      out.writeBytes(part);
    }
    return out.toByteArray();
  }

  /** Encodes an INTEGER. */
  public static byte[] integer(BigInteger value) {
    return encode(INTEGER, value.toByteArray());
  }

  /** Encodes an OBJECT IDENTIFIER whose value is given in hex. */
  public static byte[] oid(String hex) {
    return encode(OID, HexFormat.of().parseHex(hex));
  }

  /** A non-negative number as exactly {@code width} big-endian bytes. */
  public static byte[] fixedWidth(BigInteger value, int width) {
    byte[] signed = value.toByteArray();
    byte[] out = new byte[width];
    int length = Math.min(signed.length, width);
    System.arraycopy(signed, signed.length - length, out, width - length, length);
    return out;
  }

  private static InvalidKeyException broken() {
    return new InvalidKeyException("broken DER encoding");
  }
}
