package io.sigsift.capture;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The plain bytes of a compressed file: one member or several in a row, with skippable frames among
 * them and perhaps zeros at the end. Anything else there is an IOException, as is whatever a
 * library throws on damaged data.
 */
final class Decompressed extends BulkStream {
  private static final int BUFFER_BYTES = 64 << 10;

  /** Some decoders hand over nothing of a call that fails, so little is asked for at a time. */
  private static final int STEP_BYTES = 8192;

  private static final int SKIPPABLE_HEADER_BYTES = 8;

  private final InputStream compressed;
  private @Nullable Compression format;
  private Compression.@Nullable Member member;
  private @Nullable IOException failure;

  Decompressed(ByteSource source) {
    compressed =
        new BufferedInputStream(source.asStream(), BUFFER_BYTES) {
          @Override
          public void close() {
            // The next member needs it.
          }
        };
  }

  /** Up to this many of the next bytes of a stream, which stay unread. */
  static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] next = in.readNBytes(count);
    in.reset();
    return next;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (failure != null) {
      throw failure;
    }
    long before = 0;
    try {
      while (true) {
        before = produced();
        member = member != null ? member : nextMember();
        if (member == null) {
          return -1;
        }
        int count = member.stream().read(into, offset, Math.min(length, STEP_BYTES));
        if (count >= 0) {
          return count;
        }
        close();
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      failure = new IOException(describe(e), e);
      if (produced() <= before) {
        throw failure;
      }
      return (int) (produced() - before);
    }
  }

  @Override
  public void close() throws IOException {
    Compression.Member finished = member;
    member = null;
    if (finished != null) {
      finished.stream().close();
    }
  }

  private Compression.@Nullable Member nextMember() throws IOException {
    byte[] start = peek(compressed, Compression.LONGEST_MAGIC);
    while (Compression.isSkippable(start)) {
      byte[] header = compressed.readNBytes(SKIPPABLE_HEADER_BYTES);
      if (header.length < SKIPPABLE_HEADER_BYTES) {
        throw new EOFException();
      }
      int length = ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN).getInt(Integer.BYTES);
      skipData(Integer.toUnsignedLong(length));
      start = peek(compressed, Compression.LONGEST_MAGIC);
    }
    boolean padded = start.length > 0 && start[0] == 0;
    if (padded) {
      start = afterZeros();
    }
    if (start.length == 0) {
      return null;
    }
    Compression next = Compression.of(start);
    // Only xz allows zeros between its members.
    if (next == null || (padded && (next != Compression.XZ || format != Compression.XZ))) {
      throw new IOException("other bytes follow the compressed data");
    }
    format = next;
    return next.decoder(compressed);
  }

  /** A wrong length must not take real frames for part of a skippable one. */
  private void skipData(long length) throws IOException {
    int last = 0;
    for (long i = 0; i < length; i++) {
      int next = compressed.read();
      if (next < 0) {
        throw new EOFException();
      }
      last = last << Byte.SIZE | next;
      if (Compression.ZSTD.startsWith(last) || Compression.LZ4.startsWith(last)) {
        throw new IOException("a skippable frame covers compressed data");
      }
    }
  }

  private byte[] afterZeros() throws IOException {
    do {
      compressed.mark(1);
    } while (compressed.read() == 0);
    compressed.reset();
    return peek(compressed, Compression.LONGEST_MAGIC);
  }

  private long produced() {
    return member == null ? 0 : member.produced().getAsLong();
  }

  private String describe(Throwable thrown) {
    String cause =
        thrown instanceof EOFException
            ? "it is cut short"
            : thrown instanceof Exception exception
                ? Failures.describe(exception)
                : OptionalLibrary.whyNotLoaded();
    return "cannot decompress all of it"
        + (format == null ? "" : " as " + format.name().toLowerCase(Locale.ROOT))
        + ": "
        + cause;
  }
}
