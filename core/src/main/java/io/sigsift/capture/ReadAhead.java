package io.sigsift.capture;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * A stream that is costly to read, such as a decompressor, read by a thread of its own while the
 * caller works on what came before. The caller reads the start itself, so that a small file needs
 * no thread. A failure comes after every byte that was read before it.
 */
final class ReadAhead extends BulkStream {
  private static final int OWN_BYTES = 1 << 20;
  private static final int CHUNK_BYTES = 128 << 10;
  private static final int CHUNKS = 8;

  /** The thread owns it while it is not in {@link #full}, or being read from. */
  private static final class Chunk {
    final byte[] bytes = new byte[CHUNK_BYTES];
    int length;
    boolean last;
    @Nullable Throwable failure;
  }

  private final InputStream in;
  private final BlockingQueue<Chunk> full = new ArrayBlockingQueue<>(CHUNKS);
  private final BlockingQueue<Chunk> empty = new ArrayBlockingQueue<>(CHUNKS);
  private volatile boolean closed;
  private long readItself;
  private boolean started;
  private @Nullable Chunk chunk;
  private int position;

  ReadAhead(InputStream in) {
    this.in = in;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (readItself < OWN_BYTES) {
      int count = in.read(into, offset, length);
      readItself += Math.max(count, 0);
      return count;
    }
    Chunk current = chunk;
    while (current == null || (position == current.length && !current.last)) {
      current = next(current);
    }
    if (position == current.length) {
      return end(current.failure);
    }
    int count = Math.min(length, current.length - position);
    System.arraycopy(current.bytes, position, into, offset, count);
    position += count;
    return count;
  }

  /** If the thread has the stream, that closes it, since it may be in the middle of a read. */
  @Override
  public void close() throws IOException {
    if (!started) {
      in.close();
    } else {
      // An interrupt would close a channel that is not ours. This chunk only wakes it.
      closed = true;
      empty.offer(new Chunk());
    }
  }

  private Chunk next(@Nullable Chunk used) throws InterruptedIOException {
    if (!started) {
      started = true;
      for (int i = 0; i < CHUNKS; i++) {
        empty.add(new Chunk());
      }
      Thread thread = new Thread(this::pump, "sigsift-decompress");
      thread.setDaemon(true);
      thread.start();
    }
    chunk = null;
    position = 0;
    if (used != null) {
      empty.add(used);
    }
    try {
      Chunk taken = full.take();
      chunk = taken;
      return taken;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  private static int end(@Nullable Throwable failure) throws IOException {
    if (failure instanceof IOException checked) {
      throw checked;
    } else if (failure instanceof Error error) {
      throw error;
    } else if (failure != null) {
      throw (RuntimeException) failure;
    }
    return -1;
  }

  private void pump() {
    try (in) {
      for (boolean last = false; !last; ) {
        Chunk next = empty.take();
        fill(next);
        last = next.last || closed;
        full.offer(next);
      }
    } catch (InterruptedException | IOException e) {
      // The caller has all that it wants.
    }
  }

  private void fill(Chunk next) {
    next.length = 0;
    try {
      while (next.length < CHUNK_BYTES && !next.last && !closed) {
        int count = in.read(next.bytes, next.length, CHUNK_BYTES - next.length);
        next.last = count < 0;
        next.length += Math.max(count, 0);
      }
    } catch (IOException | RuntimeException | Error e) {
      next.failure = e;
      next.last = true;
    }
  }
}
