package io.sigsift;

import io.sigsift.message.Origin;
import io.sigsift.pipeline.Pipeline;
import java.util.concurrent.CancellationException;

/**
 * Worker threads that verify packets as they are submitted. Each packet gets one result, as from
 * {@link Session#verify(Packet)}. Results come in the order of submission, on one thread of the
 * ring's own. Safe for use by several threads, but not from within its own sink.
 *
 * <p>The ring is bounded: while it is full, a call waits. What the sink throws ends the ring, and
 * is thrown from the next call. So is a {@link CancellationException} after a calling thread was
 * interrupted. The packets that were in the ring then get no results.
 */
public final class Ring implements AutoCloseable {
  private final Session session;
  private final Pipeline pipeline;
  private final Origin origin = new Origin();
  private boolean closed;
  private boolean faultThrown;

  Ring(Session session, Pipeline pipeline) {
    this.session = session;
    this.pipeline = pipeline;
  }

  /** Hands a packet to the workers. Its bytes are copied, so its buffer is free at once. */
  public void submit(Packet packet) {
    feed(
        () -> {
          add(packet);
          pipeline.flush();
        });
  }

  /**
   * Like {@link #submit}, but cheaper for a burst: the packet waits for others to fill its batch.
   * Call {@link #flush} after the last.
   */
  public void queue(Packet packet) {
    feed(() -> add(packet));
  }

  /** Hands the packets that were {@linkplain #queue queued} to the workers. */
  public void flush() {
    feed(pipeline::flush);
  }

  /**
   * Returns whether one more packet of a usual size, up to 192 KiB, can be taken without waiting.
   */
  public boolean hasRoom() {
    refuseOwnThread();
    synchronized (origin) {
      return pipeline.hasRoom();
    }
  }

  /** Returns once every packet so far has its result. */
  public void drain() {
    feed(pipeline::drain);
  }

  /** Waits for the results that are due, and ends the threads. */
  @Override
  public void close() {
    refuseOwnThread();
    synchronized (origin) {
      if (closed) {
        return;
      }
      try (pipeline) {
        if (!faultThrown) {
          drain();
        }
      } finally {
        closed = true;
        session.forget(this);
      }
    }
  }

  private void add(Packet packet) {
    packet.feed(pipeline, session.forLivePackets(), origin, session.nextPacketNumber());
  }

  private void feed(Runnable step) {
    refuseOwnThread();
    synchronized (origin) {
      if (closed) {
        throw new IllegalStateException("the ring is closed");
      }
      try {
        pipeline.throwAnyFault();
        step.run();
      } catch (Pipeline.Interrupted e) {
        faultThrown = true;
        throw new CancellationException("interrupted");
      } catch (RuntimeException | Error e) {
        faultThrown |= pipeline.hasFailed();
        throw e;
      }
    }
  }

  private void refuseOwnThread() {
    if (pipeline.ownsCurrentThread()) {
      throw new IllegalStateException(
          "a ring's sink cannot call the ring, which would wait for itself");
    }
  }
}
