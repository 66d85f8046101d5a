package io.sigsift.ndn;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts NDNLPv2 fragments together, and drops those that link reliability merely sent again. */
final class LinkReassembly {
  private static final int OVERHEAD_BYTES = 300;

  /** NFD gives up after three tries, each a round-trip timeout of at most a second or so. */
  private static final long RESEND_NANOS = 10_000_000_000L;

  /** A sequence number of one sender, on one link, in one direction. */
  private record Key(long link, Endpoint source, Endpoint destination, long sequence)
      implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparingLong(Key::sequence)
            .thenComparing(Key::source)
            .thenComparing(Key::destination)
            .thenComparingLong(Key::link);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  private record Sent(
      byte[] bytes,
      long index,
      long count,
      boolean nack,
      boolean hasTxSequence,
      long txSequence,
      long timeNanos) {
    boolean sameAs(Sent other) {
      return index == other.index
          && count == other.count
          && nack == other.nack
          && Arrays.equals(bytes, other.bytes);
    }
  }

  private static final class Group {
    final TreeMap<Long, Sent> fragments = new TreeMap<>();
    final Origin origin;
    final Sent first;
    long weight = OVERHEAD_BYTES;
    @Nullable Damage damage;

    /** The fragments from this one on are of no use for showing the packet's name. */
    long usable = Long.MAX_VALUE;

    boolean onlyCopies = true;

    Group(Origin origin, Sent first) {
      this.origin = origin.copy();
      this.first = first;
    }
  }

  private final Map<Key, Group> pending = new LinkedHashMap<>();
  private final Map<Key, Sent> recent = new LinkedHashMap<>();
  private final PacketSink sink;
  private final Coverage coverage;
  private long pendingWeight;
  private long recentWeight;

  LinkReassembly(PacketSink sink, Coverage coverage) {
    this.sink = sink;
    this.coverage = coverage;
  }

  /**
   * Takes an LpPacket that has a Sequence and a fragment; {@code damage} says why it is cut, if it
   * is.
   */
  void add(Origin origin, LinkPacket link, byte[] bytes, @Nullable Damage damage) {
    Sent sent =
        new Sent(
            Arrays.copyOfRange(bytes, link.fragment.value, link.fragment.end),
            link.fragIndex,
            link.fragCount,
            link.nack,
            link.hasTxSequence,
            link.txSequence,
            origin.timeNanos);
    Key key = new Key(origin.link, origin.source, origin.destination, link.sequence);
    Sent before = recent.get(key);
    boolean copy =
        before != null
            && before.sameAs(sent)
            && sent.timeNanos() - before.timeNanos() <= RESEND_NANOS;
    if (copy
        && sent.hasTxSequence()
        && requireNonNull(before).hasTxSequence()
        && sent.txSequence() != before.txSequence()) {
      return;
    }
    if (!copy) {
      remember(key, sent);
    }
    // The subtraction wraps, as the sequence numbers do.
    take(
        new Key(key.link(), key.source(), key.destination(), link.sequence - link.fragIndex),
        origin,
        sent,
        copy,
        damage);
    while (pendingWeight > Limits.FRAGMENT_BYTES) {
      coverage.uncheckedBecause(
          "too many NDNLPv2 fragments were pending at once, so some were given up early");
      close(pending.keySet().iterator().next());
    }
  }

  void expire(long nowNanos) {
    while (!pending.isEmpty()) {
      Map.Entry<Key, Group> oldest = pending.entrySet().iterator().next();
      if (nowNanos != Long.MAX_VALUE
          && nowNanos - oldest.getValue().first.timeNanos() < Limits.REASSEMBLY_NANOS) {
        return;
      }
      close(oldest.getKey());
    }
    if (nowNanos == Long.MAX_VALUE && !recent.isEmpty()) {
      recent.clear();
      recentWeight = 0;
    }
  }

  private void remember(Key key, Sent sent) {
    recentWeight += weightOf(sent) - weightOf(recent.remove(key));
    recent.put(key, sent);
    for (Iterator<Sent> oldestFirst = recent.values().iterator();
        oldestFirst.hasNext();
        oldestFirst.remove()) {
      Sent oldest = oldestFirst.next();
      if (recentWeight <= Limits.FRAGMENT_BYTES / 2
          && sent.timeNanos() - oldest.timeNanos() <= RESEND_NANOS) {
        break;
      }
      recentWeight -= weightOf(oldest);
    }
  }

  private void take(Key key, Origin origin, Sent sent, boolean copy, @Nullable Damage damage) {
    Group group = pending.get(key);
    // Late copies must not join a new packet; but that may well begin with the same bytes as the
    // last.
    boolean stale =
        group != null && group.onlyCopies && !copy && sent.index() <= group.fragments.lastKey();
    if (group != null && (stale || group.first.count() != sent.count())) {
      close(key);
      group = null;
    }
    if (group == null) {
      group = new Group(origin, sent);
      pending.put(key, group);
      pendingWeight += group.weight;
    }
    boolean atStart = group.origin.atCaptureStart;
    group.origin.set(origin).atCaptureStart = atStart;
    group.onlyCopies &= copy;
    Sent known = group.fragments.putIfAbsent(sent.index(), sent);
    if (known == null) {
      group.weight += weightOf(sent);
      pendingWeight += weightOf(sent);
    }
    if (damage != null || (known != null && !known.sameAs(sent))) {
      group.damage =
          damage != null
              ? damage
              : Objects.requireNonNullElse(group.damage, Damage.CONFLICTING_OVERLAP);
      group.usable = Math.min(group.usable, sent.index() + 1);
    }
    if (group.fragments.size() == sent.count()) {
      close(key);
    }
  }

  private void close(Key key) {
    Group group = requireNonNull(pending.remove(key));
    pendingWeight -= group.weight;
    long count = group.first.count();
    boolean finished = group.fragments.size() == count;
    boolean tail =
        group.origin.atCaptureStart && group.fragments.firstKey() + group.fragments.size() == count;
    if (!finished && (group.onlyCopies || tail)) {
      return;
    }
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (long index = 0;
        index < group.usable
            && group.fragments.containsKey(index)
            && joined.size() <= Limits.PACKET_BYTES;
        index++) {
      joined.writeBytes(requireNonNull(group.fragments.get(index)).bytes());
    }
    byte[] packet = joined.toByteArray();
    Damage damage =
        !finished
            ? Damage.LOST_FRAGMENT
            : packet.length > Limits.PACKET_BYTES ? Damage.TOO_LARGE : group.damage;
    if (damage != null) {
      sink.damaged(group.origin, damage, Format.NDN, packet, 0, packet.length);
    } else if (group.fragments.firstEntry().getValue().nack()) {
      sink.nack(group.origin, packet, 0, packet.length);
    } else {
      sink.packet(group.origin, Format.NDN, packet, 0, packet.length);
    }
  }

  private static long weightOf(@Nullable Sent sent) {
    return sent == null ? 0 : OVERHEAD_BYTES + (long) sent.bytes().length;
  }
}
