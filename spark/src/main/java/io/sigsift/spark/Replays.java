package io.sigsift.spark;

import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Verifier;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Applies the replay rules to the Interests of one lane, which come in the order of the run. Other
 * parcels pass through.
 */
final class Replays implements Iterator<Parcel> {
  private final Verifier verifier;
  private final Iterator<Parcel> sorted;
  private final Rows rows;
  private final Set<Findings.Unchecked> unchecked = new LinkedHashSet<>();

  /** Its own, so that a task which runs again does not meet the state of its first try. */
  private @Nullable Session session;

  Replays(Verifier verifier, List<Column> columns, Iterator<Parcel> sorted) {
    this.verifier = verifier;
    this.sorted = sorted;
    this.rows = new Rows(columns);
  }

  @Override
  public boolean hasNext() {
    return sorted.hasNext() || session != null;
  }

  @Override
  public Parcel next() {
    if (sorted.hasNext()) {
      Parcel parcel = sorted.next();
      return parcel.interests == null ? parcel : settle(parcel.interests.get());
    }
    if (session == null) {
      throw new NoSuchElementException();
    }
    try (Session last = session) {
      session = null;
      return Parcel.of(new Findings(last, 0, unchecked, List.of()));
    }
  }

  private Parcel settle(Result[] interests) {
    session = session != null ? session : verifier.open();
    for (Result interest : interests) {
      Result record = session.applyReplayRules(interest);
      if (record.isInSpan()) {
        rows.add(record);
        for (String limit : record.unchecked()) {
          unchecked.add(new Findings.Unchecked(record.input(), limit));
        }
      }
    }
    return rows.take();
  }
}
