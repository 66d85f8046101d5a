package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.ReplayScope;
import io.sigsift.Verdict;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Freshness;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Sighting;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Replay state for every key and receiver. Packets must reach it in order, one at a time.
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
  private record Ruling(
      Freshness.Identity fields, @Nullable Reason failed, @Nullable Sighting earlier) {}

  private final Map<Long, Ruling> byTransmission = new LinkedHashMap<>();
  private final Map<Scope, ReplayWindow> windows = new LinkedHashMap<>(16, 0.75f, true);

  /** For each key, the high-water marks of its evicted windows. Only trusted keys get here. */
  private final Map<Bytes, ReplayWindow> evicted = new HashMap<>();

  private final Traces traces;
  private final ReplayRules rules;
  private final Coverage coverage;
  private final long budget;
  private long weight;
  private long startMillis = Long.MIN_VALUE;

  /** A quarter of the budget is kept for traces. */
  public ReplayTable(ReplayRules rules, Coverage coverage, long budget) {
    this.rules = rules;
    this.coverage = coverage;
    this.traces = new Traces(budget / 4);
    this.budget = budget - budget / 4;
  }

  /** Refuses every timestamp before this one, since whoever came before took its state along. */
  public void startAt(long millis) {
    startMillis = millis;
  }

  /**
   * Makes a valid Interest replayed if it fails a rule; only one that passes all moves the state. A
   * copy from another interface shares the verdict of the first.
   */
  public void apply(Packet packet) {
    Freshness fields = packet.freshness;
    if (fields.signer == null
        || packet.verdict != Verdict.VALID
        || rules.scope() == ReplayScope.OFF) {
      return;
    }
    Ruling first = packet.transmission == 0 ? null : byTransmission.get(packet.transmission);
    if (first == null || !first.fields().equals(fields.identity())) {
      test(packet, fields.signer);
      remember(packet);
    } else if (first.failed() != null) {
      packet.decide(Verdict.REPLAYED, first.failed());
      fields.earlier = first.earlier();
    }
  }

  private void remember(Packet packet) {
    if (packet.transmission != 0) {
      Reason failed = packet.verdict == Verdict.REPLAYED ? packet.reason : null;
      byTransmission.putIfAbsent(
          packet.transmission,
          new Ruling(packet.freshness.identity(), failed, packet.freshness.earlier));
      if (byTransmission.size() > Limits.COPIES) {
        byTransmission.remove(byTransmission.keySet().iterator().next());
      }
    }
  }

  private void test(Packet packet, Bytes signer) {
    Freshness fields = packet.freshness;
    Scope scope =
        new Scope(signer, rules.scope() == ReplayScope.GLOBAL ? Endpoint.NONE : packet.destination);
    ReplayWindow known = windows.get(scope);
    ReplayWindow window = known != null ? known : open(scope);
    Reason failed = window.test(fields, packet.clockMillis, rules);
    if (failed != null) {
      refuse(packet, failed, window.isInherited() ? STATE_LIMIT : null);
    } else if (fields.hasTime && fields.timeMillis < startMillis) {
      refuse(packet, Reason.BEFORE_START, null);
    } else if (fields.nonce != null
        && (window.isInherited() || ReplayWindow.reliesOnNonce(fields))
        && traces.mayHold(scope.encoded(), fields.nonce.array())) {
      refuse(packet, Reason.REPEATED_NONCE, window.isInherited() ? STATE_LIMIT : NONCE_LIMIT);
    } else {
      weight -= known == null ? 0 : known.weight();
      admit(packet, scope, window);
    }
  }

  private ReplayWindow open(Scope scope) {
    ReplayWindow window = new ReplayWindow();
    ReplayWindow marks = evicted.get(scope.signer());
    if (marks != null && traces.mayHold(scope.encoded())) {
      window.inherit(marks);
    }
    return window;
  }

  private void refuse(Packet packet, Reason reason, @Nullable String limit) {
    packet.decide(Verdict.REPLAYED, reason);
    if (limit != null) {
      packet.limit = limit;
      coverage.uncheckedBecause(limit);
    }
  }

  private void admit(Packet packet, Scope scope, ReplayWindow window) {
    Bytes forgotten =
        window.admit(
            packet.freshness, new Sighting(packet.input, packet.frame), rules.nonceWindow());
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
