package io.sigsift.trust;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * When one issuer vouches for one role: the union of its grants. A new grant takes only the times
 * that no earlier one has, so renewals add up, and each time knows the grant that first covered it.
 */
final class Times {
  /** What a grant that is not the first may cost here. */
  static final int RENEWAL_BYTES = 280;

  /**
   * Both by start.
   *
   * @param pieces the grant that first covered the time from there on
   * @param runs the ends of pieces that overlap, joined, so that a grant finds its gaps at once
   */
  private record Union(NavigableMap<Long, Grant> pieces, NavigableMap<Long, Long> runs) {}

  final Grant first;
  private @Nullable Grant neverValid;
  private @Nullable Union union;

  Times(Grant first) {
    this.first = first;
    this.neverValid = first.isEverValid() ? null : first;
  }

  void add(Grant grant) {
    if (union == null) {
      union = new Union(new TreeMap<>(), new TreeMap<>());
      cover(union, first);
    }
    cover(union, grant);
  }

  /**
   * Among the grants known at the horizon, one that is valid at this time, or else the last to have
   * ended; null if none has started.
   */
  @Nullable Grant startedBy(long millis, long horizon) {
    if (union != null) {
      for (Grant grant : union.pieces().headMap(millis, true).descendingMap().values()) {
        if (grant.since() <= horizon) {
          return grant;
        }
      }
    } else if (first.notBefore() <= millis && first.since() <= horizon) {
      return first;
    }
    return neverValid != null && neverValid.since() <= horizon ? neverValid : null;
  }

  /** The first time after this one at which {@link #startedBy} may change. */
  long nextStart(long millis) {
    Long next = union != null ? union.pieces().higherKey(millis) : null;
    if (next != null) {
      return next;
    }
    return union == null && first.notBefore() > millis ? first.notBefore() : Long.MAX_VALUE;
  }

  private void cover(Union into, Grant grant) {
    if (!grant.isEverValid()) {
      neverValid = neverValid != null ? neverValid : grant;
      return;
    }
    long from = grant.notBefore();
    long to = grant.notAfter();
    // From the end backwards, each run that it meets is swallowed and the gap after it filled.
    long uncovered = to;
    boolean whole = false;
    for (Map.Entry<Long, Long> run = into.runs().floorEntry(to);
        run != null && run.getValue() >= grant.notBefore();
        run = into.runs().floorEntry(grant.notAfter())) {
      into.runs().remove(run.getKey());
      if (run.getValue() < uncovered) {
        into.pieces().put(run.getValue() + 1, grant);
      }
      whole = run.getKey() <= grant.notBefore();
      uncovered = run.getKey() - 1;
      from = Math.min(from, run.getKey());
      to = Math.max(to, run.getValue());
    }
    if (!whole) {
      into.pieces().put(grant.notBefore(), grant);
    }
    into.runs().put(from, to);
  }
}
