package io.sigsift.capture;

import io.sigsift.bytes.BigEndian;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A regular file, read through a window that is mapped into memory. That saves a system call's copy
 * and Java's own, and is several times as fast. It ends where the file does at that moment.
 *
 * <p>A page that cannot be read, because the file has just shrunk or the disk has failed, breaks
 * off a copy in silence, and the JVM throws an error some time later. So each copy has to overwrite
 * a mark at either end. If it does not, the rest is read the ordinary way, which names the cause.
 */
final class MappedFile extends BulkStream {
  /** Setting up the first mapping takes as long as reading this much. */
  static final int WORTHWHILE_BYTES = 8 << 20;

  private static final int SHORTEST_COPY = 4096;
  private static final int WINDOW_BYTES = 16 << 20;

  private final FileChannel file;
  private final long mark = ThreadLocalRandom.current().nextLong();
  private @Nullable Mapping window;
  private long windowStart;
  private long position;
  private boolean mappable = true;

  MappedFile(Path path) throws IOException {
    file = FileChannel.open(path);
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    int count = mappable && length >= SHORTEST_COPY ? copy(into, offset, length) : 0;
    if (count == 0 && length > 0) {
      count = file.read(ByteBuffer.wrap(into, offset, length), position);
    }
    position += Math.max(count, 0);
    return count;
  }

  @Override
  public synchronized long skip(long count) throws IOException {
    long skipped = Math.max(0, Math.min(count, file.size() - position));
    position += skipped;
    return skipped;
  }

  @Override
  public synchronized int available() throws IOException {
    return (int) Math.max(0, Math.min(Integer.MAX_VALUE, file.size() - position));
  }

  @Override
  public synchronized void close() throws IOException {
    try (file) {
      unmap();
    }
  }

  /** Returns the bytes copied, or 0 if these are better read the ordinary way. */
  private int copy(byte[] into, int offset, int length) throws IOException {
    long left = file.size() - position;
    int count = (int) Math.min(Math.min(length, left), WINDOW_BYTES);
    if (count < SHORTEST_COPY) {
      return 0;
    }
    if (window == null || position + count > windowStart + window.bytes().capacity()) {
      unmap();
      windowStart = position;
      window = Mapping.of(file, position, Math.min(left, WINDOW_BYTES));
    }
    mappable = window != null && copyWhole(window.bytes(), into, offset, count);
    return mappable ? count : 0;
  }

  private boolean copyWhole(ByteBuffer from, byte[] into, int offset, int count) {
    int last = offset + count - Long.BYTES;
    ByteBuffer.wrap(into).putLong(offset, mark).putLong(last, mark);
    try {
      from.get((int) (position - windowStart), into, offset, count);
      if (BigEndian.i64(into, offset) != mark && BigEndian.i64(into, last) != mark) {
        return true;
      }
      awaitError(count);
    } catch (InternalError unreadable) {
      // The ordinary read says why.
    }
    return false;
  }

  /** Java 17 throws the error when it next returns from its runtime, which makes such arrays. */
  private static byte[][] awaitError(int size) {
    return new byte[size % 2 + 1][size % 2];
  }

  private void unmap() throws IOException {
    Mapping mapped = window;
    window = null;
    if (mapped != null) {
      mapped.close();
    }
  }
}
