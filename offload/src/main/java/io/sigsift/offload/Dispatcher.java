package io.sigsift.offload;

import io.netty.channel.EventLoop;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.PacketSink;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Formats;
import io.sigsift.pipeline.LonePacket;
import io.sigsift.pipeline.Pipeline;
import io.sigsift.pipeline.RecordSink;
import io.sigsift.trust.Discovery;
import java.util.ArrayDeque;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Feeds the pipeline from the event loop, and brings verdicts back to it in order. Sources take
 * turns, and little is in flight, so a flood from one delays the others by a bounded time and never
 * blocks the loop.
 */
final class Dispatcher {
  /** The input that records and learnt certificates name. */
  static final String INPUT = "live";

  private static final int BATCH = 64;
  private static final int BATCHES_PER_WORKER = 3;
  private static final int IN_FLIGHT_BYTES = 8 << 20;

  /**
   * A lone packet up to this size is judged on the loop, which saves it three changes of thread.
   */
  private static final int INLINE_BYTES = 16 << 10;

  /** One packet's way through. */
  interface Ticket {
    int size();

    /** Calls the sink exactly once. */
    void feed(Origin origin, PacketSink sink);

    /**
     * Takes what it needs of a lent record: the packet's own, then those of the Data that it
     * carries. Called in order, perhaps on another thread.
     */
    void judged(Packet packet, boolean allowUnsigned);

    /** Called in order, on the loop. */
    void complete();
  }

  /** Someone with packets to verify. */
  interface Source {
    @Nullable Ticket poll();
  }

  private final EventLoop loop;
  private final Metrics metrics;
  private final Coverage coverage;
  private final Consumer<Throwable> onFault;
  private final Runnable afterRound;
  private final Set<Source> ready = new LinkedHashSet<>();
  private final Queue<Ticket> unjudged = new ConcurrentLinkedQueue<>();
  private final Queue<Ticket> inFlight = new ArrayDeque<>();
  private final Queue<Runnable> whenEmpty = new ArrayDeque<>();
  private final Origin origin = new Origin();

  private Configuration configuration;
  private Formats formats;
  private Pipeline pipeline;
  private PacketSink toRing;
  private PacketSink toLoop;
  private long inFlightBytes;
  private boolean scheduled;

  /** {@code afterRound} runs on the loop after each run of completed tickets. */
  Dispatcher(
      EventLoop loop,
      Configuration configuration,
      Metrics metrics,
      Coverage coverage,
      Runnable afterRound,
      Consumer<Throwable> onFault) {
    this.loop = loop;
    this.metrics = metrics;
    this.coverage = coverage;
    this.afterRound = afterRound;
    this.onFault = onFault;
    origin.input = INPUT;
    start(configuration, new Formats(configuration, coverage, Discovery.NONE));
  }

  Formats formats() {
    return formats;
  }

  Configuration configuration() {
    return configuration;
  }

  boolean isIdle() {
    return inFlight.isEmpty() && ready.isEmpty();
  }

  /** The source is asked once the loop has read from every channel that has something. */
  void wake(Source source) {
    ready.add(source);
    if (!scheduled) {
      scheduled = true;
      loop.execute(() -> round(0));
    }
  }

  /**
   * Switches to new keys and policy, from any thread but the loop. The slow part, building chains
   * for the certificates seen so far, is done on the caller's.
   */
  CompletableFuture<Void> reload(Configuration next, Runnable afterSwitch) {
    Formats rebuilt = new Formats(next, coverage, Discovery.NONE);
    rebuilt.relearn(CompletableFuture.supplyAsync(this::formats, loop).join(), INPUT);
    CompletableFuture<Void> done = new CompletableFuture<>();
    loop.execute(
        () -> {
          whenEmpty.add(
              () -> {
                pipeline.close();
                rebuilt.relearn(formats, INPUT);
                start(next, rebuilt);
                afterSwitch.run();
                done.complete(null);
              });
          round(0);
        });
    return done;
  }

  /** Call it once the loop has ended. */
  void close() {
    pipeline.close();
  }

  private void start(Configuration next, Formats keys) {
    configuration = next;
    formats = keys;
    metrics.caches.add(keys.counts());
    toLoop = opening(new LonePacket(next, keys, packet -> passOn(packet, next)), next);
    pipeline =
        new Pipeline(
            next,
            keys,
            true,
            new RecordSink() {
              private int judged;

              @Override
              public void accept(Packet packet) {
                passOn(packet, next);
                judged += packet.moreCarried ? 0 : 1;
              }

              @Override
              public void idle() {
                int count = judged;
                judged = 0;
                if (count > 0 && !loop.isShuttingDown()) {
                  loop.execute(() -> round(count));
                }
              }

              @Override
              public void failed(Throwable fault) {
                onFault.accept(fault);
              }
            });
    toRing = opening(pipeline, next);
  }

  private static PacketSink opening(PacketSink sink, Configuration rules) {
    return rules.carriedInSinglePackets() ? Formats.withCarried(sink) : sink;
  }

  private void passOn(Packet packet, Configuration rules) {
    (packet.moreCarried ? unjudged.element() : unjudged.remove())
        .judged(packet, rules.allowUnsigned());
  }

  private void round(int judged) {
    try {
      scheduled = false;
      for (int i = 0; i < judged; i++) {
        inFlightBytes -= inFlight.element().size();
        inFlight.remove().complete();
      }
      while (inFlight.isEmpty() && !whenEmpty.isEmpty()) {
        whenEmpty.remove().run();
      }
      if (whenEmpty.isEmpty()) {
        feed();
      }
      metrics.queued.set(inFlight.size());
      afterRound.run();
    } catch (RuntimeException | Error fault) {
      onFault.accept(fault);
    }
  }

  /** Whatever stops it leaves tickets in flight, whose return starts the next round. */
  private void feed() {
    Ticket first = hasRoom() ? next() : null;
    Ticket second =
        first != null && inFlight.isEmpty() && first.size() <= INLINE_BYTES ? next() : first;
    if (first == null) {
      return;
    }
    if (second == null) {
      origin.frame++;
      unjudged.add(first);
      first.feed(origin, toLoop);
      first.complete();
      return;
    }
    int fed = 1;
    submit(first);
    for (Ticket ticket = second.equals(first) ? next() : second;
        ticket != null;
        ticket = hasRoom() ? next() : null) {
      // An idle worker gets a batch at once; busy ones get full batches.
      if (fed == BATCH || (inFlight.size() < configuration.threads())) {
        pipeline.flush();
        fed = 0;
      }
      submit(ticket);
      fed++;
    }
    pipeline.flush();
  }

  private boolean hasRoom() {
    return inFlight.isEmpty()
        || (inFlight.size() < BATCH * BATCHES_PER_WORKER * configuration.threads()
            && inFlightBytes < IN_FLIGHT_BYTES
            && pipeline.hasRoom());
  }

  private void submit(Ticket ticket) {
    inFlight.add(ticket);
    inFlightBytes += ticket.size();
    unjudged.add(ticket);
    origin.frame++;
    ticket.feed(origin, toRing);
  }

  private @Nullable Ticket next() {
    while (!ready.isEmpty()) {
      Source source = ready.iterator().next();
      ready.remove(source);
      Ticket ticket = source.poll();
      if (ticket != null) {
        ready.add(source);
        return ticket;
      }
    }
    return null;
  }
}
