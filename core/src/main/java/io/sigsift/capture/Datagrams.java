package io.sigsift.capture;

import io.sigsift.packet.Damage;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the messages in a UDP datagram, an Ethernet frame or a WebSocket message. */
public final class Datagrams {
  private final Protocol[] protocols;
  private final PacketSink sink;

  public Datagrams(List<Protocol> protocols, PacketSink sink) {
    this.protocols = protocols.toArray(Protocol[]::new);
    this.sink = sink;
  }

  /** The protocol whose registered port this is, if any. */
  @Nullable Protocol ownerOf(int port, boolean tcp) {
    for (Protocol protocol : protocols) {
      if (protocol.ownsPort(port, tcp)) {
        return protocol;
      }
    }
    return null;
  }

  /** Whether the bytes open a message of any protocol. */
  boolean opens(byte[] bytes, int from, int to) {
    return from < to
        && Stream.of(protocols)
            .anyMatch(
                protocol ->
                    protocol.measure(bytes, from, to) != Protocol.FOREIGN
                        && protocol.opens(bytes, from, to));
  }

  /**
   * Hands on every packet, and says whether this was our traffic.
   *
   * @param missing why the datagram goes on past {@code to}; null if it is whole
   * @param padded whether the link may add bytes after the last message
   */
  public boolean deliver(
      Origin origin, byte[] bytes, int from, int to, @Nullable Damage missing, boolean padded) {
    boolean used = false;
    int at = from;
    next:
    while (at < to) {
      boolean lenient = origin.owned && !(padded && at > from);
      for (Protocol protocol : protocols) {
        long length = protocol.measure(bytes, at, to);
        if (length == Protocol.FOREIGN) {
          continue;
        }
        if (length > 0 && length <= to - at) {
          int end = at + (int) length;
          if (lenient || protocol.parses(bytes, at, end)) {
            used |= protocol.deliver(origin, bytes, at, end);
            at = end;
            continue next;
          }
        } else if (lenient || (missing != null && protocol.opens(bytes, at, to))) {
          protocol.deliverDamaged(
              origin, missing != null ? missing : Damage.BAD_ENCODING, bytes, at, to);
          return true;
        }
      }
      break;
    }
    boolean unexplained = at == from || (!padded && (at < to || missing != null));
    if (origin.owned && unexplained) {
      sink.damaged(origin, missing != null ? missing : Damage.NOT_A_PACKET);
    }
    return used || origin.owned;
  }
}
