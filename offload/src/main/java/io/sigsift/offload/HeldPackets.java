package io.sigsift.offload;

import static java.util.Objects.requireNonNull;

import io.sigsift.ndn.MissingCertificates;
import io.sigsift.ndn.Name;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Packet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
    Packet packet = arrival.packet;
    Line line = lines.get(packet.key());
    if (arrival.rejudging) {
      arrival.rejudging = false;
      changed = true;
      return;
    }
    fetcher.answered(packet);
    if (line == null && !packet.awaitsKey) {
      guard.settle(arrival);
    } else if (bytes + arrival.size() > Limits.WAITING_BYTES
        || (line == null ? lines.size() >= MAX_KEYS : line.bytes > MAX_BYTES_PER_KEY)) {
      guard.metrics.dropped(guard.rules.monitor() ? "unmonitored" : "overload");
    } else {
      changed |= line == null;
      line = lines.computeIfAbsent(requireNonNull(packet.key()), key -> new Line());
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
    long learnt = guard.dispatcher.formats().learnt();
    if (!lines.isEmpty() && (changed || learnt != keysSeen)) {
      changed = false;
      keysSeen = learnt;
      MissingCertificates missing = guard.dispatcher.formats().missingCertificates();
      lines.values().removeIf(line -> advance(line, missing));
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
  private boolean advance(Line line, MissingCertificates missing) {
    for (Arrival first = line.arrivals.peek();
        first != null && !first.rejudging;
        first = line.arrivals.peek()) {
      if (first.packet.awaitsKey
          && System.nanoTime() - first.arrivedNanos < waitNanos
          && !guard.isStopping()) {
        List<Name> names = missing.of(first.packet, guard.dispatcher.configuration().clockMillis());
        if (names == null) {
          line.arrivals.stream().filter(arrival -> arrival.packet.awaitsKey).forEach(this::rejudge);
        }
        for (Name name : Objects.requireNonNullElse(names, List.<Name>of())) {
          fetcher.want(name, first.face);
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
