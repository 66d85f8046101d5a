package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Packet;
import io.sigsift.trust.ReplayTable;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One verification of inputs that share keys and replay state. */
public final class InputRun implements Closeable {
  private final Configuration configuration;
  private final List<Input> inputs;
  private final @Nullable Duration keyWait;
  private final Coverage coverage = new Coverage();
  private final Tally tally;
  private final KeyScan scan;
  private final Formats formats;
  private final AtomicLong bytesRead = new AtomicLong();
  private volatile boolean stopped;
  private volatile @Nullable LiveStream following;

  /** A run that looks ahead for keys. */
  public InputRun(Configuration configuration, List<Input> inputs) {
    this(configuration, inputs, null);
  }

  /** With {@code keyWait} the input is live: a key counts from its arrival, or within that wait. */
  public InputRun(Configuration configuration, List<Input> inputs, @Nullable Duration keyWait) {
    this.configuration = configuration;
    this.inputs = inputs;
    this.keyWait = keyWait;
    this.tally = new Tally(configuration.allowUnsigned());
    this.scan = new KeyScan(inputs, configuration.carriedInFiles());
    this.formats = new Formats(configuration, coverage, this::discover);
  }

  /**
   * Gives every record to the sink, in order. What the sink throws ends the run and is thrown here.
   *
   * @throws InterruptedIOException if the calling thread is interrupted
   */
  public void verify(RecordSink sink) throws IOException {
    try {
      run(new LastStage(sink));
    } catch (Pipeline.Interrupted e) {
      throw new InterruptedIOException("interrupted");
    }
  }

  private void run(RecordSink last) throws IOException {
    if (keyWait == null) {
      inputs.forEach(Input::makeRereadable);
      try (Pipeline pipeline = new Pipeline(configuration, formats, false, last)) {
        readAll(pipeline, null);
      }
      return;
    }
    WaitingRoom room = new WaitingRoom(formats.newJudges(), keyWait, last, coverage);
    try (Pipeline pipeline = new Pipeline(configuration, formats, true, room)) {
      readAll(
          pipeline,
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
              return room.tick();
            }
          });
    }
    room.close();
  }

  /** Ends the input here, as if there were no more; any thread may call it. */
  public void stop() {
    stopped = true;
    if (keyWait == null) {
      coverage.uncheckedBecause("the run was interrupted");
    }
    LiveStream stream = following;
    if (stream != null) {
      stream.end();
    }
  }

  public Tally tally() {
    return tally;
  }

  public Coverage coverage() {
    return coverage;
  }

  public Formats formats() {
    return formats;
  }

  /** How far reading has come; any thread may ask. */
  public long bytesRead() {
    return bytesRead.get();
  }

  /** See {@link Discovery#advance}. */
  public boolean discover(boolean toTheEnd) {
    return keyWait != null || scan.advance(formats, toTheEnd);
  }

  @Override
  public void close() throws IOException {
    for (Input input : inputs) {
      input.close();
    }
  }

  private void readAll(Pipeline pipeline, LiveStream.@Nullable Pauses pauses) throws IOException {
    InputReader reader =
        Formats.reader(pipeline, coverage, configuration.carriedInFiles(), pauses != null);
    for (int i = 0; i < inputs.size() && !stopped; i++) {
      Input input = inputs.get(i);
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
    pipeline.drain();
  }

  private static void obeyInterrupt() {
    if (Thread.currentThread().isInterrupted()) {
      throw new Pipeline.Interrupted();
    }
  }

  private final class LastStage implements RecordSink {
    private final Thread caller = Thread.currentThread();
    private final ReplayTable replay =
        new ReplayTable(configuration.replay(), coverage, Limits.REPLAY_BYTES);
    private final RecordSink sink;

    LastStage(RecordSink sink) {
      this.sink = sink;
    }

    @Override
    public void accept(Packet packet) {
      // The caller may be busy reading for a while before it sees its own flag.
      if (caller.isInterrupted()) {
        throw new Pipeline.Interrupted();
      }
      replay.apply(packet);
      tally.add(packet);
      sink.accept(packet);
    }

    @Override
    public void idle() {
      if (keyWait != null) {
        sink.idle();
      }
    }

    @Override
    public void failed(Throwable fault) {
      scan.abandon();
    }
  }

  private final class Metered extends FilterInputStream {
    Metered(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      obeyInterrupt();
      int count = stopped && keyWait == null ? -1 : in.read(into, offset, length);
      bytesRead.addAndGet(Math.max(count, 0));
      return count;
    }
  }
}
