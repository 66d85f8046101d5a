package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.capture.InputSource;
import io.sigsift.explain.Explanation;
import io.sigsift.explain.KeyTree;
import io.sigsift.format.Keys;
import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.KeyScan;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Pipeline;
import io.sigsift.pipeline.RecordSink;
import io.sigsift.replay.StateFile;
import io.sigsift.wire.Name;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Verifier} has learnt: certificates, replay state and caches. Every call adds to
 * that and sees what earlier calls have added. Safe for use by several threads.
 *
 * <table>
 * <caption>The ways in</caption>
 * <tr><th>You have</th><th>Call</th><th>The work is done by</th></tr>
 * <tr><td>files or a stream</td><td>{@link #verify(List, ResultSink)}</td><td>worker threads</td></tr>
 * <tr><td>a stream that is still being written</td><td>{@link #follow}</td><td>worker threads</td></tr>
 * <tr><td>one packet</td><td>{@link #verify(Packet)}</td><td>your thread</td></tr>
 * <tr><td>several packets</td><td>{@link #verifyAll}</td><td>your thread</td></tr>
 * <tr><td>packets that keep coming</td><td>{@link #openRing}</td><td>worker threads</td></tr>
 * </table>
 *
 * <pre>{@code
 * try (Session session = verifier.open()) {
 *   Result result = session.verify(Packet.of(buffer).at(arrival).to(socket));
 *   if (!result.passes()) {
 *     session.explain(result).forEach(System.out::println);
 *   }
 * }
 * }</pre>
 */
public final class Session implements AutoCloseable {
  /** Ways in which a session differs from the usual one; see {@link Verifier#open}. */
  public enum Mode {
    /**
     * It takes over from an earlier process, whose replay state is lost. So an Interest dated
     * before the session was opened is replayed, unless {@link Verifier.Builder#at} fixes the
     * clock.
     */
    RESTARTED,

    /**
     * The caller applies the replay rules, through {@link #applyReplayRules}. That is for one who
     * holds packets back or reorders them. Until then, such a result has the verdict valid but does
     * not {@linkplain Result#passes pass}. A {@link Summary} counts it that way too, so count the
     * final results yourself.
     */
    DEFERRED_REPLAY,

    /**
     * An input is searched for keys only when a verdict or a later call needs them, which often
     * saves reading it twice. Inputs must then stay open and unchanged until the session is closed.
     */
    LAZY_KEYS
  }

  private final Recorder recorder;
  private final boolean lazyKeys;
  private final Queue<Desk> idleDesks = new ConcurrentLinkedQueue<>();
  private final Set<InputRun> runs = ConcurrentHashMap.newKeySet();
  private final Set<Ring> rings = ConcurrentHashMap.newKeySet();
  private final AtomicLong packets = new AtomicLong();
  private final AtomicLong bytesRead = new AtomicLong();
  private final Object reloading = new Object();
  private volatile Knowledge knowledge;
  private volatile boolean stopped;
  private volatile boolean closed;

  Session(Configuration configuration, Map<String, Verifier> byLabel, List<Mode> modes) {
    knowledge = new Knowledge(configuration, configurationsOf(byLabel));
    recorder = new Recorder(configuration, modes);
    lazyKeys = modes.contains(Mode.LAZY_KEYS);
  }

  /** Verifies one input; see {@link #verify(List, ResultSink)}. */
  public Summary verify(Input input, ResultSink records) throws IOException {
    return verify(List.of(input), records);
  }

  /**
   * Verifies captures or files of packets. A certificate counts wherever it lies among them, so a
   * stream is copied to a temporary file as it is read. An input that cannot be read is named in
   * {@link Summary#errors}, and the others are still verified.
   *
   * @param records gets every record in input order, on one thread that is not the caller's; what
   *     it throws ends the run and is thrown from here
   * @throws IOException an {@link InterruptedIOException} if the calling thread is interrupted; no
   *     more than a batch of records comes after that, and the thread stays interrupted
   */
  public Summary verify(List<Input> inputs, ResultSink records) throws IOException {
    Knowledge current = current();
    List<InputSource> searched = Input.sources(inputs.stream().filter(Input::hasKeys).toList());
    AtomicBoolean failed = new AtomicBoolean();
    InputSource.makeRereadable(searched, () -> stopped || failed.get());
    KeyScan scan = current.lookAhead(searched);
    Runnable abandon =
        () -> {
          failed.set(true);
          scan.abandon();
        };
    boolean whole = false;
    try {
      Summary summary =
          run(
              current,
              inputs,
              new RunRecords(recorder, records, abandon),
              (run, sink) -> {
                run.verify(sink);
                if (!lazyKeys && !stopped) {
                  current.discover(true);
                }
              });
      whole = lazyKeys || !stopped;
      return summary;
    } finally {
      if (!whole) {
        abandon.run();
      }
    }
  }

  /**
   * Verifies live input, and gives each record as soon as it can. Otherwise it is like {@link
   * #verify(List, ResultSink)}.
   *
   * @param keyWait how long a packet, and all behind it, is held back while its key is missing
   */
  public Summary follow(List<Input> inputs, Duration keyWait, ResultSink records)
      throws IOException {
    if (keyWait.isNegative()) {
      throw new IllegalArgumentException("the wait for a key is negative");
    }
    return run(
        forLivePackets(),
        inputs,
        new RunRecords(recorder, records, null),
        (run, sink) -> run.follow(keyWait, sink));
  }

  /**
   * Verifies one packet on the calling thread. If it is a certificate, it counts for later calls.
   * Under {@link Verifier.Builder#checkCarried} the result is that of the first record that does
   * not pass, if there is one.
   */
  public Result verify(Packet packet) {
    return verifyAll(List.of(packet)).get(0);
  }

  /**
   * Verifies packets on the calling thread, and returns a result for each. Those are the same as
   * from one call for each packet in turn, but the engine gets the signatures together.
   */
  public List<Result> verifyAll(List<Packet> batch) {
    return verifyAll(batch, () -> {});
  }

  /**
   * The same for threads that share one stream of packets. Once {@code takenIn} has run, which is
   * before most of the work, another thread may start on the next batch: each packet then sees just
   * the certificates that came before it. Use {@link Mode#DEFERRED_REPLAY} to keep replay in order.
   */
  public List<Result> verifyAll(List<Packet> batch, Runnable takenIn) {
    List<Packet> given = List.copyOf(batch);
    Knowledge current = forLivePackets();
    Desk desk = idleDesks.poll();
    desk = desk != null ? desk : new Desk(current, recorder);
    List<Result> results = desk.verify(current, given, packets.getAndAdd(given.size()), takenIn);
    idleDesks.add(desk);
    return results;
  }

  /** Starts worker threads that verify the packets which you submit, until the ring is closed. */
  public Ring openRing(ResultSink results) {
    Ring ring = new Ring(this, new Pipeline(current(), true, new Answers(recorder, results)));
    rings.add(ring);
    return ring;
  }

  /**
   * Sets which results keep a copy of their packet, which {@link #explain} and {@link
   * Result#content} need. By default, those that do not pass. The test runs on whichever thread
   * makes the result.
   */
  public void keepPackets(Predicate<? super Result> wanted) {
    recorder.keep(requireNonNull(wanted));
  }

  /**
   * Returns the steps that led to a result, as lines for people. They quote the packet's own text.
   *
   * @throws IllegalArgumentException if it did not {@linkplain #keepPackets keep its packet}
   */
  public List<String> explain(Result result) {
    Result.Kept kept = result.kept();
    kept.knowledge().discover(true);
    List<String> lines =
        new ArrayList<>(Explanation.of(kept.message(), result.replay(), kept.knowledge()));
    if (result.accepted()) {
      lines.add("Accepted: an --accept rule lets it pass all the same");
    }
    return List.copyOf(lines);
  }

  /**
   * Returns the keys of the options and the input, each before those that it certifies, with their
   * trust at this time.
   */
  public List<KeyEntry> keys(Instant time) {
    Knowledge current = current();
    current.discover(true);
    return KeyEntry.of(KeyTree.of(current.rings(), time.toEpochMilli()));
  }

  /**
   * Returns the certificates that could give a result's key a chain. There are none unless it
   * {@linkplain Result#awaitsKey awaits a key}, or once they {@linkplain #hasNewKeysFor have come}.
   *
   * @throws IllegalArgumentException if it awaits a key and did not {@linkplain #keepPackets keep
   *     its packet}
   */
  public List<MissingCertificate> missingCertificates(Result result) {
    List<Name> names = missing(result);
    return names == null
        ? List.of()
        : names.stream().distinct().map(MissingCertificate::new).toList();
  }

  /**
   * Returns whether certificates that a result awaited have come, so that its packet is worth
   * verifying again.
   *
   * @throws IllegalArgumentException as {@link #missingCertificates} does
   */
  public boolean hasNewKeysFor(Result result) {
    return missing(result) == null;
  }

  /**
   * Under {@link Mode#DEFERRED_REPLAY}, returns a result as it stands after the replay rules. Call
   * it once for each, in the order in which the packets of one {@link Result#replayScope} arrived.
   * A result that no rule bears on is returned as it is.
   */
  public Result applyReplayRules(Result result) {
    return recorder.settle(result, current().forLabel(result.input()));
  }

  /**
   * Takes over the replay state that an earlier process has left in a file, and keeps the file up
   * to date until the session is closed. Call it before any signed Interest meets the replay rules.
   * If another process still has the file, this waits up to 15 seconds for it to let go.
   *
   * <p>Unless the earlier process closed its session, and had the same {@link ReplayScope}, an
   * Interest dated before now is replayed, as under {@link Mode#RESTARTED}. That holds for a new
   * file too. If the file later cannot be written, the call that would have admitted an Interest
   * throws {@link java.io.UncheckedIOException}.
   *
   * @throws IOException if the file is in use, damaged or of another kind; it is left as it was
   */
  public void takeOver(Path replayState) throws IOException {
    recorder.keepStateIn(replayState, current());
  }

  /**
   * Finds out whether {@link #takeOver(Path)} would refuse a file, while its process still has it.
   *
   * @throws IOException naming the file and the cause
   */
  public static void checkReplayState(Path file) throws IOException {
    StateFile.check(file);
  }

  /** Takes over from a process that ended just now, and left no file. */
  public void takeOver() {
    recorder.startNow(current().configuration());
  }

  /**
   * Takes over another verifier's keys, policy and other options. Replay state stays. So do the
   * certificates that were learnt from packets and not from the options, but their chains are built
   * anew on the calling thread. Other threads go on meanwhile. Every packet that is handed in after
   * this returns is judged the new way; a run of inputs keeps the options that it began with, and a
   * ring its number of threads.
   *
   * @throws IllegalArgumentException if the replay options differ, since the state that was
   *     gathered under the old ones might then admit a replay
   */
  public void reload(Verifier next) {
    reload(next, Map.of());
  }

  /**
   * The same with {@linkplain Verifier#open(Map, Mode...) options for some labels}. A label that is
   * left out should have no more packets, since its replay options are not compared.
   */
  public void reload(Verifier next, Map<String, Verifier> byLabel) {
    Configuration configuration = next.configuration();
    Map<String, Configuration> others = configurationsOf(byLabel);
    synchronized (reloading) {
      Recorder.requireSameRules(current(), configuration, others);
      Knowledge after = current().successor(configuration, others);
      recorder.useClockOf(configuration);
      knowledge = after;
      idleDesks.clear();
    }
  }

  /** Returns the work done so far. Poll it from any thread to show progress. */
  public Counters counters() {
    Knowledge current = knowledge;
    return new Counters(
        bytesRead.get(), current.learnt(), current.counts(), current.configuration().engine());
  }

  /**
   * Returns a line for each anchor, and each certificate in use, that ends within {@code
   * warn-expiry}, and for each secret that seems to have a line end too many.
   */
  public List<String> keyWarnings() {
    return knowledge.family().stream()
        .flatMap(member -> member.keyWarnings(Long.MIN_VALUE).stream())
        .distinct()
        .toList();
  }

  /** Returns a line for each rule that has matched nothing since it was loaded. */
  public List<String> unmatchedRules() {
    return knowledge.idleOptionsOfFamily();
  }

  /** Returns a line for each limit that may have changed some verdict of this session. */
  public List<String> unchecked() {
    return recorder.limits();
  }

  /**
   * Ends the inputs of every run, now and later, as if there were no more. What was read still gets
   * its records. Unless the input is {@linkplain #follow live}, the summary then does not pass.
   */
  public void stop() {
    stopped = true;
    runs.forEach(InputRun::stop);
  }

  /**
   * Closes the rings, which first give their results, stops the runs, and refuses further calls.
   */
  @Override
  public void close() {
    try {
      stop();
      closeAll(rings.iterator());
    } finally {
      closed = true;
      idleDesks.clear();
      recorder.close();
    }
  }

  private static Map<String, Configuration> configurationsOf(Map<String, Verifier> byLabel) {
    Map<String, Configuration> configurations = new LinkedHashMap<>();
    byLabel.forEach((label, verifier) -> configurations.put(label, verifier.configuration()));
    return configurations;
  }

  /** One that has failed must not cost the others their results. */
  private static void closeAll(Iterator<Ring> open) {
    if (open.hasNext()) {
      try {
        open.next().close();
      } finally {
        closeAll(open);
      }
    }
  }

  /** A live packet sees only the keys that were learnt before it, so none may be left for later. */
  Knowledge forLivePackets() {
    Knowledge current = current();
    if (lazyKeys) {
      current.discover(true);
    }
    return current;
  }

  private Knowledge current() {
    if (closed) {
      throw new IllegalStateException("the session is closed");
    }
    return knowledge;
  }

  long nextPacketNumber() {
    return packets.incrementAndGet();
  }

  void forget(Ring ring) {
    rings.remove(ring);
  }

  private @Nullable List<Name> missing(Result result) {
    Knowledge current = forLivePackets().forLabel(result.input());
    if (!result.awaitsKey()) {
      return List.of();
    }
    Message message = result.kept().message();
    Keys keys = requireNonNull(current.keysOf(message.tag()));
    return keys.missing(
        message,
        message.timeNanos() == Origin.NO_TIME
            ? current.configuration().run().clockMillis()
            : message.clockMillis());
  }

  private Summary run(
      Knowledge current,
      List<Input> inputs,
      RunRecords records,
      BiConsumer<InputRun, RecordSink> start)
      throws InterruptedIOException {
    InputRun run =
        new InputRun(current, Input.sources(inputs), records.coverage, bytesRead::addAndGet);
    runs.add(run);
    try {
      if (stopped) {
        run.stop();
      }
      start.accept(run, records);
      InputRun.obeyInterrupt();
    } catch (Pipeline.Interrupted e) {
      throw new InterruptedIOException("interrupted");
    } finally {
      runs.remove(run);
    }
    return records.summary(current);
  }
}
