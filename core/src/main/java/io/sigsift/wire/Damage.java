package io.sigsift.wire;

import io.sigsift.Reason;
import io.sigsift.Verdict;

/** What the reader already knows to be wrong with a packet. */
public enum Damage {
  CUT_SHORT(Verdict.INCOMPLETE, Reason.CUT_SHORT),
  SNAP_LENGTH(Verdict.INCOMPLETE, Reason.SNAP_LENGTH),
  LOST_FRAGMENT(Verdict.INCOMPLETE, Reason.LOST_FRAGMENT),
  LOST_SEGMENT(Verdict.INCOMPLETE, Reason.LOST_SEGMENT),
  BAD_ENCODING(Verdict.MALFORMED, Reason.BAD_ENCODING),
  NOT_A_PACKET(Verdict.MALFORMED, Reason.NOT_A_PACKET),
  BAD_LINK_HEADER(Verdict.MALFORMED, Reason.BAD_LINK_HEADER),
  CONFLICTING_OVERLAP(Verdict.MALFORMED, Reason.CONFLICTING_OVERLAP),
  TOO_LARGE(Verdict.UNSUPPORTED, Reason.TOO_LARGE);

  private final Verdict verdict;
  private final Reason reason;

  Damage(Verdict verdict, Reason reason) {
    this.verdict = verdict;
    this.reason = reason;
  }

  public Verdict verdict() {
    return verdict;
  }

  public Reason reason() {
    return reason;
  }
}
