package io.sigsift.pipeline;

import io.sigsift.capture.Input;
import io.sigsift.capture.InputReader;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Failures;
import io.sigsift.packet.Limits;
import io.sigsift.trust.ReplayTable;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** One verification of inputs that share keys and replay state. */
public final class FileRun implements Closeable {
  private final Configuration configuration;
  private final List<Input> inputs;
  private final Coverage coverage = new Coverage();
  private final Tally tally;
  private final KeyScan scan;
  private final Formats formats;
  private final AtomicLong bytesRead = new AtomicLong();

  public FileRun(Configuration configuration, List<Input> inputs) {
    this.configuration = configuration;
    this.inputs = inputs;
    this.tally = new Tally(configuration.allowUnsigned());
    this.scan = new KeyScan(inputs);
    this.formats = new Formats(configuration, coverage, this::discover);
  }

  /**
   * Gives every record to the sink, in order. What the sink throws ends the run and is thrown here.
   *
   * @throws InterruptedIOException if the calling thread is interrupted
   */
  public void verify(RecordSink sink) throws IOException {
    inputs.forEach(Input::makeRereadable);
    ReplayTable replay = new ReplayTable(configuration.replay(), coverage, Limits.REPLAY_BYTES);
    RecordSink ordered =
        packet -> {
          replay.apply(packet);
          tally.add(packet);
          sink.accept(packet);
        };
    try (Pipeline pipeline = new Pipeline(configuration, formats, false, ordered)) {
      InputReader reader = Formats.reader(pipeline, coverage);
      for (Input input : inputs) {
        try (InputStream in = new Metered(input.open())) {
          reader.read(input.label(), in);
        } catch (IOException e) {
          coverage.error(input.label() + ": " + Failures.describe(e));
        }
        if (Thread.currentThread().isInterrupted()) {
          throw new InterruptedIOException("interrupted");
        }
      }
      reader.finish();
      pipeline.drain();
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
    return scan.advance(formats, toTheEnd);
  }

  @Override
  public void close() throws IOException {
    for (Input input : inputs) {
      input.close();
    }
  }

  private final class Metered extends FilterInputStream {
    Metered(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      bytesRead.addAndGet(Math.max(count, 0));
      return count;
    }
  }
}
