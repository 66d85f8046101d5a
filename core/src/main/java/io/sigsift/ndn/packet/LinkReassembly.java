package io.sigsift.ndn.packet;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Ledger;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.LinkPacket;
import io.sigsift.wire.Reassembler;
import java.io.ByteArrayOutputStream;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Puts NDNLPv2 fragments together, and drops those that link reliability merely sent again. */
final class LinkReassembly
    implements Reassembler.Receiver<LinkReassembly.Key, LinkReassembly.Sent> {
  /** A packet's first sequence number and its count, in one direction of one link. */
  record Key(
      long sequence, long count, Endpoint source, Endpoint destination, long link, int seenOn)
      implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparingLong(Key::sequence)
            .thenComparingLong(Key::count)
            .thenComparing(Key::source)
            .thenComparing(Key::destination)
            .thenComparingLong(Key::link)
            .thenComparingInt(Key::seenOn);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** The frame and the headers that a fragment came with. */
  record Sent(Origin origin, boolean nack, boolean hasTxSequence, long txSequence)
      implements Fragment.Source {}

  private final Shapes shapes = new Shapes();
  private final Reassembler<Key, Sent> reassembler;
  private final PacketSink sink;
  private final Coverage coverage;

  LinkReassembly(PacketSink sink, Coverage coverage) {
    this.sink = sink;
    this.coverage = coverage;
    this.reassembler = new Reassembler<>(Reassembler.Bounds.OF_CAPTURES, this, coverage.ledger());
  }

  /**
   * Takes an LpPacket that has a Sequence and a fragment; {@code damage} says why it is cut, if it
   * is.
   */
  void add(Origin origin, LinkPacket link, byte[] bytes, @Nullable Damage damage) {
    // The subtraction wraps, as the sequence numbers do.
    Key key =
        new Key(
            link.sequence - link.fragIndex,
            link.fragCount,
            origin.source,
            origin.destination,
            origin.link,
            origin.captureInterface);
    Fragment<Sent> fragment =
        link.toFragment(
            bytes, damage, new Sent(origin.copy(), link.nack, link.hasTxSequence, link.txSequence));
    if (isResend(key, fragment)) {
      coverage.ledger().take(Ledger.Stage.FRAGMENTS, fragment.bytes().length);
      coverage.ledger().settle(Ledger.Stage.FRAGMENTS, Ledger.Fate.RESENT, fragment.bytes().length);
    } else {
      reassembler.add(key, fragment, origin.elapsedNanos);
    }
  }

  void expire(long elapsedNanos) {
    reassembler.expire(elapsedNanos);
  }

  long horizon() {
    Sent held = reassembler.firstUndecided();
    return held == null ? Long.MAX_VALUE : held.origin().serial;
  }

  @Override
  public void assembled(Key key, Assembly<Sent> packet) {
    Origin origin = packet.last().origin();
    byte[] bytes = packet.bytes();
    Damage damage = packet.damage();
    if (damage != null) {
      sink.accept(origin, NdnTag.PACKET, damage, bytes, 0, bytes.length);
      return;
    }
    // The first piece speaks for the packet, whichever came last on this interface.
    Sent head = requireNonNull(packet.at(0)).source();
    if (key.count() > 1) {
      origin = origin.copy();
      origin.transmission = head.origin().transmission;
      origin.announcement = announcements(packet);
    }
    sink.packet(origin, head.nack() ? NdnTag.NACK : NdnTag.PACKET, bytes, 0, bytes.length);
  }

  @Override
  public boolean isTail(Assembly<Sent> packet) {
    byte[] tail = packet.first().origin().atCaptureStart ? packet.tail() : null;
    return tail != null && announcements(packet) == null && !shapes.holdsData(tail);
  }

  @Override
  public void overflowed() {
    coverage.uncheckedBecause(
        "too many NDNLPv2 fragments were pending at once, so some were given up early");
  }

  private boolean isResend(Key key, Fragment<Sent> fragment) {
    Assembly<Sent> before = fragment.source().hasTxSequence() ? reassembler.finished(key) : null;
    Fragment<Sent> first = before == null ? null : before.at(fragment.start());
    return first != null
        && first.source().hasTxSequence()
        && first.source().txSequence() != fragment.source().txSequence()
        && first.isRepeatedBy(fragment);
  }

  /** They belong on the first piece, but are not overlooked on another. */
  private static byte @Nullable [] announcements(Assembly<Sent> packet) {
    ByteArrayOutputStream all = new ByteArrayOutputStream(0);
    for (Fragment<Sent> fragment : packet.fragments()) {
      byte[] announcement = fragment.source().origin().announcement;
      if (announcement != null) {
        all.writeBytes(announcement);
      }
    }
    return all.size() == 0 ? null : all.toByteArray();
  }
}
