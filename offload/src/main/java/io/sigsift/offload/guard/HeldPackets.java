package io.sigsift.offload.guard;

import io.sigsift.Kind;
import io.sigsift.MissingCertificate;
import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.offload.relay.Budget;
import io.sigsift.offload.relay.Drop;
import io.sigsift.wire.FixedHeader;
import io.sigsift.wire.Name;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A link's packets whose key has no chain yet, in order for each key. They wait here, out of the
 * workers' way, and are verified again once the chain stands. The loop owns it.
 *
 * <p>Asking the session about a line takes the loop's time, and a neighbour decides how many lines
 * there are. So lines take turns, and only a few are asked about in each tick.
 */
final class HeldPackets {
  private static final int MAX_KEYS = 1024;
  private static final int MAX_BYTES_PER_KEY = 8 << 20;
  private static final long MAX_BYTES = 64 << 20;
  private static final long TICK_MILLIS = 25;
  private static final int LOOKS_PER_TICK = 64;

  private static final class Line {
    final String key;
    final Deque<Arrival> arrivals = new ArrayDeque<>();
    long bytes;

    Line(String key) {
      this.key = key;
    }
  }

  /** The one that was looked at longest ago comes first. */
  private final Map<String, Line> lines = new LinkedHashMap<>();

  private final HeldObjects objects;
  private final Link link;
  private final Session session;
  private final Budget.Account memory;
  private final long waitNanos;
  private long keysSeen;
  private int looksLeft = LOOKS_PER_TICK;
  private boolean ticking;

  HeldPackets(Link link) {
    this.link = link;
    this.objects = new HeldObjects(link, this::mayWait);
    this.session = link.guard.session;
    this.memory = link.memory.open(MAX_BYTES);
    this.waitNanos = TimeUnit.NANOSECONDS.convert(link.rules.keyWait());
  }

  boolean isEmpty() {
    return lines.isEmpty() && objects.isEmpty();
  }

  /** Takes a judged packet, and has the link settle it now or later. */
  void add(Arrival arrival) {
    Result result = arrival.result();
    if (result.awaitsKey() && result.kind() == Kind.CCNX1_CONTENT && result.key().isEmpty()) {
      objects.add(arrival);
      keepTicking();
      return;
    }
    // Only NDN has certificates to wait for.
    if (FixedHeader.begins(arrival.packet.wrapped(), 0, arrival.packet.length())) {
      link.settle(arrival);
      return;
    }
    Line line = lines.isEmpty() ? null : lines.get(result.key().orElse(null));
    link.fetcher.answered(arrival.packet, result);
    if (line == null && !(result.awaitsKey() && mayWait(arrival))) {
      link.settle(arrival);
      return;
    }
    if ((line == null ? lines.size() >= MAX_KEYS : line.bytes > MAX_BYTES_PER_KEY)
        || !memory.take(arrival.size)) {
      arrival.face.drop(arrival.packet.messages(), Drop.OVERLOAD);
    } else {
      Line own = line != null ? line : lines.computeIfAbsent(result.key().orElseThrow(), Line::new);
      arrival.face.answerFor(arrival.packet);
      own.arrivals.add(arrival);
      own.bytes += arrival.size;
      link.metrics.held(1);
      if (line == null) {
        look(own);
        keepTicking();
      }
    }
  }

  /** No verdict from before a reload may let a packet through. */
  void rejudgeAll() {
    lines.values().forEach(line -> line.arrivals.forEach(arrival -> rejudge(line, arrival)));
  }

  /** Looks through the lines if a certificate has come that could move one. */
  void review() {
    objects.review();
    if (!lines.isEmpty() && looksLeft > 0) {
      long learnt = session.counters().certificates();
      if (learnt != keysSeen) {
        keysSeen = learnt;
        lookInTurn();
      }
    }
  }

  /** Settles what may wait no longer. */
  void expire() {
    objects.expire();
    List.copyOf(lines.values()).forEach(this::advance);
  }

  private boolean mayWait(Arrival arrival) {
    return System.nanoTime() - arrival.arrivedNanos < waitNanos
        && !link.guard.isStopping()
        && !arrival.face.isClosed();
  }

  private void keepTicking() {
    if (!isEmpty() && !ticking) {
      ticking = true;
      link.guard.later(
          TICK_MILLIS,
          () -> {
            ticking = false;
            expire();
            // Half is kept for the keys and certificates that come before the next tick.
            looksLeft = LOOKS_PER_TICK / 2;
            lookInTurn();
            looksLeft += LOOKS_PER_TICK / 2;
            keepTicking();
            link.guard.endRound();
          });
    }
  }

  private void lookInTurn() {
    lines.values().stream().limit(looksLeft).toList().forEach(this::look);
  }

  /** Verifies a line again if its keys have come, or else asks for them. */
  private void look(Line line) {
    if (looksLeft == 0) {
      return;
    }
    looksLeft--;
    lines.remove(line.key);
    lines.put(line.key, line);
    Arrival first = line.arrivals.element();
    if (first.rejudging) {
      return;
    }
    if (session.hasNewKeysFor(first.result())) {
      line.arrivals.stream()
          .filter(arrival -> arrival.result().awaitsKey())
          .forEach(arrival -> rejudge(line, arrival));
    } else {
      for (MissingCertificate missing : session.missingCertificates(first.result())) {
        link.fetcher.want(Name.of(missing.encodedName()), first.face);
      }
    }
  }

  /** Settles the packets at the head of a line that need wait no longer. */
  private void advance(Line line) {
    for (Arrival first = line.arrivals.peek();
        first != null && !waits(first);
        first = line.arrivals.peek()) {
      line.arrivals.remove();
      line.bytes -= first.size;
      memory.give(first.size);
      link.metrics.held(-1);
      link.settle(first);
    }
    if (line.arrivals.isEmpty()) {
      lines.remove(line.key, line);
    }
  }

  private boolean waits(Arrival arrival) {
    return arrival.rejudging || (arrival.result().awaitsKey() && mayWait(arrival));
  }

  private void rejudge(Line line, Arrival arrival) {
    if (!arrival.rejudging) {
      arrival.rejudging = true;
      arrival.face.judge(
          arrival,
          again -> {
            again.rejudging = false;
            advance(line);
          });
    }
  }
}
