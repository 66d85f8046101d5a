package io.sigsift.offload.guard;

import io.sigsift.Input;
import io.sigsift.Result;
import io.sigsift.Verifier;
import io.sigsift.offload.relay.Budget;
import io.sigsift.offload.relay.Ports;
import io.sigsift.offload.service.Service;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * {@code sigsift guard}: sits on a router's links, and lets through from upstream only what it has
 * verified.
 */
public final class Guard extends Service {
  private static final long MEMORY_BYTES =
      Math.min(512 << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final long TICK_MILLIS = 250;

  /** When it stops, a forwarder gets this many ticks to take its last packets. */
  private static final int LAST_TICKS = 4;

  /** Where the guard reports. Both are called on its event loop, so neither may block. */
  public interface Log {
    /**
     * A packet that was dropped, or in monitor mode would have been. Its result holds no more than
     * {@code bytes} of memory.
     */
    void refused(Result result, Instant arrived, int bytes);

    void warning(String message);

    /** The reports that found no room so far. Any thread may ask. */
    long missed();
  }

  /**
   * All that a reload can change.
   *
   * @param verifier gives the engine, the threads and the cache
   * @param links the links
   * @param verifiers the keys and rules of each link, by its name
   */
  public record Setup(Verifier verifier, List<LinkPlan> links, Map<String, Verifier> verifiers) {
    public Setup {
      LinkPlan.requireApart(links);
    }
  }

  final Log log;
  final Budget budget;
  final Ports ports = new Ports(this);
  final LinkMetrics.Families linkMetrics;

  /** Those of links that have one for each forwarder. */
  int faces;

  private final Map<String, Link> links = new LinkedHashMap<>();
  private final Queue<Face> changed = new ArrayDeque<>();
  private Setup setup;
  private boolean started;
  private int ticksSinceStop;

  public Guard(Setup setup, Log log) {
    this(setup, log, MEMORY_BYTES);
  }

  Guard(Setup setup, Log log, long memoryBytes) {
    super(setup.verifier(), setup.verifiers());
    session.keepPackets(Result::awaitsKey);
    this.setup = setup;
    this.log = log;
    this.budget = new Budget(memoryBytes);
    this.linkMetrics = new LinkMetrics.Families(metrics, log);
  }

  /** Opens every link, and returns their plans with the real ports. */
  public synchronized List<LinkPlan> start() throws IOException {
    List<LinkPlan> bound = new ArrayList<>();
    for (LinkPlan plan : setup.links()) {
      bound.add(onLoop(() -> open(plan)));
    }
    started = true;
    later(TICK_MILLIS, this::tick);
    nowListening(true);
    return bound;
  }

  /**
   * Returns once the new keys and rules decide every packet. Only links whose plan has changed lose
   * their connections. One that cannot be opened is reported, and tried again by the next reload.
   */
  public synchronized void reload(Setup next) throws IOException {
    // A link that is about to close keeps its rules, so that no packet meets those meant for
    // others.
    Map<String, Verifier> verifiers = new HashMap<>(next.verifiers());
    for (LinkPlan old : setup.links()) {
      if (next.links().stream().noneMatch(link -> link.name().equals(old.name()))) {
        verifiers.put(old.name(), setup.verifiers().getOrDefault(old.name(), setup.verifier()));
      }
    }
    reload(next.verifier(), verifiers);
    setup = next;
    // Before the start, the replay state may not be here yet.
    if (started) {
      onLoop(() -> closeAllBut(next.links()));
      onLoop(this::openMissing);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      if (!loop.isShuttingDown()) {
        onLoop(
            () -> {
              closeAllBut(List.of());
              ports.closeUnused();
              return true;
            });
      }
    } finally {
      super.close();
    }
  }

  /** The face is flushed at the end of this round, or of one that is asked for now. */
  void flushSoon(Face face) {
    changed.add(face);
    dispatcher.wake();
  }

  @Override
  protected void afterRound() {
    for (Link link : links.values()) {
      link.held.review();
    }
    // One that changes again meanwhile has asked for another round.
    for (int left = changed.size(); left > 0; left--) {
      changed.remove().goOn();
    }
  }

  @Override
  protected void afterReload() {
    links.values().forEach(link -> link.held.rejudgeAll());
  }

  /** Faces ask {@link #isStopping} themselves. */
  @Override
  protected void stopTaking() {
    links.values().forEach(link -> link.held.expire());
  }

  @Override
  protected boolean isDrained() {
    return links.values().stream()
        .allMatch(link -> link.held.isEmpty() && (link.isFlushed() || ticksSinceStop > LAST_TICKS));
  }

  private LinkPlan open(LinkPlan plan) throws IOException {
    Link link = new Link(this, plan);
    try {
      LinkPlan bound = link.open();
      links.put(plan.name(), link);
      return bound;
    } catch (IOException e) {
      link.close();
      throw new IOException(link.about(Input.describe(e)), e);
    }
  }

  private boolean closeAllBut(List<LinkPlan> kept) {
    List<Link> gone = links.values().stream().filter(link -> !kept.contains(link.plan)).toList();
    gone.forEach(Link::close);
    return links.values().removeAll(gone);
  }

  private boolean openMissing() {
    for (LinkPlan plan : setup.links()) {
      try {
        if (!links.containsKey(plan.name()) && !isStopping()) {
          open(plan);
        }
      } catch (IOException e) {
        log.warning(Input.describe(e) + "; it stays closed until the next reload");
      }
    }
    ports.closeUnused();
    nowListening(links.size() == setup.links().size());
    return true;
  }

  private void tick() {
    ticksSinceStop += isStopping() ? 1 : 0;
    links.values().forEach(Link::expire);
    endRound();
    later(TICK_MILLIS, this::tick);
  }
}
