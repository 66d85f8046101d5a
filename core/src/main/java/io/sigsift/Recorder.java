package io.sigsift;

import io.sigsift.knowledge.Configuration;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Freshness;
import io.sigsift.message.Judgement;
import io.sigsift.replay.Claim;
import io.sigsift.replay.Replay;
import io.sigsift.replay.ReplayRules;
import io.sigsift.replay.ReplayTable;
import io.sigsift.site.SiteState;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes a session's results from judgements, and applies the replay rules on the way. Threads share
 * it.
 */
final class Recorder {
  private final @Nullable ReplayTable replay;
  private final boolean deferred;

  /** No timestamp before this can be checked, since its state is lost. */
  private final long startMillis;

  private final Set<String> limits = new ConcurrentSkipListSet<>();
  private volatile Predicate<? super Result> kept = result -> !result.passes();

  Recorder(Configuration configuration, List<Session.Mode> modes) {
    ReplayRules rules = configuration.replay();
    replay = rules.scope() == ReplayScope.OFF ? null : new ReplayTable(rules, Limits.REPLAY_BYTES);
    deferred = modes.contains(Session.Mode.DEFERRED_REPLAY);
    startMillis =
        modes.contains(Session.Mode.RESTARTED) ? System.currentTimeMillis() : Long.MIN_VALUE;
    useClockOf(configuration);
  }

  /** Under a fixed clock the real time of the start means nothing. */
  void useClockOf(Configuration configuration) {
    if (replay != null && configuration.run().at() == null) {
      replay.startAt(startMillis);
    }
  }

  void keep(Predicate<? super Result> wanted) {
    kept = wanted;
  }

  List<String> limits() {
    return List.copyOf(limits);
  }

  Result record(Judgement judgement, Knowledge knowledge, boolean inSpan) {
    Result result = new Result(judgement, knowledge, inSpan);
    Freshness fields = judgement.freshness();
    if (fields != null && replay != null && judgement.verdict() == Verdict.VALID) {
      Claim claim = Claim.of(fields, judgement.message());
      result =
          deferred
              ? result.awaiting(new Result.Pending(claim, replay.scopeOf(claim), null))
              : result.after(replay.admit(claim), knowledge.site());
    }
    if (inSpan) {
      noteLimit(result);
    }
    return inSpan && kept.test(result)
        ? result.keeping(new Result.Kept(judgement.message().copy(), knowledge))
        : result;
  }

  Result settle(Result result, SiteState site) {
    Result.Pending pending = result.pending();
    if (pending == null) {
      return result;
    }
    if (replay == null) {
      throw new IllegalArgumentException(
          "the result is from a session with replay rules, and this one has none");
    }
    Replay refused = replay.admit(pending.claim());
    Result claimant = pending.claimant();
    Result own = (claimant != null ? claimant : result).after(refused, site);
    noteLimit(own);
    return claimant != null && own.passes() ? result.after(null, site) : own;
  }

  private void noteLimit(Result result) {
    String limit = result.limit();
    if (limit != null) {
      limits.add(limit);
    }
  }
}
