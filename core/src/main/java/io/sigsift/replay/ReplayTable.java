package io.sigsift.replay;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Traces;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Freshness;
import io.sigsift.message.Sighting;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Replay state for every key and receiver. The claims of one key must reach it in order.
 *
 * <p>State that is let go never admits a replay. A nonce leaves a trace, and a whole window leaves
 * one too, besides raising its key's high-water marks. An Interest that meets a trace is refused,
 * and since that may be wrong, the limit is reported.
 */
public final class ReplayTable {
  private static final String NONCE_LIMIT =
      "nonces were forgotten, so an Interest that carries only a nonce may be called replayed"
          + " wrongly (see --nonce-window)";
  private static final String STATE_LIMIT =
      "replay state outgrew its memory, so some Interests may be called replayed wrongly";

  /** One who is told of each Interest before it is admitted. */
  interface Journal {
    void admitting(Scope scope, Freshness fields, int nonceWindow);
  }

  /** What the rules said of an Interest that another interface may yet show. */
  private record Ruling(Freshness.Identity fields, @Nullable Replay refused) {}

  private final Map<Long, Ruling> byTransmission = new LinkedHashMap<>();
  private final Map<Scope, ReplayWindow> windows = new LinkedHashMap<>(16, 0.75f, true);

  /** For each key, the high-water marks of its evicted windows. Only trusted keys get here. */
  private final Map<Bytes, ReplayWindow> evicted = new HashMap<>();

  private final Traces traces;

  private final long budget;
  private long weight;
  private long startMillis = Long.MIN_VALUE;
  private @Nullable Journal journal;

  /** A quarter of the budget is kept for traces. */
  public ReplayTable(long budget) {
    this.traces = new Traces(budget / 4);
    this.budget = budget - budget / 4;
  }

  /** Refuses every timestamp before this one, since whoever came before took its state along. */
  public synchronized void startAt(long millis) {
    startMillis = millis;
  }

  /** Claims can be replays of each other only if this is the same for them. */
  public static String scopeOf(Claim claim, ReplayRules rules) {
    Scope scope = Scope.of(claim, rules);
    return scope.signer() + " " + scope.receiver();
  }

  /**
   * Returns the rule that a claim fails, if any; only one that passes all moves the state. A copy
   * from another interface shares the answer of the first.
   */
  public synchronized @Nullable Replay admit(Claim claim, ReplayRules rules) {
    if (claim.transmission() == 0) {
      return test(claim, rules);
    }
    Ruling first = byTransmission.get(claim.transmission());
    if (first != null && first.fields().equals(claim.fields().identity())) {
      return first.refused();
    }
    Replay refused = test(claim, rules);
    byTransmission.putIfAbsent(
        claim.transmission(), new Ruling(claim.fields().identity(), refused));
    if (byTransmission.size() > Limits.COPIES) {
      byTransmission.remove(byTransmission.keySet().iterator().next());
    }
    return refused;
  }

  synchronized void tell(Journal listener) {
    journal = listener;
  }

  /** Writes all that the rules need. The caller holds the lock. */
  void writeTo(DataOutput out) throws IOException {
    out.writeInt(windows.size());
    for (Map.Entry<Scope, ReplayWindow> entry : windows.entrySet()) {
      entry.getKey().writeTo(out);
      entry.getValue().writeTo(out);
    }
    out.writeInt(evicted.size());
    for (Map.Entry<Bytes, ReplayWindow> entry : evicted.entrySet()) {
      Stored.write(out, entry.getKey());
      entry.getValue().writeTo(out);
    }
    traces.writeTo(out);
  }

  /** Takes on what {@link #writeTo} wrote. What does not fit is let go in the usual way. */
  synchronized void readFrom(DataInput in, Sighting source) throws IOException {
    for (int left = in.readInt(); left > 0; left--) {
      keep(Scope.readFrom(in), ReplayWindow.readFrom(in, source));
    }
    for (int left = in.readInt(); left > 0; left--) {
      marksOf(Stored.read(in)).inherit(ReplayWindow.readFrom(in, source));
    }
    traces.readFrom(in);
  }

  /** Admits again what an earlier process has admitted. */
  synchronized void readmit(Scope scope, Freshness fields, int nonceWindow, Sighting source) {
    ReplayWindow known = windows.get(scope);
    remember(scope, known != null ? known : open(scope), fields, source, nonceWindow);
  }

  private @Nullable Replay test(Claim claim, ReplayRules rules) {
    Freshness fields = claim.fields();
    Scope scope = Scope.of(claim, rules);
    ReplayWindow known = windows.get(scope);
    ReplayWindow window = known != null ? known : open(scope);
    Replay failed = window.test(fields, claim.clockMillis(), rules);
    if (failed != null) {
      return failed.under(window.isInherited() ? STATE_LIMIT : null);
    }
    if (fields.hasTime() && fields.timeMillis() < startMillis) {
      return new Replay(Reason.BEFORE_START, null, null);
    }
    if (fields.nonce() != null
        && (window.isInherited() || ReplayWindow.reliesOnNonce(fields))
        && traces.mayHold(scope.encoded(), fields.nonce().array())) {
      return new Replay(
          Reason.REPEATED_NONCE, null, window.isInherited() ? STATE_LIMIT : NONCE_LIMIT);
    }
    if (journal != null) {
      journal.admitting(scope, fields, rules.nonceWindow());
    }
    remember(scope, window, fields, claim.seen(), rules.nonceWindow());
    return null;
  }

  private ReplayWindow open(Scope scope) {
    ReplayWindow window = new ReplayWindow();
    ReplayWindow marks = evicted.get(scope.signer());
    if (marks != null && traces.mayHold(scope.encoded())) {
      window.inherit(marks);
    }
    return window;
  }

  private void remember(
      Scope scope, ReplayWindow window, Freshness fields, Sighting seen, int nonceWindow) {
    weight -= windows.containsKey(scope) ? window.weight() : 0;
    Bytes forgotten = window.admit(fields, seen, nonceWindow);
    if (forgotten != null) {
      traces.add(scope.encoded(), forgotten.array());
    }
    keep(scope, window);
  }

  private ReplayWindow marksOf(Bytes signer) {
    return evicted.computeIfAbsent(signer, first -> new ReplayWindow());
  }

  private void keep(Scope scope, ReplayWindow window) {
    windows.put(scope, window);
    weight += window.weight();
    while (weight > budget) {
      evictLeastRecent();
    }
  }

  private void evictLeastRecent() {
    Scope scope = windows.keySet().iterator().next();
    ReplayWindow window = requireNonNull(windows.remove(scope));
    weight -= window.weight();
    marksOf(scope.signer()).inherit(window);
    byte[] encoded = scope.encoded();
    traces.add(encoded);
    window.nonces().forEach(nonce -> traces.add(encoded, nonce.array()));
  }
}
