package io.sigsift.replay;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.ReplayScope;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Traces;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Freshness;
import java.nio.ByteBuffer;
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

  private record Scope(Bytes signer, Endpoint receiver) implements Comparable<Scope> {
    @Override
    public int compareTo(Scope other) {
      int bySigner = signer.compareTo(other.signer);
      return bySigner != 0 ? bySigner : receiver.compareTo(other.receiver);
    }

    byte[] encoded() {
      return ByteBuffer.allocate(signer.array().length + Endpoint.ENCODED_BYTES)
          .put(signer.array())
          .put(receiver.encoded())
          .array();
    }
  }

  /** What the rules said of an Interest that another interface may yet show. */
  private record Ruling(Freshness.Identity fields, @Nullable Replay refused) {}

  private final Map<Long, Ruling> byTransmission = new LinkedHashMap<>();
  private final Map<Scope, ReplayWindow> windows = new LinkedHashMap<>(16, 0.75f, true);

  /** For each key, the high-water marks of its evicted windows. Only trusted keys get here. */
  private final Map<Bytes, ReplayWindow> evicted = new HashMap<>();

  private final Traces traces;
  private final ReplayRules rules;

  private final long budget;
  private long weight;
  private long startMillis = Long.MIN_VALUE;

  /** A quarter of the budget is kept for traces. */
  public ReplayTable(ReplayRules rules, long budget) {
    this.rules = rules;

    this.traces = new Traces(budget / 4);
    this.budget = budget - budget / 4;
  }

  /** Refuses every timestamp before this one, since whoever came before took its state along. */
  public synchronized void startAt(long millis) {
    startMillis = millis;
  }

  /** Claims can be replays of each other only if this is the same for them. */
  public String scopeOf(Claim claim) {
    Scope scope = scope(claim);
    return scope.signer() + " " + scope.receiver();
  }

  /**
   * Returns the rule that a claim fails, if any; only one that passes all moves the state. A copy
   * from another interface shares the answer of the first.
   */
  public synchronized @Nullable Replay admit(Claim claim) {
    if (claim.transmission() == 0) {
      return test(claim);
    }
    Ruling first = byTransmission.get(claim.transmission());
    if (first != null && first.fields().equals(claim.fields().identity())) {
      return first.refused();
    }
    Replay refused = test(claim);
    byTransmission.putIfAbsent(
        claim.transmission(), new Ruling(claim.fields().identity(), refused));
    if (byTransmission.size() > Limits.COPIES) {
      byTransmission.remove(byTransmission.keySet().iterator().next());
    }
    return refused;
  }

  private Scope scope(Claim claim) {
    return new Scope(
        claim.fields().signer(),
        rules.scope() == ReplayScope.GLOBAL ? Endpoint.NONE : claim.receiver());
  }

  private @Nullable Replay test(Claim claim) {
    Freshness fields = claim.fields();
    Scope scope = scope(claim);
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
    weight -= known == null ? 0 : known.weight();
    remember(claim, scope, window);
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

  private void remember(Claim claim, Scope scope, ReplayWindow window) {
    Bytes forgotten = window.admit(claim.fields(), claim.seen(), rules.nonceWindow());
    if (forgotten != null) {
      traces.add(scope.encoded(), forgotten.array());
    }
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
    evicted.computeIfAbsent(scope.signer(), signer -> new ReplayWindow()).inherit(window);
    byte[] encoded = scope.encoded();
    traces.add(encoded);
    window.nonces().forEach(nonce -> traces.add(encoded, nonce.array()));
  }
}
