package io.sigsift.ccnx;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.bytes.Text;
import java.io.ByteArrayOutputStream;

/** Writes ccnb as the reference implementation does. */
public final class CcnbWriter {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  public CcnbWriter open(int tag) {
    return header(tag, Ccnb.DTAG);
  }

  public CcnbWriter close() {
    out.write(0);
    return this;
  }

  /** An element that holds bytes; an empty one has no BLOB at all. */
  public CcnbWriter blob(int tag, byte[] value) {
    open(tag);
    return (value.length == 0 ? this : header(value.length, Ccnb.BLOB).encoded(value)).close();
  }

  public CcnbWriter text(int tag, String value) {
    byte[] bytes = value.getBytes(UTF_8);
    return open(tag).header(bytes.length, Ccnb.UDATA).encoded(bytes).close();
  }

  /** A Name from its URI, with or without {@code ccnx:}. */
  public CcnbWriter name(String uri) {
    open(Tags.NAME);
    String path = uri.replaceFirst("^ccnx:", "").replaceFirst("^/", "").replaceFirst("/$", "");
    try {
      for (String component : path.isEmpty() ? new String[0] : path.split("/", -1)) {
        blob(Tags.COMPONENT, Text.parseComponent(component));
      }
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + uri + "' is not a CCNx name: " + e.getMessage(), e);
    }
    return close();
  }

  public CcnbWriter encoded(byte[] bytes) {
    out.writeBytes(bytes);
    return this;
  }

  public byte[] toByteArray() {
    return out.toByteArray();
  }

  private CcnbWriter header(int number, int type) {
    for (int shift = 25; shift >= 4; shift -= 7) {
      if (number >>> shift != 0) {
        out.write(number >>> shift & 0x7f);
      }
    }
    out.write(0x80 | (number & 15) << 3 | type);
    return this;
  }
}
