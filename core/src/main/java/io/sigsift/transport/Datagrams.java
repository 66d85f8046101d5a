package io.sigsift.transport;

import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.message.Origin;
import io.sigsift.message.Protocol;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.message.Protocol.Opening;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/** Finds the messages in a UDP datagram, a link's frame or a WebSocket message. */
public final class Datagrams {
  /** For {@link #deliver}: the payload ends with its last message. */
  public static final int UNPADDED = -1;

  final Framing framing;

  private final Ledger ledger;
  private final Copies copies;

  public Datagrams(Framing framing) {
    this.framing = framing;
    this.ledger = framing.coverage().ledger();
    this.copies = new Copies(framing.coverage());
  }

  /** The protocol whose registered port this is, if any. */
  public @Nullable Protocol ownerOf(int port, boolean tcp) {
    for (Protocol protocol : framing.protocols()) {
      if (protocol.ownsPort(port, tcp)) {
        return protocol;
      }
    }
    return null;
  }

  /** Whether the bytes surely open a message. */
  public boolean opens(byte[] bytes, int from, int to) {
    return framing.opening(bytes, from, to) == Opening.YES;
  }

  /** Whether the bytes are one message, well formed or not, from the first to the last. */
  public boolean isOneMessage(byte[] bytes, int from, int to) {
    for (Protocol protocol : framing.protocols()) {
      if (from < to && protocol.measure(bytes, from, to) == to - from) {
        return true;
      }
    }
    return false;
  }

  /**
   * Hands on every packet, and says whether this was our traffic.
   *
   * @param missing why the payload goes on past {@code to}; null if it is whole
   * @param padding how many bytes other than zeros the link may add after the last message
   */
  public boolean deliver(
      Origin origin, byte[] bytes, int from, int to, @Nullable Damage missing, int padding) {
    ledger.take(Stage.DATAGRAM, (long) to - from);
    boolean used = false;
    int at = from;
    next:
    while (at < to) {
      boolean expected = origin.owned && (padding < 0 || at == from);
      for (Protocol protocol : framing.protocols()) {
        long length = protocol.measure(bytes, at, to);
        if (length == Protocol.FOREIGN) {
          continue;
        }
        if (length > 0 && length <= to - at) {
          int end = at + (int) length;
          if (expected
              || protocol
                  .likeness(bytes, at, end)
                  .isAtLeast(used ? Likeness.BROKEN : Likeness.SLIGHT)) {
            if (origin.interfaces > 0) {
              copies.identify(origin, protocol, bytes, at, end, at - from);
            }
            used |= protocol.deliver(origin, bytes, at, end);
            ledger.settle(Stage.DATAGRAM, Fate.HANDED_ON, length);
            at = end;
            continue next;
          }
        } else if (expected
            || ((used || missing != null) && protocol.opening(bytes, at, to) == Opening.YES)) {
          protocol.deliverDamaged(
              origin, missing != null ? missing : Damage.BAD_ENCODING, bytes, at, to);
          ledger.settle(Stage.DATAGRAM, Fate.REPORTED, (long) to - at);
          return true;
        }
      }
      break;
    }
    if (at < to || at == from || (missing != null && padding < 0)) {
      Fate fate =
          at == from && origin.owned
              ? Fate.REPORTED
              : fateOfRest(origin, used, bytes, at, to, missing, padding);
      if (fate == Fate.REPORTED) {
        framing.sink().damaged(origin, missing != null ? missing : Damage.NOT_A_PACKET);
      }
      ledger.settle(Stage.DATAGRAM, fate, (long) to - at);
    }
    return used || origin.owned;
  }

  /** Whether bytes behind a link's payload are too many to be its trailer, or hold a packet. */
  public boolean isMoreThanPadding(byte[] bytes, int from, int to, int padding) {
    int first = from;
    while (first < to && bytes[first] == 0) {
      first++;
    }
    return to - first > padding || framing.holdsPacket(bytes, first, to, to, Likeness.BROKEN);
  }

  private Fate fateOfRest(
      Origin origin,
      boolean used,
      byte[] bytes,
      int from,
      int to,
      @Nullable Damage missing,
      int padding) {
    if (origin.owned) {
      return padding < 0 || isMoreThanPadding(bytes, from, to, padding)
          ? Fate.REPORTED
          : Fate.PADDING;
    }
    return used && (missing != null || framing.holdsPacket(bytes, from, to, to, Likeness.BROKEN))
        ? Fate.REPORTED
        : Fate.UNRELATED;
  }
}
