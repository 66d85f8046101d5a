package io.sigsift.capture;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A temporary copy of a stream, which several threads can read at once. It is no channel, since one
 * interrupted reader would close that for all.
 */
final class Spool implements Closeable {
  private static final int BUFFER_BYTES = 64 << 10;
  private static final long POLL_MILLIS = 20;

  private final File path;
  private final RandomAccessFile file;

  /** What ended the copy early. Readers meet it after the last byte. */
  private volatile @Nullable IOException failure;

  Spool() throws IOException {
    path = Files.createTempFile("sigsift", ".spool").toFile();
    file = new RandomAccessFile(path, "rw");
    // Where the system allows it, nothing is left even after a crash.
    path.delete();
  }

  /**
   * Copies a stream to its end, or until the caller is stopped or interrupted. A read cannot always
   * be woken, so another thread does it, and is left behind if need be.
   */
  void fill(InputSource.Opener source, BooleanSupplier stopped) {
    Thread copier = new Thread(() -> copy(source), "sigsift-spool");
    copier.setDaemon(true);
    copier.start();
    try {
      while (copier.isAlive() && !stopped.getAsBoolean()) {
        copier.join(POLL_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (copier.isAlive()) {
      failure = new InterruptedIOException("it was not read to its end");
    }
  }

  @Nullable IOException failure() {
    return failure;
  }

  synchronized long size() throws IOException {
    return file.length();
  }

  InputStream open() {
    return new BulkStream() {
      private long position;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = readAt(position, into, offset, length);
        position += Math.max(count, 0);
        return count;
      }
    };
  }

  @Override
  public synchronized void close() throws IOException {
    file.close();
    path.delete();
  }

  private void copy(InputSource.Opener source) {
    byte[] buffer = new byte[BUFFER_BYTES];
    try (InputStream in = source.open()) {
      for (int count = in.read(buffer); count >= 0 && failure == null; count = in.read(buffer)) {
        append(buffer, count);
      }
    } catch (IOException e) {
      failure = e;
    } catch (RuntimeException | Error e) {
      failure = new IOException(e.toString(), e);
    }
  }

  private synchronized void append(byte[] bytes, int length) throws IOException {
    try {
      file.seek(file.length());
      file.write(bytes, 0, length);
    } catch (IOException e) {
      throw cannotCopy(e);
    }
  }

  private synchronized int readAt(long position, byte[] into, int offset, int length)
      throws IOException {
    file.seek(position);
    int count = file.read(into, offset, length);
    IOException early = failure;
    if (count < 0 && early != null) {
      throw early;
    }
    return count;
  }

  static IOException cannotCopy(IOException cause) {
    return new IOException(
        "cannot copy it to "
            + System.getProperty("java.io.tmpdir")
            + ": "
            + Failures.describe(cause),
        cause);
  }
}
