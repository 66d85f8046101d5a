package io.sigsift;

import io.sigsift.ledger.Coverage;
import io.sigsift.pipeline.Tally;
import java.util.List;

/** What a run found, and what it could not check. */
public final class Summary {
  private final Tally tally;
  private final Coverage coverage;

  Summary(Tally tally, Coverage coverage) {
    this.tally = tally;
    this.coverage = coverage;
  }

  /**
   * Returns whether there were records, every one is valid or an unsigned Interest or Nack, and
   * nothing went unread or unchecked.
   */
  public boolean passed() {
    return tally.exitStatus(coverage) == Tally.PASSED;
  }

  /** Returns the number of records. */
  public long records() {
    return tally.records();
  }

  /** Returns the number of records with this verdict. */
  public long count(Verdict verdict) {
    return tally.count(verdict);
  }

  /** Returns the number of frames read from captures. */
  public long frames() {
    return coverage.frames();
  }

  /** Returns the number of frames that were other traffic. */
  public long unrelatedFrames() {
    return coverage.unrelated();
  }

  /** Returns a line for each cause of unreadable frames and each limit that was reached. */
  public List<String> unchecked() {
    return coverage.unchecked();
  }

  /**
   * Returns a line for each sort of other traffic that could hide packets, such as TLS. These do
   * not fail a run.
   */
  public List<String> notes() {
    return coverage.otherTraffic().notes();
  }

  /** Returns a line for each input that could not be read or was not recognised. */
  public List<String> errors() {
    return coverage.errors();
  }
}
