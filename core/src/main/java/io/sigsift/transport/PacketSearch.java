package io.sigsift.transport;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Limits;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.message.Protocol.Opening;
import org.jspecify.annotations.Nullable;

/**
 * Looks for messages where nothing says that one starts. Bytes can be made so that a false start
 * lies at every place, so the work is paid from a credit that grows with the bytes searched.
 */
final class PacketSearch {
  private static final int WORK_PER_BYTE = 64;
  private static final int FIRST_CREDIT = 64 << 10;
  private static final int SHORTEST_SHAPELESS = 16;

  /** What lies at a place. */
  enum Answer {
    NOTHING,
    /** Too few bytes have come to tell whether a message opens. */
    UNCLEAR,
    /** A message opens, but has not come whole. */
    UNFINISHED,
    WHOLE
  }

  /** The place of the last answer. */
  int start;

  /** The length of the message there; for one that is not whole, the least that it can be. */
  int length;

  /** How much a whole message is like one. */
  Likeness likeness = Likeness.NONE;

  private final Framing framing;
  private @Nullable Protocol protocol;
  private long credit = FIRST_CREDIT;
  private boolean cutShort;

  PacketSearch(Framing framing) {
    this.framing = framing;
  }

  /** The protocol of the last answer. */
  Protocol protocol() {
    return requireNonNull(protocol);
  }

  void earn(int bytes) {
    credit += (long) WORK_PER_BYTE * bytes;
  }

  /** Whether places went untested since the last call, for want of credit. */
  boolean wasCutShort() {
    boolean was = cutShort;
    cutShort = false;
    credit = Math.max(credit, 0);
    return was;
  }

  /** See {@link Framing#holdsPacket}. */
  boolean finds(byte[] bytes, int from, int until, int to, Likeness least) {
    earn(to - from);
    for (int at = from; at < until; at = start + 1) {
      Answer answer = next(bytes, at, until, to, 0);
      if ((answer == Answer.WHOLE && likeness.isAtLeast(least))
          || (answer != Answer.NOTHING && protocol().isUnmistakable(bytes, start, to))) {
        return true;
      }
    }
    return wasCutShort();
  }

  /**
   * Finds the first place before {@code until} where a message may start that reaches {@code
   * minEnd}. If there is none, {@link #start} is {@code until}.
   */
  Answer next(byte[] bytes, int from, int until, int to, int minEnd) {
    boolean[] starts = framing.starts();
    for (int at = from; at < until; at++) {
      if (starts[bytes[at] & 0xff]) {
        if (credit < 0) {
          cutShort = true;
          break;
        }
        Answer answer = probe(bytes, at, to, minEnd);
        if (answer != Answer.NOTHING) {
          start = at;
          return answer;
        }
      }
    }
    start = until;
    return Answer.NOTHING;
  }

  /**
   * Tests a stream's first byte, which starts a message far more often than any other. There one
   * need not open, if only its parts fill it.
   */
  Answer first(byte[] bytes, int at, int to) {
    Answer answer = probe(bytes, at, to, 0);
    start = at;
    for (Protocol candidate : framing.protocols()) {
      long measured =
          answer == Answer.NOTHING
                  && candidate.mayStartWith(bytes[at])
                  && candidate.declaresLength()
              ? candidate.measure(bytes, at, to)
              : Protocol.FOREIGN;
      if (measured < SHORTEST_SHAPELESS || measured > StreamAccount.LONGEST_TAIL_BYTES) {
        continue;
      }
      if (measured > to - at) {
        return Answer.UNCLEAR;
      }
      if (candidate.isFramed(bytes, at, at + (int) measured)) {
        protocol = candidate;
        length = (int) measured;
        likeness = Likeness.NONE;
        return Answer.WHOLE;
      }
    }
    return answer;
  }

  /**
   * Looks for a rival of the message from {@code from} to {@code end}: one that starts inside it,
   * from {@code resume} on, and does not end before it. A stream has no bytes between its packets,
   * so a false message that covers the start of a true one always has a rival.
   *
   * @param last whether no more bytes will come, so that nothing is left unclear
   */
  Answer rival(Protocol host, byte[] bytes, int from, int resume, int end, int to, boolean last) {
    for (int at = resume; at < end; at = start + 1) {
      Answer answer = next(bytes, at, end, to, end);
      boolean counts =
          switch (answer) {
            case NOTHING -> false;
            case UNCLEAR -> !last;
            case UNFINISHED -> true;
            case WHOLE -> likeness.isAtLeast(Likeness.BROKEN);
          };
      if (counts
          && !protocol().wraps(bytes, start, answer == Answer.WHOLE ? start + length : to, end)) {
        credit -= end - from;
        if (!host.encloses(bytes, from, end, start)) {
          return answer;
        }
      }
    }
    return Answer.NOTHING;
  }

  private Answer probe(byte[] bytes, int at, int to, int minEnd) {
    for (Protocol candidate : framing.protocols()) {
      Opening opening =
          candidate.mayStartWith(bytes[at]) ? candidate.opening(bytes, at, to) : Opening.NO;
      if (opening == Opening.NO) {
        continue;
      }
      int reach = (int) Math.min(to - at, Limits.PACKET_BYTES + 1L);
      long measured = candidate.measure(bytes, at, at + reach);
      boolean whole = measured > 0 && measured <= reach;
      // A header gives a length at once; a failed measure may have walked the longest header.
      credit -=
          !candidate.declaresLength()
              ? (whole ? measured : reach)
              : measured == Protocol.FOREIGN ? Math.min(reach, Handshake.LONGEST) : 1;
      if (measured < 0
          || (whole ? measured : Math.max(measured, reach)) > Limits.PACKET_BYTES
          || (whole && at + measured < (opening == Opening.YES ? minEnd : to))) {
        continue;
      }
      protocol = candidate;
      length = (int) measured;
      if (!whole || opening != Opening.YES) {
        return opening == Opening.YES ? Answer.UNFINISHED : Answer.UNCLEAR;
      }
      credit -= measured;
      likeness = candidate.likeness(bytes, at, at + length);
      return Answer.WHOLE;
    }
    return Answer.NOTHING;
  }
}
