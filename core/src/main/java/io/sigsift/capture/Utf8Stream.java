package io.sigsift.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;

/** Any text as a stream of UTF-8. */
final class Utf8Stream extends InputStream {
  private final Reader text;
  private final char[] characters = new char[8192];
  private ByteBuffer encoded = ByteBuffer.allocate(0);

  Utf8Stream(Reader text) {
    this.text = text;
  }

  @Override
  public int read() throws IOException {
    return refill() ? encoded.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (!refill()) {
      return -1;
    }
    int count = Math.min(length, encoded.remaining());
    encoded.get(into, offset, count);
    return count;
  }

  private boolean refill() throws IOException {
    if (!encoded.hasRemaining()) {
      int count = Math.max(0, text.read(characters, 0, characters.length - 1));
      if (count > 0 && Character.isHighSurrogate(characters[count - 1])) {
        count += Math.max(0, text.read(characters, count, 1));
      }
      encoded = UTF_8.encode(CharBuffer.wrap(characters, 0, count));
    }
    return encoded.hasRemaining();
  }
}
