package io.sigsift.pipeline;

import io.sigsift.capture.BulkStream;
import io.sigsift.capture.InputSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Live input, read by a thread of its own. The reader thus never blocks where it could not be
 * woken: it can publish a partial batch, let waiting records go, and stop on request.
 */
final class LiveStream extends BulkStream {
  private static final int CHUNK_BYTES = 64 << 10;
  private static final int CHUNKS = 16;
  private static final long PAUSE_NANOS = 5_000_000;

  /** What the reader does while there is nothing to read. */
  interface Pauses {
    /** Before any read; {@code dry} if it must wait. */
    void onRead(boolean dry);

    /** During a longer pause; returns the nanoseconds until it must be called again. */
    long onPause();
  }

  private final BlockingQueue<ByteBuffer> chunks = new ArrayBlockingQueue<>(CHUNKS);
  private final Pauses pauses;
  private final Thread pump;
  private volatile boolean ended;
  private volatile @Nullable IOException failure;
  private ByteBuffer chunk = ByteBuffer.allocate(0);

  LiveStream(InputSource input, Pauses pauses) {
    this.pauses = pauses;
    pump = new Thread(() -> pump(input), "sigsift-input");
    pump.setDaemon(true);
    pump.start();
  }

  /** Ends the stream after what has already arrived; any thread may call it. */
  void end() {
    ended = true;
    // Wakes the reader; if the queue is full, it is not asleep.
    chunks.offer(ByteBuffer.allocate(0));
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    pauses.onRead(!chunk.hasRemaining() && chunks.isEmpty());
    try {
      for (long wait = PAUSE_NANOS; !chunk.hasRemaining(); ) {
        boolean last = ended;
        ByteBuffer next = chunks.poll(last ? 0 : wait, TimeUnit.NANOSECONDS);
        if (next != null) {
          chunk = next;
        } else if (!last) {
          wait = pauses.onPause();
        } else if (failure != null) {
          throw failure;
        } else {
          return -1;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return -1;
    }
    int count = Math.min(length, chunk.remaining());
    chunk.get(into, offset, count);
    return count;
  }

  @Override
  public void close() {
    pump.interrupt();
  }

  private void pump(InputSource input) {
    byte[] buffer = new byte[CHUNK_BYTES];
    try (InputStream in = input.open()) {
      for (int count = in.read(buffer); count >= 0 && !ended; count = in.read(buffer)) {
        chunks.put(ByteBuffer.wrap(Arrays.copyOf(buffer, count)));
      }
    } catch (IOException e) {
      failure = e;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      end();
    }
  }
}
