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
 * A temporary copy of a stream, which several threads can read while a thread of its own is still
 * making it. They wait for what has not come yet. It is no channel, since one interrupted reader
 * would close that for all.
 */
final class Spool implements Closeable {
  private static final int BUFFER_BYTES = 256 << 10;
  private static final long POLL_MILLIS = 20;

  private final File path;
  private final RandomAccessFile writer;
  private final RandomAccessFile reader;
  private final BooleanSupplier stopped;
  private long size;
  private boolean ended;

  /** What ended the copy early. Readers meet it after the last byte. */
  private @Nullable IOException failure;

  /** Once {@code stopped} says so, the copy ends where it is. */
  Spool(BooleanSupplier stopped) throws IOException {
    this.stopped = stopped;
    path = Files.createTempFile("sigsift", ".spool").toFile();
    writer = new RandomAccessFile(path, "rw");
    reader = new RandomAccessFile(path, "r");
    // Where the system allows it, nothing is left even after a crash.
    path.delete();
  }

  /**
   * Starts to copy a stream, when an earlier copy has ended, since both may be of one pipe. A read
   * cannot always be woken, so the thread is left behind if need be.
   */
  void fill(InputSource.Opener source, @Nullable Spool earlier) {
    Thread copier = new Thread(() -> copy(source, earlier), "sigsift-spool");
    copier.setDaemon(true);
    copier.start();
  }

  /** Waits until the copy ends, which an interrupt makes it do. Returns what ended it early. */
  synchronized @Nullable IOException awaitEnd() {
    try {
      await(Long.MAX_VALUE);
    } catch (InterruptedIOException e) {
      abandon();
    }
    return failure;
  }

  /** Ends the copy where it is. */
  void abandon() {
    end(new InterruptedIOException("it was not read to its end"));
  }

  /** It is -1 until the copy has ended. */
  synchronized long size() {
    return ended ? size : -1;
  }

  InputStream open() {
    return new BulkStream() {
      private long position;

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = length == 0 ? 0 : readAt(position, into, offset, length);
        position += Math.max(count, 0);
        return count;
      }
    };
  }

  @Override
  public void close() throws IOException {
    abandon();
    synchronized (reader) {
      reader.close();
    }
    synchronized (writer) {
      writer.close();
    }
    path.delete();
  }

  private void copy(InputSource.Opener source, @Nullable Spool earlier) {
    if (earlier != null) {
      earlier.awaitEnd();
    }
    if (!grow(0)) {
      return;
    }
    try (InputStream in = source.open()) {
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        write(buffer, count);
        if (!grow(count)) {
          break;
        }
      }
    } catch (IOException e) {
      end(e);
    } catch (RuntimeException | Error e) {
      end(new IOException(e.toString(), e));
    }
    end(null);
  }

  private void write(byte[] bytes, int length) throws IOException {
    try {
      synchronized (writer) {
        writer.write(bytes, 0, length);
      }
    } catch (IOException e) {
      throw cannotCopy(e);
    }
  }

  /** Lets readers have so many more bytes, and says whether the copy goes on. */
  private synchronized boolean grow(int count) {
    size += ended ? 0 : count;
    notifyAll();
    if (stopped.getAsBoolean()) {
      abandon();
    }
    return !ended;
  }

  private synchronized void end(@Nullable IOException cause) {
    if (!ended) {
      ended = true;
      failure = cause;
      notifyAll();
    }
  }

  private int readAt(long position, byte[] into, int offset, int length) throws IOException {
    long available;
    synchronized (this) {
      await(position);
      available = size - position;
      if (available == 0 && failure != null) {
        throw failure;
      }
    }
    synchronized (reader) {
      reader.seek(position);
      return available == 0 ? -1 : reader.read(into, offset, (int) Math.min(length, available));
    }
  }

  /** Waits for the byte at a position, or for the end. */
  private synchronized void await(long position) throws InterruptedIOException {
    try {
      while (!ended && size <= position) {
        if (stopped.getAsBoolean()) {
          abandon();
        } else {
          wait(POLL_MILLIS);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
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
