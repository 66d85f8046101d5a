package io.sigsift.transport;

import io.sigsift.ledger.Coverage;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Protocol;
import java.util.List;
import java.util.stream.Stream;

/**
 * What all streams of one reader share.
 *
 * @param protocols the protocols that a stream may carry
 * @param starts for each byte value, whether a message may start with it
 * @param sink takes the packets
 * @param coverage takes what goes unchecked
 */
public record Framing(Protocol[] protocols, boolean[] starts, PacketSink sink, Coverage coverage) {
  public static Framing of(List<Protocol> protocols, PacketSink sink, Coverage coverage) {
    boolean[] starts = new boolean[256];
    for (Protocol protocol : protocols) {
      for (int value = 0; value < starts.length; value++) {
        starts[value] |= protocol.mayStartWith((byte) value);
      }
    }
    return new Framing(protocols.toArray(Protocol[]::new), starts, sink, coverage);
  }

  /** Whether a message opens here, or right behind some that are framed but broken. */
  public boolean startsWithMessages(byte[] bytes, int from, int to) {
    int at = from;
    next:
    while (at < to) {
      for (Protocol protocol : protocols) {
        if (protocol.opening(bytes, at, to) == Protocol.Opening.YES) {
          return true;
        }
        long length = protocol.measure(bytes, at, to);
        if (length > 0 && length <= to - at) {
          at += (int) length;
          continue next;
        }
      }
      return false;
    }
    return at > from;
  }

  /** How far the bytes open a message of any protocol. */
  public Protocol.Opening opening(byte[] bytes, int from, int to) {
    Protocol.Opening best = from < to ? Protocol.Opening.NO : Protocol.Opening.MAYBE;
    for (int i = 0; i < protocols.length && from < to; i++) {
      Protocol.Opening opening = protocols[i].opening(bytes, from, to);
      best = opening.compareTo(best) > 0 ? opening : best;
    }
    return best;
  }

  /**
   * Whether a packet starts anywhere before {@code until}: a whole one that is at least this much
   * like one, or an unmistakable start.
   */
  public boolean holdsPacket(byte[] bytes, int from, int until, int to, Protocol.Likeness least) {
    return from < until
        && new PacketSearch(this).finds(bytes, from, Math.min(until, to), to, least);
  }

  /** The first place at which a message opens, or -1. */
  public int firstOpening(byte[] bytes) {
    for (int at = 0; at < bytes.length; at++) {
      if (starts[bytes[at] & 0xff] && opening(bytes, at, bytes.length) == Protocol.Opening.YES) {
        return at;
      }
    }
    return -1;
  }

  /** The same with one more protocol, which comes first. */
  Framing with(Protocol first) {
    return of(Stream.concat(Stream.of(first), Stream.of(protocols)).toList(), sink, coverage);
  }

  /** The same with the first protocol, which keeps state for one stream, replaced. */
  Framing withFirst(Protocol own) {
    Protocol[] replaced = protocols.clone();
    replaced[0] = own;
    return new Framing(replaced, starts, sink, coverage);
  }
}
