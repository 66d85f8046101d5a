package io.sigsift.offload.guard;

import io.sigsift.offload.relay.Budget;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A link's CCNx 1.0 objects that a manifest may yet make valid. They name no key, so nothing can be
 * fetched for them and none has to wait for another. The loop owns it.
 *
 * <p>When the session has learnt something, all are verified again. Anyone can send such objects,
 * so the more there are, the longer the pause between two rounds.
 */
final class HeldObjects {
  private static final long MAX_BYTES = 64 << 20;
  private static final long PAUSE_NANOS_PER_BYTE = 8;
  private static final long LEAST_PAUSE_NANOS = 1_000_000;

  /** In order of arrival. */
  private final Set<Arrival> arrivals = new LinkedHashSet<>();

  private final Link link;
  private final Budget.Account memory;
  private final Predicate<Arrival> mayWait;
  private long learntAtRound = -1;
  private boolean grown;
  private long nextRoundNanos = System.nanoTime();

  HeldObjects(Link link, Predicate<Arrival> mayWait) {
    this.link = link;
    this.memory = link.memory.open(MAX_BYTES);
    this.mayWait = mayWait;
  }

  boolean isEmpty() {
    return arrivals.isEmpty();
  }

  /** Settles an object now or later. What an option lets pass has no need of a manifest. */
  void add(Arrival arrival) {
    if (arrival.result().passes() || !mayWait.test(arrival) || !memory.take(arrival.size)) {
      link.settle(arrival);
    } else {
      arrivals.add(arrival);
      grown = true;
      link.metrics.held(1);
    }
  }

  /** Verifies again what news could have changed, if a round is due. */
  void review() {
    if (!arrivals.isEmpty() && System.nanoTime() - nextRoundNanos >= 0) {
      nextRoundNanos =
          System.nanoTime() + LEAST_PAUSE_NANOS + PAUSE_NANOS_PER_BYTE * memory.bytes();
      long learnt = link.guard.session.counters().certificates();
      if (learnt != learntAtRound || grown) {
        learntAtRound = learnt;
        grown = false;
        arrivals.forEach(arrival -> rejudgeOnNews(arrival, learnt));
      }
    }
  }

  /** Settles what may wait no longer, after a last look if its manifest may have come in time. */
  void expire() {
    long learnt = link.guard.session.counters().certificates();
    for (Arrival arrival : arrivals.stream().takeWhile(mayWait.negate()).toList()) {
      rejudgeOnNews(arrival, learnt);
      if (!arrival.rejudging) {
        release(arrival);
      }
    }
  }

  private void rejudgeOnNews(Arrival arrival, long learnt) {
    if (!arrival.rejudging && arrival.learntBefore != learnt && !arrival.face.isClosed()) {
      arrival.rejudging = true;
      arrival.learntBefore = learnt;
      arrival.face.judge(
          arrival,
          again -> {
            again.rejudging = false;
            if (again.result().passes() || !again.result().awaitsKey() || !mayWait.test(again)) {
              release(again);
            }
          });
    }
  }

  private void release(Arrival arrival) {
    arrivals.remove(arrival);
    memory.give(arrival.size);
    link.metrics.held(-1);
    link.settle(arrival);
  }
}
