package io.sigsift.transport;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Limits;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.message.Protocol.Opening;
import io.sigsift.transport.PacketSearch.Answer;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a byte stream into messages: a file of packets, or one direction of a TCP connection.
 *
 * <pre>
 *   IN_STEP    A message starts here. Hands it on and stays, or goes to
 *                CHECKING   if there is cause to doubt its length,
 *                SEARCHING  at foreign bytes or a gap,
 *                SKIPPING   at a gap inside a message whose length is known.
 *   CHECKING   Did the last message cover the start of another? SEARCHING if so, else IN_STEP.
 *   SEARCHING  Tests every place. Hands on the first whole message, then CHECKING.
 *   SKIPPING   Passes the rest of a message that has its record, then IN_STEP.
 * </pre>
 *
 * <p>Each state is one method, which returns the place at which the next begins. What must hold:
 * bytes leave only through the {@link StreamAccount}; a search passes no whole packet, but for an
 * unsigned one that has a rival; and a state that cannot tell yet waits, so that the way the bytes
 * were cut into calls changes no verdict.
 */
public final class StreamSplitter {
  static final long NONE = Long.MAX_VALUE;

  /** A message that a search found may be part of a tail, so those this near it are checked too. */
  private static final int UNSURE_BYTES = 64 << 10;

  private static final int SHORTEST_PACKET_BYTES = 6;

  /** Measuring a message anew for each small segment must not take quadratic time. */
  private static final int PROMPT_ATTEMPTS = 256;

  /** What is known of a stream's first byte. */
  enum Start {
    MESSAGE,
    /** It may lie in a packet that began before the capture. */
    TAIL,
    /** It may lie in a packet whose start was lost. */
    LOSS
  }

  private enum State {
    IN_STEP,
    CHECKING,
    SEARCHING,
    SKIPPING
  }

  /** Why no more bytes follow, and how many are missing; {@link #NONE} at the stream's end. */
  private record Break(Origin origin, Damage damage, long missing) {}

  /** What a break has cut. */
  private enum Outcome {
    NO_MESSAGE,
    END_UNKNOWN,
    END_KNOWN
  }

  private final Framing framing;
  private final Connection connection;
  private final PacketSearch search;
  private final HeldBytes held = new HeldBytes();
  private final StreamAccount account;

  /** No message that starts at this offset or later is this splitter's. */
  private final long limit;

  private State state;
  private long fed;
  private @Nullable Protocol current;

  /** Set while the held bytes are the last before a break, so that no state waits. */
  private @Nullable Break ending;

  private Outcome broken = Outcome.NO_MESSAGE;

  /** While a state waits: the bytes that it needs, and whether packets may lie among them. */
  private long needed;

  private boolean awaitsCandidate;
  private int attempts;

  /** IN_STEP: where doubt ends, and whether the last message was itself mere junk. */
  private long unsureUntil;

  private boolean afterJunk;

  /** CHECKING: the length of the message, and how much of it holds no rival. */
  private int suspectLength;

  private int suspectCleared;

  /** IN_STEP: up to here, what a search has found may lie inside the packet that it began in. */
  private long tailUntil;

  /** SEARCHING: the end of the last checked message. One that starts right there is no content. */
  private long checkedEnd = -1;

  /** SKIPPING: the bytes still to pass. */
  private long toSkip;

  StreamSplitter(Framing framing, Connection connection, Start start, long limit) {
    this.framing = framing;
    this.connection = connection;
    this.search = new PacketSearch(framing);
    this.account = new StreamAccount(framing, connection, held, start);
    this.limit = limit;
    this.state = start == Start.MESSAGE ? State.IN_STEP : State.SEARCHING;
    this.tailUntil = start == Start.MESSAGE ? 0 : StreamAccount.LONGEST_TAIL_BYTES;
  }

  public static StreamSplitter ofFile(Framing framing) {
    return new StreamSplitter(framing, new Connection(framing, true), Start.MESSAGE, NONE);
  }

  /** Takes the next bytes. */
  public void feed(Origin origin, byte[] bytes, int from, int to) {
    account.take(to - from);
    search.earn(to - from);
    fed += to - from;
    if (held.length() == 0) {
      account.turnTo(fed - to, origin);
      held.append(origin, bytes, split(bytes, from, to), to, fed);
    } else {
      held.append(origin, bytes, from, to, fed);
      if (held.length() >= needed) {
        splitHeld();
      }
    }
  }

