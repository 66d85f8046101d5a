package io.sigsift.capture;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * A window on a stream, for parsing in place. A failed read looks like the end of the stream, so
 * that what came before it is still verified; {@link #failure} then has the cause.
 */
public final class ByteSource {
  private static final int READ_BYTES = 128 << 10;

  public byte[] bytes = new byte[4096];
  public int position;
  public int limit;

  private final InputStream in;
  private boolean ended;
  private @Nullable IOException failure;

  public ByteSource(InputStream in) {
    this.in = in;
  }

  public int available() {
    return limit - position;
  }

  @Nullable IOException failure() {
    return failure;
  }

  /** Reads until this many bytes are in the window; false if the stream ends first. */
  public boolean require(int count) {
    return available() >= count || fill(count);
  }

  public boolean startsWith(byte[] magic) {
    for (int i = 0; i < magic.length; i++) {
      if (!require(i + 1) || bytes[position + i] != magic[i]) {
        return false;
      }
    }
    return true;
  }

  /** Steps over bytes without holding them; false if the stream ends first. */
  boolean skip(long count) {
    long rest = count;
    while (rest > 0 && require(1)) {
      int step = (int) Math.min(rest, available());
      position += step;
      rest -= step;
    }
    return rest == 0;
  }

  /** The rest as a stream. */
  public InputStream asStream() {
    return new InputStream() {
      @Override
      public int read() {
        return require(1) ? bytes[position++] & 0xff : -1;
      }

      @Override
      public int read(byte[] into, int offset, int length) {
        if (length > 0 && !require(1)) {
          return -1;
        }
        int count = Math.min(length, limit - position);
        System.arraycopy(bytes, position, into, offset, count);
        position += count;
        return count;
      }

      @Override
      public int available() {
        return limit - position;
      }
    };
  }

  private boolean fill(int count) {
    if (ended) {
      return false;
    }
    // Small files stay cheap; the window grows once it has been filled.
    int size = Math.max(count, limit == bytes.length ? READ_BYTES : 0);
    byte[] window = size > bytes.length ? new byte[Math.max(size, 2 * bytes.length)] : bytes;
    if (window != bytes || position > 0) {
      System.arraycopy(bytes, position, window, 0, available());
    }
    bytes = window;
    limit -= position;
    position = 0;
    try {
      while (limit < count && !ended) {
        int read = in.read(bytes, limit, Math.min(bytes.length - limit, READ_BYTES));
        ended = read < 0;
        limit += Math.max(read, 0);
      }
    } catch (IOException e) {
      failure = e;
      ended = true;
    }
    return limit >= count;
  }
}
