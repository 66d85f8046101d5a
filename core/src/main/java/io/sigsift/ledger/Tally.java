package io.sigsift.ledger;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import org.jspecify.annotations.Nullable;

/** The counts of a run's records. One thread at a time adds to it. */
public final class Tally {
  private final long[] byVerdict = new long[Verdict.values().length];
  private final long[] byReason = new long[Reason.values().length];
  private final long[] accepted = new long[Verdict.values().length];
  private long outsideSpan;
  private long records;
  private long failures;

  public void add(Verdict verdict, @Nullable Reason reason, boolean passes) {
    records++;
    byVerdict[verdict.ordinal()]++;
    if (reason != null) {
      byReason[reason.ordinal()]++;
    }
    if (!passes) {
      failures++;
    }
  }

  /** A record that was added is one that a site rule accepts. */
  public void accept(Verdict verdict) {
    accepted[verdict.ordinal()]++;
  }

  /** A packet has got no record, because of its time. */
  public void passOver() {
    outsideSpan++;
  }

  public long accepted(Verdict verdict) {
    return accepted[verdict.ordinal()];
  }

  public long outsideSpan() {
    return outsideSpan;
  }

  public long records() {
    return records;
  }

  public long failures() {
    return failures;
  }

  public long count(Verdict verdict) {
    return byVerdict[verdict.ordinal()];
  }

  public long count(Reason reason) {
    return byReason[reason.ordinal()];
  }
}