  /** Reports that this many bytes are missing or unusable here, as one record. */
  public void gap(Origin origin, Damage damage, long length) {
    if (state == State.SKIPPING && length <= toSkip) {
      startSkip(toSkip - length);
    } else {
      Outcome outcome = breakOff(new Break(origin, damage, length));
      if (outcome == Outcome.NO_MESSAGE) {
        account.gap(origin, damage);
      }
      if (outcome != Outcome.END_KNOWN) {
        state = State.SEARCHING;
        tailUntil = fed + length + StreamAccount.LONGEST_TAIL_BYTES;
      }
    }
    fed += length;
    account.leap(length);
  }

  /** Reports the message that the stream ends in, if any. */
  public void end(Origin origin, Damage damage) {
    breakOff(new Break(origin, damage, NONE));
    if (limit == NONE) {
      account.endTail(origin);
    }
  }

  /** The bytes so far of the message that is not yet whole. */
  public int unfinishedBytes() {
    return state == State.IN_STEP ? held.length() : 0;
  }

  /** Drops the held bytes, which another splitter reads again. */
  void abandon() {
    account.leave(fed);
    held.dropBefore(held.to, fed);
  }

  long firstRecordAt() {
    return account.firstRecordAt();
  }

  boolean isDone() {
    return fed >= limit && held.length() == 0;
  }

  /** The first frame whose packets may be waiting behind a false start. */
  long horizon() {
    return awaitsCandidate ? held.firstSerial() : Long.MAX_VALUE;
  }

  long weight() {
    return held.weight();
  }

  /** Runs the states to the end of the held bytes, and reports any message that the break cuts. */
  private Outcome breakOff(Break cause) {
    ending = cause;
    broken = Outcome.NO_MESSAGE;
    splitHeld();
    ending = null;
    return broken;
  }

  private void splitHeld() {
    account.turnTo(fed - held.to, null);
    int done = split(held.bytes, held.from, held.to);
    held.dropBefore(done, account.offset(done));
  }

  /** Runs the states, and returns where the bytes start that one of them waits with. */
  private int split(byte[] bytes, int from, int to) {
    int at = from;
    needed = 0;
    awaitsCandidate = false;
    while (at < to && needed == 0) {
      if (account.offset(at) >= limit) {
        account.leave(fed);
        return to;
      }
      at =
          switch (state) {
            case IN_STEP -> follow(bytes, at, to);
            case CHECKING -> check(bytes, at, to);
            case SEARCHING -> search(bytes, at, to);
            case SKIPPING -> skip(at, to);
          };
    }
    if (search.wasCutShort()) {
      framing
          .coverage()
          .uncheckedBecause(
              "a stream holds so many false starts that the search for its next packet was cut"
                  + " short");
    }
    attempts = at > from ? 0 : attempts;
    return at;
  }

  private int follow(byte[] bytes, int at, int to) {
    long length = measure(bytes, at, to);
    Protocol protocol = current;
    if (protocol == null || length == Protocol.FOREIGN) {
      return loseStep(bytes, at);
    }
    if (length <= 0 || length > Math.min(to - at, Limits.PACKET_BYTES)) {
      return followUnfinished(protocol, length, bytes, at, to);
    }
    int end = at + (int) length;
    Likeness likeness = connection.isOurs() ? Likeness.SLIGHT : protocol.likeness(bytes, at, end);
    if (!likeness.isAtLeast(Likeness.SLIGHT)) {
      if (protocol.opening(bytes, at, end) == Opening.YES || protocol.isFramed(bytes, at, end)) {
        account.doubt(protocol, bytes, at, end);
      }
      account.passForeign();
      return startSearch(at + 1);
    }
    boolean suspect =
        account.offset(at) < unsureUntil
            || !protocol.isFramed(bytes, at, end)
            || (end < to && protocol.measure(bytes, end, to) == Protocol.FOREIGN);
    afterJunk =
        (suspect || end == to)
            && protocol.opening(bytes, at, end) == Opening.NO
            && protocol.likeness(bytes, at, end) == Likeness.NONE;
    handOn(protocol, likeness, bytes, at, end);
    return suspect ? startCheck(at, end) : end;
  }

