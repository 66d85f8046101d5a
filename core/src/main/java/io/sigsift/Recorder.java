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
import io.sigsift.replay.StateFile;
import io.sigsift.site.SiteState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes a session's results from judgements, and applies the replay rules on the way. Threads share
 * it.
 */
final class Recorder {
  private final ReplayTable replay = new ReplayTable(Limits.REPLAY_BYTES);
  private final boolean deferred;

  /** No timestamp before this can be checked, since its state is lost. */
  private volatile long startMillis;

  private final Set<String> limits = new ConcurrentSkipListSet<>();
  private volatile Predicate<? super Result> kept = result -> !result.passes();
  private volatile @Nullable StateFile file;

  Recorder(Configuration configuration, List<Session.Mode> modes) {
    deferred = modes.contains(Session.Mode.DEFERRED_REPLAY);
    startMillis =
        modes.contains(Session.Mode.RESTARTED) ? System.currentTimeMillis() : Long.MIN_VALUE;
    useClockOf(configuration);
  }

  /** State that was gathered under other rules might admit a replay. */
  static void requireSameRules(
      Knowledge before, Configuration next, Map<String, Configuration> byLabel) {
    boolean same =
        next.replay().equals(before.configuration().replay())
            && byLabel.keySet().stream()
                .allMatch(
                    label ->
                        byLabel
                            .getOrDefault(label, next)
                            .replay()
                            .equals(before.forLabel(label).configuration().replay()));
    if (!same) {
      throw new IllegalArgumentException("a reload cannot change the replay options");
    }
  }

  /** Under a fixed clock the real time of the start means nothing. */
  void useClockOf(Configuration configuration) {
    if (configuration.run().at() == null) {
      replay.startAt(startMillis);
    }
  }

  void startNow(Configuration configuration) {
    startMillis = System.currentTimeMillis();
    useClockOf(configuration);
  }

  synchronized void keepStateIn(Path path, Knowledge knowledge) throws IOException {
    if (file != null) {
      throw new IllegalStateException("the session has a file for its replay state already");
    }
    StateFile opened = StateFile.open(path, scopesOf(knowledge), replay);
    file = opened;
    startMillis = opened.startMillis();
    useClockOf(knowledge.configuration());
  }

  void close() {
    StateFile open = file;
    if (open != null) {
      open.close();
    }
  }

  /** What decides which Interests share state, as text. */
  private static String scopesOf(Knowledge knowledge) {
    ReplayScope usual = knowledge.configuration().replay().scope();
    Map<String, ReplayScope> others = new TreeMap<>();
    for (String label : knowledge.labels()) {
      others.put(label, knowledge.forLabel(label).configuration().replay().scope());
    }
    others.values().removeIf(usual::equals);
    return usual + " " + others;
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
    ReplayRules rules = knowledge.configuration().replay();
    if (fields != null
        && rules.scope() != ReplayScope.OFF
        && judgement.verdict() == Verdict.VALID) {
      Claim claim = Claim.of(fields, judgement.message());
      result =
          deferred
              ? result.awaiting(new Result.Pending(claim, ReplayTable.scopeOf(claim, rules), null))
              : result.after(replay.admit(claim, rules), knowledge.site());
    }
    if (inSpan) {
      noteLimit(result);
    }
    return inSpan && kept.test(result)
        ? result.keeping(new Result.Kept(judgement.message().copy(), knowledge))
        : result;
  }

  Result settle(Result result, Knowledge knowledge) {
    Result.Pending pending = result.pending();
    if (pending == null) {
      return result;
    }
    ReplayRules rules = knowledge.configuration().replay();
    SiteState site = knowledge.site();
    if (rules.scope() == ReplayScope.OFF) {
      throw new IllegalArgumentException(
          "the result is from a session with replay rules, and this one has none");
    }
    Replay refused = replay.admit(pending.claim(), rules);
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
