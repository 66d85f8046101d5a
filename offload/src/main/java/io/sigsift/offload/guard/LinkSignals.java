package io.sigsift.offload.guard;

import io.sigsift.offload.relay.End;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Tlv;
import io.sigsift.wire.TlvWriter;
import io.sigsift.wire.Types;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps NDNLPv2's signals flowing while the guard delays, reorders and drops the packets that carry
 * them. The loop owns it.
 *
 * <p><b>Acks from the neighbour</b> cannot wait for a verdict, so the forwarder gets them at once.
 * It may see them again with their packet, and then ignores them.
 *
 * <p><b>Acks to the neighbour</b> are left to the forwarder wherever a resend could simply pass
 * again, so that reliability also covers the last hop. The guard answers for the rest: fragments,
 * signed Interests, and what it holds or refuses. A sender takes a message for lost once three
 * later ones are acknowledged, so the guard's Acks are slipped in among the forwarder's, in order.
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

  /** Longer than a forwarder takes to send its Acks, and shorter than NFD waits for them. */
  private static final long ACK_WAIT_MILLIS = 50;

  private static final int MAX_OWED_ACKS = 1024;

  private final Link link;
  private final NavigableSet<Long> owed = new TreeSet<>(Long::compareUnsigned);
  private final LinkPacket headers = new LinkPacket();
  private final Acks forForwarder;
  private final Acks forNeighbour;
  private final Tlv outer = new Tlv();
  private final Tlv field = new Tlv();
  private byte @Nullable [] lostMark;
  private boolean markIsTimed;
  private boolean acksAreTimed;

  LinkSignals(Link link, End local, End remote) {
    this.link = link;
    this.forForwarder = new Acks(local);
    this.forNeighbour = new Acks(remote);
  }

  /** Sees to the Ack of a message, if it wants one. */
  void answerFor(byte[] message) {
    if (!isReliable(message) || link.rules.monitor()) {
      return;
    }
    owed.add(headers.txSequence);
    if (owed.size() >= MAX_OWED_ACKS) {
      acknowledgeUpTo(owed.last());
    }
    timeAcks();
  }

  /**
   * Whether a message that the guard answers for only repeats an earlier one. Ask once for each.
   */
  boolean isResend(byte[] message) {
    boolean resent = isReliable(message) && link.resends.isResend(hashCode(), message, headers);
    if (resent) {
      link.metrics.resent();
    }
    return resent;
  }

  /**
   * Sends the Acks that must not come after those in the forwarder's message. They must not
   * overtake its earlier ones either, so all go together, in order.
   */
  void precede(byte[] fromForwarder) {
    if (owed.isEmpty() || !openHeaders(fromForwarder)) {
      return;
    }
    NavigableSet<Long> theirs = new TreeSet<>(Long::compareUnsigned);
    while (field.next()) {
      if (field.type == Types.LP_ACK && field.isNumber()) {
        theirs.add(field.number());
      }
    }
    owed.removeAll(theirs);
    if (!theirs.isEmpty() && owed.floor(theirs.last()) != null) {
      owed.addAll(theirs);
      acknowledgeUpTo(theirs.last());
      forNeighbour.flush();
    }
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

  private boolean isReliable(byte[] message) {
    return openHeaders(message)
        && headers.decode(message, 0, message.length)
        && headers.hasTxSequence
        && headers.fragment.isPresent();
  }

  /** What is owed now goes after the wait, unless the forwarder's Acks have taken it along. */
  private void timeAcks() {
    if (!acksAreTimed && !owed.isEmpty()) {
      acksAreTimed = true;
      long last = owed.last();
      link.guard.later(
          ACK_WAIT_MILLIS,
          () -> {
            acksAreTimed = false;
            acknowledgeUpTo(last);
            forNeighbour.flush();
            timeAcks();
          });
    }
  }

  private void acknowledgeUpTo(long last) {
    Set<Long> due = owed.headSet(last, true);
    for (long txSequence : due) {
      forNeighbour.add(
          TlvWriter.element(
              Types.LP_ACK, ByteBuffer.allocate(Long.BYTES).putLong(txSequence).array()));
    }
    due.clear();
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
        if (end.isConnected()) {
          end.send(List.of(message));
        }
      }
    }
  }
}