  private int followUnfinished(Protocol protocol, long length, byte[] bytes, int at, int to) {
    Opening opening = protocol.opening(bytes, at, to);
    boolean tooLarge = Math.max(length, to - at) > Limits.PACKET_BYTES;
    boolean clear = opening != Opening.MAYBE || ending != null || to - at > Limits.PACKET_BYTES;
    if (!connection.isOurs() && opening == Opening.NO) {
      account.passForeign();
      return startSearch(at);
    }
    if (length == Protocol.BROKEN || (tooLarge && clear)) {
      boolean large = length != Protocol.BROKEN && opening == Opening.YES;
      account.broken(protocol, large ? Damage.TOO_LARGE : Damage.BAD_ENCODING, bytes, at, to);
      return startSearch(at + 1);
    }
    if (ending == null) {
      return await(at, tooLarge || !connection.isOurs() ? 0 : length, to);
    }
    boolean mayHide = ending.missing() == NONE || account.offset(at) < unsureUntil;
    boolean hides =
        opening == Opening.NO
            || (opening == Opening.MAYBE && !connection.isOurs())
            || (mayHide
                && search.rival(protocol, bytes, at, at + 1, to, to, true) != Answer.NOTHING);
    long rest =
        protocol.declaresLength() && length > 0 ? length - (to - at) - ending.missing() : -1;
    reportCut(protocol, opening == Opening.YES, bytes, at, to);
    if (hides || rest < 0) {
      return startSearch(hides ? at + 1 : to);
    }
    broken = Outcome.END_KNOWN;
    startSkip(rest);
    return to;
  }

  /** No message begins here. */
  private int loseStep(byte[] bytes, int at) {
    if (account.offset(at) < tailUntil && current != null && current.closesContent(bytes[at])) {
      // What the search found was carried, and this is the rest of its carrier.
      state = State.SEARCHING;
      return at;
    }
    if (afterJunk) {
      account.passCovered();
    } else {
      account.passForeign();
    }
    return startSearch(at);
  }

  private int startCheck(int at, int end) {
    state = State.CHECKING;
    suspectLength = end - at;
    suspectCleared = 1;
    return at;
  }

  private int check(byte[] bytes, int at, int to) {
    int end = at + suspectLength;
    Answer rival =
        search.rival(
            requireNonNull(current), bytes, at, at + suspectCleared, end, to, ending != null);
    if (rival == Answer.NOTHING) {
      state = State.IN_STEP;
      return end;
    }
    if (rival == Answer.UNFINISHED
        && ending != null
        && end == to
        && current.isFramed(bytes, at, end)) {
      // A message that ends just where the bytes do outweighs a mere start inside it.
      suspectCleared = search.start + 1 - at;
      return at;
    }
    if (rival == Answer.WHOLE || ending != null) {
      account.passCovered();
      checkedEnd = account.offset(end);
      return startSearch(at + 1);
    }
    suspectCleared = search.start - at;
    return awaitCandidate(rival, at, to);
  }

  private int startSearch(int at) {
    state = State.SEARCHING;
    tailUntil = 0;
    return at;
  }

  private int search(byte[] bytes, int from, int to) {
    int until = (int) (to - Math.max(0, fed - limit));
    int cut = -1;
    Protocol cutProtocol = null;
    for (int at = from; at < until; at++) {
      boolean first = account.offset(at) == 0 && connection.isOurs();
      Answer answer = first ? search.first(bytes, at, to) : search.next(bytes, at, until, to, 0);
      at = search.start;
      if (answer == Answer.WHOLE) {
        if (cutProtocol != null
            && account.offset(at) != checkedEnd
            && cutProtocol.encloses(bytes, cut, to, at)) {
          break;
        }
        int echo = search.likeness == Likeness.BROKEN ? search.protocol().echoBytes(bytes, at) : 0;
        int next = takeUp(search.protocol(), search.likeness, bytes, at, at + search.length, to);
        if (next >= 0) {
          return next;
        }
        at += echo;
      } else if (answer != Answer.NOTHING && ending == null) {
        account.pass(at);
        return awaitCandidate(answer, at, to);
      } else if (answer == Answer.UNFINISHED && cutProtocol == null && connection.isOurs()) {
        cut = at;
        cutProtocol = search.protocol();
      }
    }
    if (cutProtocol != null) {
      account.pass(cut);
      reportCut(cutProtocol, true, bytes, cut, to);
    }
    account.pass(until);
    return until;
  }

