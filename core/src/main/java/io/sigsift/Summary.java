package io.sigsift;

import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Tally;
import java.util.List;
import java.util.stream.Stream;

/** What a run found, and what it could not check. */
public final class Summary {
  private final Tally tally;
  private final Coverage coverage;
  private final List<String> warnings;

  Summary(Tally tally, Coverage coverage, List<String> warnings) {
    this.warnings = warnings;
    this.tally = tally;
    this.coverage = coverage;
  }

  /**
   * Returns whether there were records, every one {@linkplain Result#passes passes}, and nothing
   * went unread or unchecked.
   */
  public boolean passed() {
    return exitStatus() == 0;
  }

  /**
   * Returns the command's exit status: 0 if it {@link #passed}, 2 if there are {@link #errors} or
   * no packet was found, and otherwise 1.
   */
  public int exitStatus() {
    // Input in which nothing could be read has gone unchecked; it is not known to hold no packet.
    boolean unchecked = !unchecked().isEmpty();
    if (!errors().isEmpty() || (records() == 0 && (!unchecked || outsideSpan() > 0))) {
      return 2;
    }
    return failures() > 0 || unchecked ? 1 : 0;
  }

  /** Returns the number of records that do not {@linkplain Result#passes pass}. */
  public long failures() {
    return tally.failures();
  }

  /** Returns the number of records. */
  public long records() {
    return tally.records();
  }

  /** Returns the number of records with this verdict. */
  public long count(Verdict verdict) {
    return tally.count(verdict);
  }

  /** Returns the number of records that are {@linkplain Result#accepted accepted}. */
  public long accepted() {
    return Stream.of(Verdict.values()).mapToLong(this::accepted).sum();
  }

  /** Returns the number of those with this verdict. */
  public long accepted(Verdict verdict) {
    return tally.accepted(verdict);
  }

  /**
   * Returns the number of packets that got no record, being {@linkplain SiteRules#since outside the
   * span}.
   */
  public long outsideSpan() {
    return tally.outsideSpan();
  }

  /** Returns the number of records with this reason. */
  public long countReason(Reason reason) {
    return tally.count(reason);
  }

  /** Returns the number of frames read from captures. */
  public long frames() {
    return coverage.frames();
  }

  /** Returns the number of frames that were other traffic. */
  public long unrelatedFrames() {
    return coverage.unrelated();
  }

  /** Returns the largest sorts of that traffic in words, such as {@code 12 UDP port 53, 3 ARP}. */
  public String unrelatedTraffic() {
    return coverage.otherTraffic().largest();
  }

  /** Returns the number of frames that could not be read; {@link #unchecked} says why. */
  public long unreadableFrames() {
    return coverage.unreadable();
  }

  /** Returns the {@link Session#keyWarnings}, and a line for each option that had no effect. */
  public List<String> warnings() {
    return warnings;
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
