package io.sigsift.pipeline;

import io.sigsift.Verdict;
import io.sigsift.knowledge.Judges;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a live record whose key is missing, and all behind it, until the key comes or the wait
 * is over. It stands between the ordered stage and the replay rules, so both still see input order.
 */
final class WaitingRoom implements RecordSink {
  private static final int OVERHEAD_BYTES = 400;

  /** A larger packet is judged again after more certificates, so that junk pays for the hashing. */
  private static final int BYTES_PER_CERTIFICATE = 16 << 10;

  /** How far behind the first record others are looked for, to be judged again together. */
  private static final int LOOKED_AT = 4 * Batch.PACKETS;

  private static final int MOST_TRIES_AHEAD = 4;

  private static final class Held {
    final long deadlineNanos;
    Judgement judgement;

    /** The last of the judgements that were made before its turn, and their number. */
    @Nullable Judgement ahead;

    int triesAhead;

    Held(Judgement judgement, long deadlineNanos) {
      this.judgement = judgement;
      this.deadlineNanos = deadlineNanos;
    }
  }

  private final Deque<Held> held = new ArrayDeque<>();
  private final Judges judges;
  private final Knowledge knowledge;
  private final long waitNanos;
  private final RecordSink next;
  private final Coverage coverage;
  private long keysKnown;
  private long weight;

  WaitingRoom(Knowledge knowledge, Duration wait, RecordSink next, Coverage coverage) {
    this.judges = knowledge.newJudges();
    this.knowledge = knowledge;
    this.waitNanos = TimeUnit.NANOSECONDS.convert(wait);
    this.next = next;
    this.coverage = coverage;
  }

  @Override
  public synchronized void accept(Judgement judgement, Knowledge same) {
    if (held.isEmpty() && (!judgement.awaitsKey() || waitNanos == 0)) {
      next.accept(judgement, same);
      return;
    }
    // Whoever has waited too long leaves before this packet's key can count.
    release(false, false);
    Judgement kept = judgement.copy();
    keysKnown = Math.max(keysKnown, kept.message().keysKnown());
    held.add(new Held(kept, System.nanoTime() + waitNanos));
    weight += OVERHEAD_BYTES + kept.message().to();
    release(false, false);
  }

  @Override
  public void failed(Throwable fault) {
    next.failed(fault);
  }

  @Override
  public synchronized void idle() {
    next.idle();
  }

  /** Lets out the records that are due, and returns the nanoseconds until the next one is. */
  synchronized long tick() {
    if (!held.isEmpty()) {
      release(false, true);
      next.idle();
    }
    return held.isEmpty() ? Long.MAX_VALUE : held.element().deadlineNanos - System.nanoTime();
  }

  /** The ring is empty, so every key that the session has learnt, from any caller, has arrived. */
  synchronized void catchUp() {
    keysKnown = knowledge.learnt();
  }

  /** No key can come any more. */
  synchronized void close() {
    release(true, true);
  }

  private void release(boolean all, boolean paused) {
    while (!held.isEmpty()) {
      Judgement judgement = held.element().judgement;
      Message message = judgement.message();
      boolean due = all || held.element().deadlineNanos - System.nanoTime() <= 0;
      boolean crowded = weight > Limits.WAITING_BYTES;
      long patience = due || crowded || paused ? 0 : message.to() / BYTES_PER_CERTIFICATE;
      if (judgement.awaitsKey() && keysKnown - message.keysKnown() > patience) {
        judgement = judgeAgain(held.element());
      }
      if (judgement.awaitsKey() && !due) {
        if (!crowded) {
          return;
        }
        coverage.uncheckedBecause(
            "too much traffic came while a key was awaited, so --key-wait was cut short");
      }
      held.remove();
      weight -= OVERHEAD_BYTES + message.to();
      next.accept(judgement, knowledge);
    }
  }

  private Judgement judgeAgain(Held first) {
    Judgement again = stillHolding(first.ahead);
    if (again != null) {
      first.judgement = again;
      return again;
    }
    again = new Judgement(first.judgement.message().knowing(keysKnown));
    judges.judge(again);
    first.judgement = again;
    if (!again.awaitsKey()) {
      judgeAhead(again.key());
    }
    return again;
  }

  /** No further key undoes a valid verdict. Any other is for the keys that were known then. */
  private @Nullable Judgement stillHolding(@Nullable Judgement ahead) {
    return ahead != null
            && (ahead.verdict() == Verdict.VALID || ahead.message().keysKnown() == keysKnown)
        ? ahead
        : null;
  }

  /**
   * A key has come, and records further back may have waited for it, or for others that came with
   * it. They are judged in one batch, which fills the engine's lanes.
   */
  private void judgeAhead(@Nullable String key) {
    List<Held> chosen = new ArrayList<>();
    Iterator<Held> behind = held.iterator();
    for (int i = 0; i < LOOKED_AT && behind.hasNext() && chosen.size() < Batch.PACKETS; i++) {
      Held other = behind.next();
      Message message = other.judgement.message();
      if (other.judgement.awaitsKey()
          && message.keysKnown() < keysKnown
          && stillHolding(other.ahead) == null
          && message.to() < BYTES_PER_CERTIFICATE
          && (other.triesAhead == 0
              || (other.triesAhead < MOST_TRIES_AHEAD
                  && Objects.equals(key, other.judgement.key())))) {
        other.triesAhead++;
        chosen.add(other);
      }
    }
    Judgement[] again = new Judgement[chosen.size()];
    Arrays.setAll(again, i -> new Judgement(chosen.get(i).judgement.message().knowing(keysKnown)));
    judges.judge(again, again.length);
    for (int i = 0; i < again.length; i++) {
      chosen.get(i).ahead = again[i];
    }
  }
}
