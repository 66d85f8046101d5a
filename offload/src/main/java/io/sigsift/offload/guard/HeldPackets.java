package io.sigsift.offload.guard;

import static java.util.Objects.requireNonNull;

import io.sigsift.MissingCertificate;
import io.sigsift.offload.service.Dispatcher;
import io.sigsift.wire.Name;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Packets whose key has no chain yet, in order for each key. They wait here, outside the ring, and
 * go through it again once the chain stands. The loop owns it.
 */
final class HeldPackets implements Dispatcher.Source {
  private static final int MAX_KEYS = 1024;
  private static final int MAX_BYTES_PER_KEY = 8 << 20;
  private static final long MAX_BYTES = Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 8);
  private static final long TICK_MILLIS = 25;

  private static final class Line {
    final Deque<Arrival> arrivals = new ArrayDeque<>();
    long bytes;
  }

  private final Map<String, Line> lines = new LinkedHashMap<>();
  private final Queue<Arrival> again = new ArrayDeque<>();
  private final Guard guard;
  private final CertificateFetcher fetcher;
  private final long waitNanos;
  private long bytes;
  private long keysSeen;
  private boolean changed;
  private boolean ticking;

  HeldPackets(Guard guard) {
    this.guard = guard;
    this.fetcher = new CertificateFetcher(guard.rules, guard.metrics);
    this.waitNanos = TimeUnit.NANOSECONDS.convert(guard.rules.keyWait());
  }

  boolean isEmpty() {
    return lines.isEmpty();
  }

  /** Takes a judged packet, and has the guard settle it now or later. */
  void add(Arrival arrival) {
    String key = arrival.result().key().orElse(null);
    Line line = lines.get(key);
    if (arrival.rejudging) {
      arrival.rejudging = false;
      changed = true;
      return;
    }
    fetcher.answered(arrival);
    if (line == null && !arrival.result().awaitsKey()) {
      guard.settle(arrival);
    } else if (bytes + arrival.size() > MAX_BYTES
        || (line == null ? lines.size() >= MAX_KEYS : line.bytes > MAX_BYTES_PER_KEY)) {
      guard.metrics.dropped(guard.rules.monitor() ? "unmonitored" : "overload");
    } else {
      changed |= line == null;
      line = lines.computeIfAbsent(requireNonNull(key), first -> new Line());
      line.arrivals.add(arrival);
      line.bytes += arrival.size();
      bytes += arrival.size();
      guard.metrics.held.incrementAndGet();
    }
  }

  @Override
  public Dispatcher.@Nullable Ticket poll() {
    return again.poll();
  }

  /** No verdict from before a reload may let a packet through. */
  void rejudgeAll() {
    lines.values().forEach(line -> line.arrivals.forEach(this::rejudge));
  }

  /** Looks through the lines if something has happened that could move one. */
  void review() {
    long learnt = lines.isEmpty() ? keysSeen : guard.session.counters().certificates();
    if (!lines.isEmpty() && (changed || learnt != keysSeen)) {
      changed = false;
      keysSeen = learnt;
      lines.values().removeIf(this::advance);
    }
    if (!lines.isEmpty() && !ticking) {
      ticking = true;
      guard.loop.schedule(
          () -> {
            ticking = false;
            changed = true;
            guard.endRound();
          },
          TICK_MILLIS,
          TimeUnit.MILLISECONDS);
    }
  }

  /** Says whether the line is now empty. */
  private boolean advance(Line line) {
    for (Arrival first = line.arrivals.peek();
        first != null && !first.rejudging;
        first = line.arrivals.peek()) {
      if (first.result().awaitsKey()
          && System.nanoTime() - first.arrivedNanos < waitNanos
          && !guard.isStopping()) {
        if (guard.session.hasNewKeysFor(first.result())) {
          line.arrivals.stream()
              .filter(arrival -> arrival.result().awaitsKey())
              .forEach(this::rejudge);
        } else {
          for (MissingCertificate missing : guard.session.missingCertificates(first.result())) {
            fetcher.want(Name.of(missing.encodedName()), first.face);
          }
        }
        break;
      }
      line.arrivals.remove();
      line.bytes -= first.size();
      bytes -= first.size();
      guard.metrics.held.decrementAndGet();
      guard.settle(first);
    }
    return line.arrivals.isEmpty();
  }

  private void rejudge(Arrival arrival) {
    if (!arrival.rejudging) {
      arrival.rejudging = true;
      again.add(arrival);
      guard.dispatcher.wake(this);
    }
  }
}
