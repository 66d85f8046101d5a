package io.sigsift.link;

import io.sigsift.ledger.OtherTraffic.Kind;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Protocol.Likeness;
import io.sigsift.wire.Assembly;
import io.sigsift.wire.Damage;
import io.sigsift.wire.Fragment;
import io.sigsift.wire.Reassembler;
import java.util.Arrays;
import java.util.Comparator;

/** Puts IPv4 and IPv6 datagrams together again, for each interface apart. */
final class IpFragments implements Reassembler.Receiver<IpFragments.Key, Carriage> {
  private static final int TRANSPORT_HEADER_BYTES = 8;
  private static final int LONGEST_DATAGRAM = 1 << 16;

  /** A fragment that comes this soon after its datagram and differs is no new datagram's. */
  private static final long CONTRADICTION_NANOS = 1_000_000_000L;

  private static final Kind LEFT_OVER = Kind.of("spare IP fragments");

  /** What tells one datagram from another. In IPv6 the protocol does not. */
  record Key(int identification, int protocol, Hosts hosts, long link, int seenOn)
      implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparingInt(Key::identification)
            .thenComparingInt(Key::protocol)
            .thenComparing(Key::hosts)
            .thenComparingLong(Key::link)
            .thenComparingInt(Key::seenOn);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  private final Dissector frame;
  private final Reassembler<Key, Carriage> reassembler;

  IpFragments(Dissector frame) {
    this.frame = frame;
    this.reassembler =
        new Reassembler<>(Reassembler.Bounds.OF_CAPTURES, this, frame.coverage.ledger());
  }

  /** Takes the payload at hand as a fragment. */
  void add(int protocol, int offset, boolean last, byte[] bytes, int from, int to) {
    Hosts hosts = frame.ip.hosts();
    long end = (long) offset + (to - from) + Math.min(frame.uncaptured, LONGEST_DATAGRAM);
    Key key =
        new Key(
            frame.origin.identification,
            hosts.family() == Endpoint.Family.IPV4 ? protocol : 0,
            hosts,
            frame.origin.link,
            frame.origin.captureInterface);
    reassembler.add(
        key,
        new Fragment<>(
            offset,
            end,
            last ? end : Fragment.UNKNOWN,
            Arrays.copyOfRange(bytes, from, to),
            frame.missing(),
            Carriage.of(frame, protocol)),
        frame.origin.elapsedNanos);
  }

  void expire(long elapsedNanos) {
    reassembler.expire(elapsedNanos);
  }

  void decide() {
    reassembler.decide();
  }

  long horizon() {
    Carriage held = reassembler.firstUndecided();
    return held == null ? Long.MAX_VALUE : held.origin().serial;
  }

  @Override
  public void assembled(Key key, Assembly<Carriage> datagram) {
    Fragment<Carriage> head = datagram.at(0);
    int protocol = (head != null ? head.source() : datagram.first()).content();
    Damage damage =
        contradictsTheLast(key, datagram) ? Damage.CONFLICTING_OVERLAP : datagram.damage();
    frame.later(
        Carriage.payload(
            datagram,
            damage,
            (whole, bytes, from, to) -> {
              whole.ip.addresses(key.hosts());
              if (damage == null || to >= TRANSPORT_HEADER_BYTES) {
                whole.ipProtocol(protocol, bytes, from, to);
              } else {
                reportHeadless(protocol, damage);
              }
            }));
  }

  @Override
  public boolean isTail(Assembly<Carriage> datagram) {
    byte[] tail = datagram.first().origin().atCaptureStart ? datagram.tail() : null;
    return tail != null
        && !frame.framing.holdsPacket(tail, 0, tail.length, tail.length, Likeness.BROKEN);
  }

  @Override
  public void passedOver(Key key, Assembly<Carriage> fragments) {
    frame.coverage.otherTraffic().add(LEFT_OVER, fragments.frames());
  }

  @Override
  public void overflowed() {
    frame.coverage.uncheckedBecause(
        "too many IP fragments were pending at once, so some were given up early");
  }

  private boolean contradictsTheLast(Key key, Assembly<Carriage> datagram) {
    Assembly<Carriage> before = reassembler.finished(key);
    return datagram.damage() == Damage.LOST_FRAGMENT
        && before != null
        && datagram.first().origin().elapsedNanos - before.last().origin().elapsedNanos
            < CONTRADICTION_NANOS;
  }

  /** The ports are lost or in dispute. */
  private void reportHeadless(int protocol, Damage damage) {
    if (damage == Damage.CONFLICTING_OVERLAP || (protocol == Headers.UDP && frame.ip.seemsOurs())) {
      frame.origin.source = Endpoint.NONE;
      frame.origin.destination = Endpoint.NONE;
      frame.sink.damaged(frame.origin, damage);
      frame.used();
    } else if (Headers.ofIpProtocol(protocol) != null) {
      frame.unreadable("IP fragments whose first is missing");
    } else {
      frame.ipProtocol(protocol, new byte[0], 0, 0);
    }
  }
}
