package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a byte stream into messages: a file of raw packets, or one direction of a TCP connection.
 *
 * <p>In step, each message starts where the last one ended. After a gap or foreign bytes it hunts:
 * it takes the first place where a whole, well-formed message starts.
 */
final class StreamSplitter {
  private static final byte[] NOTHING = {};

  /**
   * A hunt in a connection believes no longer message, since all after it would wait for its end.
   */
  private static final int LONGEST_HUNTED_ON_TCP = 72 << 10;

  /** Enough of a message for {@link Protocol#opens} to tell. */
  private static final int OPENING_BYTES = 128;

  /** Measuring a message anew for each small segment must not take quadratic time. */
  private static final int PROMPT_ATTEMPTS = 256;

  /** Bytes that failed candidates may cost for each byte of the stream. */
  private static final int WORK_PER_BYTE = 64;

  private final Protocol[] protocols;
  private final PacketSink sink;
  private final Coverage coverage;
  private final int longestHunted;

  private @Nullable Protocol current;
  private boolean hunting;
  private boolean recognised;
  private long work;

  /** The start of a message that is not yet whole. */
  private byte[] held = NOTHING;

  private int heldLength;
  private long needed;
  private int attempts;

  /** The rest of a message that was already reported. */
  private long toSkip;

  private final boolean[] starts;
  private long fed;
  private long firstMessageAt = -1;

  private StreamSplitter(Framing framing, int longestHunted, boolean atMessageStart) {
    this.protocols = framing.protocols().toArray(Protocol[]::new);
    this.starts = framing.starts();
    this.sink = framing.sink();
    this.coverage = framing.coverage();
    this.longestHunted = longestHunted;
    this.work = 4L * longestHunted;
    this.hunting = !atMessageStart;
  }

  static StreamSplitter ofFile(Framing framing) {
    return new StreamSplitter(framing, Limits.PACKET_BYTES, true);
  }

  static StreamSplitter ofConnection(Framing framing, boolean atMessageStart) {
    return new StreamSplitter(framing, LONGEST_HUNTED_ON_TCP, atMessageStart);
  }

  /** How many bytes came before the first message or gap; -1 if there has been neither. */
  long firstMessageAt() {
    return firstMessageAt;
  }

  /** The bytes so far of the message that is not yet whole. */
  int unfinishedBytes() {
    return hunting ? 0 : heldLength;
  }

  /** Whether the stream has held any of our traffic. */
  boolean isRecognised() {
    return recognised;
  }

  int heldBytes() {
    return held.length;
  }

  void feed(Origin origin, byte[] bytes, int from, int to) {
    int at = from + (int) Math.min(toSkip, to - from);
    toSkip -= at - from;
    fed += to - from;
    work += (long) WORK_PER_BYTE * (to - from);
    if (heldLength == 0) {
      hold(bytes, split(origin, bytes, at, to, false), to);
      return;
    }
    hold(bytes, at, to);
    if (heldLength >= needed) {
      splitHeld(origin, false);
    }
  }

  /** Reports that this many bytes are missing or unusable, as one record. */
  void gap(Origin origin, Damage damage, long length) {
    if (toSkip > 0 && length <= toSkip) {
      toSkip -= length;
      return;
    }
    splitHeld(origin, true);
    firstMessageAt = firstMessageAt < 0 ? fed - heldLength : firstMessageAt;
    Protocol protocol = current;
    long rest =
        protocol != null && protocol.declaresLength() && heldLength > 0 && !hunting
            ? protocol.measure(held, 0, heldLength) - heldLength - length
            : -1;
    if (!reportHeld(origin, damage) && (origin.owned || recognised)) {
      sink.damaged(origin, damage);
    }
    hunting = rest < 0;
    toSkip = Math.max(rest, 0);
  }

  /** Reports the message that the stream ends in, if any. */
  void end(Origin origin, Damage damage) {
    splitHeld(origin, true);
    reportHeld(origin, damage);
  }

  private boolean reportHeld(Origin origin, Damage damage) {
    Protocol protocol = current;
    // Among other traffic, a start that was only hunted is too likely to be chance.
    boolean expected = origin.owned || recognised;
    boolean ours =
        heldLength > 0
            && protocol != null
            && ((expected && !hunting)
                || ((expected || !hunting) && protocol.opens(held, 0, heldLength)));
    if (ours) {
      requireNonNull(protocol).deliverDamaged(origin, damage, held, 0, heldLength);
    }
    held = NOTHING;
    heldLength = 0;
    attempts = 0;
    return ours;
  }

  private void splitHeld(Origin origin, boolean last) {
    int done = split(origin, held, 0, heldLength, last);
    heldLength -= done;
    if (heldLength == 0) {
      held = NOTHING;
    } else if (done > 0) {
      held = Arrays.copyOfRange(held, done, done + heldLength);
    }
  }

  private void hold(byte[] bytes, int from, int to) {
    int length = heldLength + to - from;
    if (length > held.length) {
      held = Arrays.copyOf(held, Math.max(length, 2 * heldLength));
    }
    System.arraycopy(bytes, from, held, heldLength, to - from);
    heldLength = length;
  }

