package io.sigsift;

import io.sigsift.cache.LookupLog;
import io.sigsift.cache.Probe;
import io.sigsift.cache.Stopwatch;
import io.sigsift.capture.InputSource;
import io.sigsift.crypto.Engines;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.PacketSink;
import io.sigsift.pipeline.Bench;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Pipeline;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Measures what verifying some inputs costs, as {@code sigsift profile} does. Every call reads them
 * anew, with empty caches and keys that no engine has seen. Only the JVM grows warm, so repeat a
 * call before you believe its times. One thread at a time may use it.
 */
public final class Workbench {
  /**
   * One timed run.
   *
   * @param records how many it gave
   * @param time from its first byte to its last record
   * @param whole whether it reached the end of the inputs
   */
  public record Run(long records, Duration time, boolean whole) {
    /** Returns the records for each second. */
    public double rate() {
      return (double) records * 1e9 / (double) Math.max(1, time.toNanos());
    }
  }

  private final Configuration configuration;
  private final List<Input> inputs;

  /** Whether the last survey had to search all of the inputs for keys, and not just their head. */
  private boolean neededAllKeys = true;

  private Workbench(Configuration configuration, List<Input> inputs) {
    this.configuration = configuration;
    this.inputs = inputs;
  }

  /**
   * Returns a workbench for inputs that stay open and unchanged while it is in use. Streams are
   * copied to temporary files first.
   */
  public static Workbench of(Verifier verifier, List<Input> inputs) {
    InputSource.makeRereadable(Input.sources(inputs), () -> false);
    Input.sources(inputs).forEach(InputSource::awaitCopy);
    return new Workbench(verifier.configuration(), List.copyOf(inputs));
  }

  /** Returns the engines that run here, each with its name in summaries. The default is first. */
  public static Map<String, String> engines() {
    Map<String, String> engines = new LinkedHashMap<>();
    for (String name : Engines.NAMES) {
      String running = Engines.open(name, warning -> {}).name();
      if (running.startsWith(name)) {
        engines.put(name, running);
      }
    }
    return Collections.unmodifiableMap(engines);
  }

  /**
   * Verifies all of the inputs on the calling thread, and times each stage. The sink's time counts
   * for none.
   */
  public Survey survey(ResultSink sink) throws IOException {
    Stopwatch stopwatch = Stopwatch.ofThisThread();
    LookupLog lookups = new LookupLog();
    StandIns standIns = new StandIns();
    Knowledge knowledge = open(coldConfiguration(), new Probe(stopwatch, lookups));
    RunRecords records =
        records(
            result -> {
              stopwatch.enter(Stopwatch.Stage.ASIDE);
              sink.accept(result);
            });
    Bench bench =
        new Bench(
            knowledge,
            (judgement, known) -> {
              records.accept(judgement, known);
              if (known.configuration().spans(judgement.message())) {
                standIns.add(judgement, lookups);
              }
              stopwatch.enter(Stopwatch.Stage.RECORD);
            });
    AtomicLong bytesRead = new AtomicLong();
    stopwatch.enter(Stopwatch.Stage.READ);
    feed(knowledge, records, bytesRead, bench, () -> true);
    bench.flush();
    stopwatch.enter(Stopwatch.Stage.ASIDE);
    Summary summary = records.summary(knowledge);
    neededAllKeys = knowledge.hasSearchedAll();
    return new Survey(summary, knowledge, lookups, standIns, bytesRead.get());
  }

  /**
   * Verifies each packet alone on the calling thread, and gives the nanoseconds from its bytes to
   * its result. Keys are found beforehand.
   *
   * @param atMost the time after which no further packet is begun
   */
  public Run timeEach(Duration atMost, LongConsumer nanos) throws IOException {
    Knowledge knowledge = open(coldConfiguration(), Probe.NONE);
    knowledge.discover(neededAllKeys);
    RunRecords records = records(result -> {});
    Bench bench = new Bench(knowledge, records);
    PacketSink timed =
        (origin, tag, damage, bytes, from, to) -> {
          long before = records.tally.records();
          long begun = System.nanoTime();
          bench.accept(origin, tag, damage, bytes, from, to);
          bench.flush();
          long took = System.nanoTime() - begun;
          if (records.tally.records() > before) {
            nanos.accept(took);
          }
        };
    long started = System.nanoTime();
    boolean whole =
        feed(
            knowledge,
            records,
            new AtomicLong(),
            timed,
            () -> records.tally.records() == 0 || since(started).compareTo(atMost) < 0);
    return new Run(records.tally.records(), since(started), whole);
  }

  /**
   * Verifies the inputs as a run does, through the ring and its workers.
   *
   * @param engine one of {@link #engines}
   * @param packets after how many to end. Unless that is {@link Long#MAX_VALUE}, keys are found
   *     before the clock starts, since the search would be out of proportion to a part of the
   *     input.
   */
  public Run time(String engine, long packets) throws IOException {
    Configuration cold = coldConfiguration();
    Knowledge knowledge =
        open(cold.with(Engines.open(engine, warning -> {}), cold.given()), Probe.NONE);
    if (packets != Long.MAX_VALUE) {
      knowledge.discover(neededAllKeys);
    }
    RunRecords records = records(new Counting());
    AtomicLong left = new AtomicLong(packets);
    long started = System.nanoTime();
    boolean whole;
    try (Pipeline pipeline = new Pipeline(knowledge, false, records)) {
      whole =
          feed(knowledge, records, new AtomicLong(), pipeline, () -> left.getAndDecrement() > 0);
      pipeline.drain();
    } catch (Pipeline.Interrupted e) {
      throw new InterruptedIOException("interrupted");
    }
    return new Run(records.tally.records() + records.tally.outsideSpan(), since(started), whole);
  }

  private Knowledge open(Configuration chosen, Probe probe) {
    Knowledge knowledge = new Knowledge(chosen, probe);
    knowledge.lookAhead(Input.sources(inputs.stream().filter(Input::hasKeys).toList()));
    return knowledge;
  }

  private RunRecords records(ResultSink sink) {
    Recorder recorder = new Recorder(configuration, List.of());
    recorder.keep(result -> false);
    return new RunRecords(recorder, sink, () -> {});
  }

  /**
   * Only the ring has another thread decompress; elsewhere that is part of the time for reading.
   */
  private boolean feed(
      Knowledge knowledge,
      RunRecords records,
      AtomicLong bytesRead,
      PacketSink sink,
      BooleanSupplier wantsMore)
      throws InterruptedIOException {
    try {
      return new InputRun(knowledge, Input.sources(inputs), records.coverage, bytesRead::addAndGet)
          .feed(sink, sink instanceof Pipeline, wantsMore);
    } catch (Pipeline.Interrupted e) {
      throw new InterruptedIOException("interrupted");
    }
  }

  /** An engine keeps its tables on the keys, so each run needs a copy of them. */
  private Configuration coldConfiguration() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(configuration.given());
    }
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      return Configuration.restore(
          configuration.formats(), (Configuration.Given) in.readObject(), repeated -> {});
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException("a class that was just written is gone", e);
    }
  }

  private static Duration since(long started) {
    return Duration.ofNanos(System.nanoTime() - started);
  }

  /** Spares the results of passing records, as the command's text output does. */
  private static final class Counting implements ResultSink {
    @Override
    public void accept(Result result) {}

    @Override
    public boolean wantsPassing(@Nullable String algorithm, @Nullable String key) {
      return false;
    }
  }
}
