package io.sigsift.pipeline;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Packet;

/** The counts of a run's records. One thread at a time adds to it. */
public final class Tally {
  public static final int PASSED = 0;
  public static final int FAILED = 1;
  public static final int ERROR = 2;

  private final long[] byVerdict = new long[Verdict.values().length];
  private final long[] byReason = new long[Reason.values().length];
  private final boolean allowUnsigned;
  private long records;
  private long failures;

  public Tally(boolean allowUnsigned) {
    this.allowUnsigned = allowUnsigned;
  }

  public void add(Packet packet) {
    records++;
    byVerdict[packet.verdict.ordinal()]++;
    if (packet.reason != null) {
      byReason[packet.reason.ordinal()]++;
    }
    if (!packet.passes(allowUnsigned)) {
      failures++;
    }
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

  /** Input in which nothing could be read has gone unchecked; it is not known to hold no packet. */
  public int exitStatus(Coverage coverage) {
    boolean unchecked = !coverage.unchecked().isEmpty();
    if (!coverage.errors().isEmpty() || (records == 0 && !unchecked)) {
      return ERROR;
    }
    return failures > 0 || unchecked ? FAILED : PASSED;
  }
}