  /** Delivers what is whole, and returns where the unfinished rest starts. */
  private int split(Origin origin, byte[] bytes, int from, int to, boolean last) {
    int at = from;
    while (at < to) {
      if (hunting) {
        at = hunt(bytes, at, to, last);
        if (hunting) {
          return at;
        }
      }
      long length = measure(bytes, at, to);
      Protocol protocol = current;
      if (protocol == null || length == Protocol.FOREIGN) {
        loseStep(origin, null, Damage.NOT_A_PACKET, bytes, at++, to);
      } else if (length == Protocol.BROKEN) {
        loseStep(origin, protocol, Damage.BAD_ENCODING, bytes, at++, to);
      } else if (length > 0 && length <= Math.min(to - at, Limits.PACKET_BYTES)) {
        int end = at + (int) length;
        hunting = !origin.owned && !protocol.parses(bytes, at, end);
        work -= hunting ? length : 0;
        recognised |= !hunting && protocol.deliver(origin, bytes, at, end);
        firstMessageAt = firstMessageAt < 0 && !hunting ? fed - (to - at) : firstMessageAt;
        at = hunting ? at + 1 : end;
        attempts = 0;
      } else if (to - at > Limits.PACKET_BYTES
          || (length > Limits.PACKET_BYTES && (last || to - at >= OPENING_BYTES))) {
        loseStep(
            origin,
            protocol,
            protocol.opens(bytes, at, to) ? Damage.TOO_LARGE : Damage.BAD_ENCODING,
            bytes,
            at++,
            to);
      } else if (!origin.owned
          && !recognised
          && to - at >= OPENING_BYTES
          && attempts == 0
          && !protocol.opens(bytes, at, to)) {
        hunting = true;
        at++;
      } else {
        await(length > Limits.PACKET_BYTES ? OPENING_BYTES : length, to - at);
        break;
      }
    }
    return at;
  }

  private void await(long length, int have) {
    needed = Math.max(length, ++attempts < PROMPT_ATTEMPTS ? have + 1 : have + have / 8);
  }

  /** Measures with the protocol of the last message, or else with any that takes these bytes. */
  private long measure(byte[] bytes, int at, int to) {
    long length = current == null ? Protocol.FOREIGN : current.measure(bytes, at, to);
    for (int i = 0; length == Protocol.FOREIGN && i < protocols.length; i++) {
      length = protocols[i].measure(bytes, at, to);
      current = length == Protocol.FOREIGN ? current : protocols[i];
    }
    return length;
  }

  private void loseStep(
      Origin origin, @Nullable Protocol protocol, Damage damage, byte[] bytes, int at, int to) {
    if (protocol != null && (origin.owned || (recognised && damage == Damage.TOO_LARGE))) {
      protocol.deliverDamaged(origin, damage, bytes, at, Math.min(to, at + longestHunted));
    } else if (origin.owned) {
      sink.damaged(origin, damage);
    }
    hunting = true;
    attempts = 0;
  }

  /** Returns where a message starts and ends the hunt, or else where one may yet start. */
  private int hunt(byte[] bytes, int from, int to, boolean last) {
    int cutOff = to;
    for (int at = from; at < to; at++) {
      if (!starts[bytes[at] & 0xff]) {
        continue;
      }
      for (Protocol protocol : protocols) {
        // Measuring may take a walk, which is not worth it without a likely start.
        if (!protocol.mayStartWith(bytes[at])
            || (!protocol.declaresLength() && (cutOff < to || !protocol.opens(bytes, at, to)))) {
          continue;
        }
        int end = Math.min(to, at + longestHunted);
        long length = protocol.measure(bytes, at, end);
        boolean whole = length > 0 && length <= end - at;
        if (length < 0 || length > longestHunted || (!whole && end < to)) {
          work -= length == Protocol.FOREIGN ? 0 : protocol.declaresLength() ? 1 : end - at;
        } else if (whole) {
          if (isMessage(protocol, bytes, at, at + (int) length, to)) {
            current = protocol;
            hunting = false;
            return at;
          }
        } else if (cutOff == to && protocol.opens(bytes, at, to)) {
          current = protocol;
          cutOff = at;
          if (!last) {
            await(length, to - at);
            return at;
          }
        }
        if (work < 0) {
          coverage.uncheckedBecause(
              "a stream holds so many false starts that the search for its next packet was cut"
                  + " short");
          work = 0;
          return to;
        }
      }
    }
    needed = 0;
    // The last few bytes may be too few to tell.
    return last ? cutOff : Math.max(from, to - OPENING_BYTES);
  }

  private boolean isMessage(Protocol protocol, byte[] bytes, int at, int end, int to) {
    boolean opens = protocol.opens(bytes, at, end);
    work -= opens || !protocol.declaresLength() ? end - at : 1;
    return opens
        && protocol.parses(bytes, at, end)
        && (end == to || !protocol.closesContent(bytes[end]));
  }
}
