package io.sigsift.pipeline;

import io.sigsift.capture.Failures;
import io.sigsift.capture.InputReader;
import io.sigsift.capture.InputSource;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.message.Judgement;
import io.sigsift.message.PacketSink;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One reading of inputs through a ring of its own. Interrupting its thread ends it within a batch.
 */
public final class InputRun {
  /** Ends a reading from the depth of a reader. */
  private static final class Enough extends RuntimeException {}

  private final Knowledge knowledge;
  private final List<InputSource> inputs;
  private final Coverage coverage;
  private final LongConsumer progress;
  private volatile boolean stopped;
  private volatile @Nullable LiveStream following;

  /** {@code progress} is told of all bytes that are read. */
  public InputRun(
      Knowledge knowledge, List<InputSource> inputs, Coverage coverage, LongConsumer progress) {
    this.knowledge = knowledge;
    this.inputs = inputs;
    this.coverage = coverage;
    this.progress = progress;
  }

  /**
   * Gives every record to the sink, in order. What the sink throws ends the run and is thrown here.
   */
  public void verify(RecordSink sink) {
    try (Pipeline pipeline = new Pipeline(knowledge, false, new Watchful(sink))) {
      readAll(pipeline, true, null);
      pipeline.drain();
    }
    if (stopped) {
      coverage.uncheckedBecause("the run was interrupted");
    }
  }

  /** The same for live input, in which a key counts from its arrival, or within this wait. */
  public void follow(Duration keyWait, RecordSink sink) {
    WaitingRoom room = new WaitingRoom(knowledge, keyWait, new Watchful(sink), coverage);
    try (Pipeline pipeline = new Pipeline(knowledge, true, room)) {
      readAll(
          pipeline,
          false,
          new LiveStream.Pauses() {
            @Override
            public void onRead(boolean dry) {
              // Unrelated traffic fills no batch, so only a backlog of input may put this off.
              if (dry) {
                pipeline.flush();
              }
              room.tick();
            }

            @Override
            public long onPause() {
              pipeline.drain();
              room.catchUp();
              return room.tick();
            }
          });
      pipeline.drain();
    }
    room.close();
  }

  /**
   * Gives the packets to any sink, for as long as more are wanted, and says whether that was all.
   *
   * @param readsAhead whether another thread may decompress
   */
  public boolean feed(PacketSink sink, boolean readsAhead, BooleanSupplier wantsMore) {
    PacketSink rationed =
        (origin, tag, damage, bytes, from, to) -> {
          if (!wantsMore.getAsBoolean()) {
            throw new Enough();
          }
          sink.accept(origin, tag, damage, bytes, from, to);
        };
    try {
      readAll(rationed, readsAhead, null);
      return true;
    } catch (Enough e) {
      return false;
    }
  }

  /** Ends the input here, as if there were no more; any thread may call it. */
  public void stop() {
    stopped = true;
    LiveStream stream = following;
    if (stream != null) {
      stream.end();
    }
  }

  private void readAll(PacketSink sink, boolean readsAhead, LiveStream.@Nullable Pauses pauses) {
    Configuration configuration = knowledge.configuration();
    InputReader reader =
        configuration
            .formats()
            .reader(sink, coverage, configuration.run().carriedInFiles(), pauses != null);
    if (readsAhead) {
      reader.readAhead();
    }
    for (InputSource input : inputs) {
      if (stopped) {
        if (pauses != null && following != null) {
          coverage.uncheckedBecause("the run was stopped before it reached all of its inputs");
        }
        break;
      }
      LiveStream live = pauses == null ? null : new LiveStream(input, pauses);
      following = live;
      if (live != null && stopped) {
        live.end();
      }
      try (InputStream in = new Metered(live != null ? live : input.open())) {
        reader.read(input, in);
      } catch (IOException e) {
        coverage.error(input.label() + ": " + Failures.describe(e));
      }
      obeyInterrupt();
    }
    reader.finish();
  }

  /** Throws {@link Pipeline.Interrupted} if the calling thread is. */
  public static void obeyInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new Pipeline.Interrupted();
    }
  }

  /**
   * The caller may be busy reading for a while before it sees its own flag, so the last stage looks
   * too.
   */
  private record Watchful(RecordSink sink, Thread caller) implements RecordSink {
    Watchful(RecordSink sink) {
      this(sink, Thread.currentThread());
    }

    @Override
    public void accept(Judgement judgement, Knowledge knowledge) {
      if (caller.isInterrupted()) {
        throw new Pipeline.Interrupted();
      }
      sink.accept(judgement, knowledge);
    }

    @Override
    public void idle() {
      sink.idle();
    }

    @Override
    public void failed(Throwable fault) {
      sink.failed(fault);
    }
  }

  private final class Metered extends FilterInputStream {
    Metered(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      obeyInterrupt();
      try {
        int count = stopped && following == null ? -1 : in.read(into, offset, length);
        progress.accept(Math.max(count, 0));
        return count;
      } catch (InterruptedIOException cutShort) {
        // The copy of a pipe ends that way when the run is stopped.
        if (stopped) {
          return -1;
        }
        throw cutShort;
      }
    }
  }
}
