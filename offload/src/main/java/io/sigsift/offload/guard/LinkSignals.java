package io.sigsift.offload.guard;

import io.sigsift.offload.relay.End;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps NDNLPv2's signals flowing while the guard delays, reorders and drops the packets that carry
 * them. The loop owns it.
 *
 * <p>A sender takes a packet for lost once three later ones are acknowledged, so Acks cannot wait
 * for a verdict. The guard acknowledges each message as it arrives, and at once hands the forwarder
 * the Acks that the message carries. Both parties later see these Acks again, and ignore them.
 *
 * <p>The congestion mark of a dropped packet goes on with the next one that passes.
 */
final class LinkSignals {
  /** A message of Acks stays within any link's MTU. */
  private static final int ACK_BYTES_PER_MESSAGE = 1000;

  /** The most that a forwarder takes. */
  private static final int MESSAGE_BYTES = 8800;

  /** A mark that finds no packet in this time goes alone. */
  private static final long MARK_WAIT_MILLIS = 100;

  private final Link link;
  private final Acks forForwarder;
  private final Acks forNeighbour;
  private final Tlv outer = new Tlv();
  private final Tlv field = new Tlv();
  private byte @Nullable [] lostMark;
  private boolean markIsTimed;

  LinkSignals(Link link, End local, End remote) {
    this.link = link;
    this.forForwarder = new Acks(local);
    this.forNeighbour = new Acks(remote);
  }

  void acknowledge(long txSequence) {
    forNeighbour.add(
        TlvWriter.element(
            Types.LP_ACK, ByteBuffer.allocate(Long.BYTES).putLong(txSequence).array()));
  }

  void noteAcksOf(byte[] message) {
    for (boolean more = openHeaders(message); more && field.next(); ) {
      if (field.type == Types.LP_ACK && field.isNumber()) {
        forForwarder.add(Arrays.copyOfRange(message, field.start, field.end));
      }
    }
  }

  void flush() {
    forForwarder.flush();
    forNeighbour.flush();
  }

  void keepMarkOf(byte[] dropped) {
    for (boolean more = openHeaders(dropped); more && field.next(); ) {
      if (field.type == Types.LP_CONGESTION_MARK && field.isNumber() && field.number() != 0) {
        lostMark = TlvWriter.element(Types.LP_CONGESTION_MARK, field.copyOfValue());
      }
    }
    if (lostMark != null && !markIsTimed) {
      markIsTimed = true;
      link.guard.later(MARK_WAIT_MILLIS, this::sendMarkAlone);
    }
  }

  /** The messages of a packet that passes, with the mark if one is due and fits. */
  List<byte[]> withLostMark(List<byte[]> messages) {
    byte[] mark = lostMark;
    byte[] marked = mark == null ? null : withHeader(messages.get(0), mark);
    if (marked == null || marked.length > MESSAGE_BYTES) {
      return messages;
    }
    lostMark = null;
    List<byte[]> all = new ArrayList<>(messages);
    all.set(0, marked);
    return all;
  }

  private void sendMarkAlone() {
    markIsTimed = false;
    if (lostMark != null) {
      forForwarder.end.send(List.of(TlvWriter.element(Types.LP_PACKET, lostMark)));
      lostMark = null;
    }
  }

  /** Headers stand in the order of their types, and before the fragment. */
  private byte[] withHeader(byte[] message, byte[] mark) {
    if (!openHeaders(message)) {
      return TlvWriter.element(
          Types.LP_PACKET, mark, TlvWriter.element(Types.LP_FRAGMENT, message));
    }
    boolean earlier = true;
    while (earlier) {
      earlier =
          field.next() && field.type != Types.LP_FRAGMENT && field.type < Types.LP_CONGESTION_MARK;
    }
    return field.type == Types.LP_CONGESTION_MARK
        ? message
        : TlvWriter.element(
            Types.LP_PACKET,
            Arrays.copyOfRange(message, outer.value, field.start),
            mark,
            Arrays.copyOfRange(message, field.start, message.length));
  }

  /** Puts {@link #field} before the first header; false if the message is no LpPacket. */
  private boolean openHeaders(byte[] message) {
    boolean framed = outer.over(message, 0, message.length).next() && outer.type == Types.LP_PACKET;
    if (framed) {
      field.inside(outer);
    }
    return framed;
  }

  /** Acks that go to one party in a message without a fragment. */
  private static final class Acks {
    final End end;
    private final ByteArrayOutputStream fields = new ByteArrayOutputStream(0);

    Acks(End end) {
      this.end = end;
    }

    void add(byte[] ack) {
      fields.writeBytes(ack);
      if (fields.size() >= ACK_BYTES_PER_MESSAGE) {
        flush();
      }
    }

    void flush() {
      if (fields.size() > 0) {
        byte[] message = TlvWriter.element(Types.LP_PACKET, fields.toByteArray());
        fields.reset();
        end.send(List.of(message));
      }
    }
  }
}
