package io.sigsift.trust;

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
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Replay state for every key and receiver. Packets must reach it in order, one at a time. */
public final class ReplayTable {
  private static final String NONCE_LIMIT =
      "nonces were forgotten, so Interests that carry only a nonce may be replays (see"
          + " --nonce-window)";
  private static final String STATE_LIMIT =
      "replay state outgrew its memory, so some Interests may be called replayed wrongly";

  private record Scope(Bytes signer, Endpoint receiver) implements Comparable<Scope> {
    @Override
    public int compareTo(Scope other) {
      int bySigner = signer.compareTo(other.signer);
      return bySigner != 0 ? bySigner : receiver.compareTo(other.receiver);
    }
  }

  /** What the rules said of an Interest that another interface may yet show. */
  private record Ruling(
      Freshness.Identity fields, @Nullable Reason failed, @Nullable Sighting earlier) {}

  private final Map<Long, Ruling> byTransmission = new LinkedHashMap<>();
  private final Map<Scope, ReplayWindow> windows = new LinkedHashMap<>(16, 0.75f, true);

  /** For each key, the high-water marks of its evicted windows. Only trusted keys get here. */
  private final Map<Bytes, ReplayWindow> evicted = new HashMap<>();

  private final ReplayRules rules;
  private final Coverage coverage;
  private final long budget;
  private long weight;

  public ReplayTable(ReplayRules rules, Coverage coverage, long budget) {
    this.rules = rules;
    this.coverage = coverage;
    this.budget = budget;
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
    ReplayWindow window = known != null ? known : new ReplayWindow();
    ReplayWindow marks = evicted.get(scope.signer());
    if (known == null && marks != null) {
      window.inherit(marks);
    }
    Reason failed = window.test(fields, packet.clockMillis, rules);
    if (failed != null) {
      packet.decide(Verdict.REPLAYED, failed);
      if (marks != null) {
        coverage.uncheckedBecause(STATE_LIMIT);
      }
      return;
    }
    if (window.cannotRuleOut(fields)) {
      coverage.uncheckedBecause(NONCE_LIMIT);
    }
    weight -= known == null ? 0 : known.weight();
    window.admit(fields, new Sighting(packet.input, packet.frame), rules.nonceWindow());
    windows.put(scope, window);
    weight += window.weight();
    while (weight > budget) {
      evictLeastRecent();
    }
  }

  private void evictLeastRecent() {
    Iterator<Map.Entry<Scope, ReplayWindow>> leastRecentFirst = windows.entrySet().iterator();
    Map.Entry<Scope, ReplayWindow> entry = leastRecentFirst.next();
    evicted
        .computeIfAbsent(entry.getKey().signer(), signer -> new ReplayWindow())
        .inherit(entry.getValue());
    weight -= entry.getValue().weight();
    leastRecentFirst.remove();
  }
}