  /** Hands on a whole message that the search found, or waits with it; -1 if it is none. */
  private int takeUp(Protocol protocol, Likeness likeness, byte[] bytes, int at, int end, int to) {
    if (!connection.isOurs() && !likeness.isAtLeast(Likeness.IDLE)) {
      if (likeness != Likeness.NONE) {
        account.doubt(protocol, bytes, at, end);
      }
      return -1;
    }
    // What does not even have a packet's shape is still one if the next starts at its end.
    Opening follower = likeness != Likeness.NONE ? Opening.YES : framing.opening(bytes, end, to);
    if (follower == Opening.NO) {
      return -1;
    }
    Answer rival =
        mayBeFalse(likeness, at)
            ? search.rival(protocol, bytes, at, at + 1, end, to, true)
            : Answer.NOTHING;
    // Stripped Data that ends where its rival does is as likely to be true, so both are reported.
    boolean tie =
        rival == Answer.WHOLE && likeness == Likeness.BROKEN && search.start + search.length == end;
    if (rival == Answer.WHOLE ? !tie : rival != Answer.NOTHING && ending != null) {
      return -1;
    }
    account.pass(at);
    if (rival == Answer.UNFINISHED) {
      return awaitCandidate(rival, at, to);
    }
    if (follower == Opening.MAYBE && ending == null) {
      awaitsCandidate = true;
      return await(at, 0, to);
    }
    current = protocol;
    afterJunk = false;
    unsureUntil = account.offset(end) + UNSURE_BYTES;
    handOn(protocol, likeness, bytes, at, end);
    return startCheck(at, end);
  }

  /** A signed packet has its record whatever it covers, and so has a stream's first. */
  private boolean mayBeFalse(Likeness likeness, int at) {
    return likeness != Likeness.SIGNED && (account.offset(at) > 0 || likeness == Likeness.NONE);
  }

  private void handOn(Protocol protocol, Likeness likeness, byte[] bytes, int at, int end) {
    long beyond = account.offset(end) - limit;
    if (beyond > 0 && protocol.wraps(bytes, at, end, end - (int) beyond)) {
      // The splitter that starts at the limit has found the packet without this header.
      account.leave(account.offset(end));
    } else {
      account.handOn(protocol, likeness, bytes, at, end);
    }
  }

  private void startSkip(long count) {
    toSkip = count;
    state = count > 0 ? State.SKIPPING : State.IN_STEP;
  }

  private int skip(int at, int to) {
    int end = (int) Math.min(to, at + toSkip);
    account.skip(end);
    startSkip(toSkip - (end - at));
    return end;
  }

  private void reportCut(Protocol protocol, boolean sure, byte[] bytes, int at, int to) {
    Break cause = requireNonNull(ending);
    account.cut(cause.origin(), cause.damage(), sure, protocol, bytes, at, to);
    broken = Outcome.END_UNKNOWN;
  }

  /** Waits for the message at the search's last answer. */
  private int awaitCandidate(Answer answer, int at, int to) {
    awaitsCandidate = to - search.start > SHORTEST_PACKET_BYTES;
    return await(
        at, answer == Answer.UNFINISHED ? (long) search.start - at + search.length : 0, to);
  }

  private int await(int at, long length, int to) {
    int have = to - at;
    needed = Math.max(length, have + 1L + (++attempts < PROMPT_ATTEMPTS ? 0 : have / 8));
    return at;
  }

  /** Measures with the protocol of the last message, or else with any that takes these bytes. */
  private long measure(byte[] bytes, int at, int to) {
    long length = current == null ? Protocol.FOREIGN : current.measure(bytes, at, to);
    Protocol[] protocols = framing.protocols();
    for (int i = 0; length == Protocol.FOREIGN && i < protocols.length; i++) {
      length = protocols[i].measure(bytes, at, to);
      current = length == Protocol.FOREIGN ? current : protocols[i];
    }
    return length;
  }
}
