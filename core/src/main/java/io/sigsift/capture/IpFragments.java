package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verdict;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Puts IPv4 and IPv6 datagrams together again, and gives up on those that stay unfinished. */
final class IpFragments {
  private static final int OVERHEAD_BYTES = 400;

  /** Finished datagrams that are kept, to know a late copy of a fragment for what it is. */
  private static final int RECENT = 64;

  private static final int TRANSPORT_HEADER_BYTES = 8;
  private static final long COPY_NANOS = 1_000_000_000L;

  /** What tells one datagram from another. */
  record Key(Hosts hosts, long identification) implements Comparable<Key> {
    @Override
    public int compareTo(Key other) {
      return identification != other.identification
          ? Long.compare(identification, other.identification)
          : hosts.compareTo(other.hosts);
    }
  }

  /**
   * One fragment, which the capture has up to {@code to}.
   *
   * @param protocol the protocol of the datagram's payload
   * @param offset its place in that payload
   * @param length the bytes that it had on the wire
   * @param last whether the payload ends with it
   */
  record Fragment(
      int protocol, int offset, int length, boolean last, byte[] bytes, int from, int to) {}

  /**
   * A datagram that is finished or given up.
   *
   * @param bytes its payload, as far as that is unbroken from the start
   * @param length the length of the whole payload, or more than that of the bytes if it is unknown
   * @param damage why bytes are missing; null if none is
   * @param frames the frames that it came in
   */
  record Datagram(
      Hosts hosts,
      Origin origin,
      int protocol,
      byte[] bytes,
      int length,
      @Nullable Damage damage,
      int frames) {}

  private static final class Group {
    final Pieces pieces = new Pieces();
    final Origin origin;
    final long startNanos;
    int protocol;
    int frames;
    long length = -1;
    long whole;
    long usable = Long.MAX_VALUE;
    @Nullable Damage damage;

    /** Whether all its fragments only repeat the last datagram with this key. */
    boolean onlyCopies = true;

    Group(Origin origin) {
      this.origin = origin.copy();
      this.startNanos = origin.timeNanos;
    }

    void spoil(long from, Damage cause) {
      usable = Math.min(usable, from);
      damage = damage == null || cause.verdict() == Verdict.INCOMPLETE ? cause : damage;
    }
  }

  private final Map<Key, Group> pending = new LinkedHashMap<>();
  private final Map<Key, Datagram> recent = new LinkedHashMap<>();
  private final Consumer<Datagram> datagrams;
  private final Coverage coverage;
  private long weight;

  IpFragments(Consumer<Datagram> datagrams, Coverage coverage) {
    this.datagrams = datagrams;
    this.coverage = coverage;
  }

  void add(Key key, Fragment fragment, Origin origin, Damage ifCut) {
    Datagram before = recent.get(key);
    boolean copy =
        before != null
            && origin.timeNanos - before.origin().timeNanos < COPY_NANOS
            && repeats(fragment, before);
    Group group = pending.get(key);
    // Late copies must not join a new datagram; but that may well begin with the same bytes as the
    // last.
    if (group != null
        && group.onlyCopies
        && !copy
        && (group.whole == 0 || fragment.offset() < group.whole)) {
      close(key);
      group = null;
    }
    if (group == null) {
      group = new Group(origin);
      pending.put(key, group);
      weight += OVERHEAD_BYTES;
    }
    group.onlyCopies &= copy;
    weight -= group.pieces.weight();
    take(group, fragment, origin, ifCut);
    weight += group.pieces.weight();
    if (group.length >= 0 && group.whole >= group.length) {
      close(key);
    }
    while (weight > Limits.FRAGMENT_BYTES) {
      coverage.uncheckedBecause(
          "too many IP fragments were pending at once, so some were given up early");
      close(pending.keySet().iterator().next());
    }
  }

  void expire(long nowNanos) {
    while (!pending.isEmpty()) {
      Map.Entry<Key, Group> oldest = pending.entrySet().iterator().next();
      if (nowNanos != Long.MAX_VALUE
          && nowNanos - oldest.getValue().startNanos < Limits.REASSEMBLY_NANOS) {
        return;
      }
      close(oldest.getKey());
    }
    if (nowNanos == Long.MAX_VALUE) {
      recent.clear();
    }
  }

  private static void take(Group group, Fragment fragment, Origin origin, Damage ifCut) {
    boolean atStart = group.origin.atCaptureStart;
    group.origin.set(origin).atCaptureStart = atStart;
    group.protocol =
        group.frames++ == 0 || fragment.offset() == 0 ? fragment.protocol() : group.protocol;
    int captured = fragment.to() - fragment.from();
    int end = fragment.offset() + fragment.length();
    // What the capture cut off is stood in for by zeros, so that the datagram still finishes.
    byte[] bytes =
        Arrays.copyOf(
            Arrays.copyOfRange(fragment.bytes(), fragment.from(), fragment.to()),
            fragment.length());
    if (captured < fragment.length()) {
      group.spoil(fragment.offset() + (long) captured, ifCut);
    }
    Pieces.Conflict conflict = group.pieces.add(fragment.offset(), bytes, 0, bytes.length, origin);
    if (conflict != null) {
      group.spoil(
          conflict.start() < TRANSPORT_HEADER_BYTES ? 0 : conflict.start(),
          Damage.CONFLICTING_OVERLAP);
    }
    if (fragment.last() && group.length < 0) {
      group.length = end;
    }
    if (group.length >= 0
        && ((fragment.last() && end != group.length)
            || group.pieces.atOrAfter(group.length) != null)) {
      group.spoil(Math.min(end, group.length) - 1, Damage.CONFLICTING_OVERLAP);
    }
    group.whole = group.pieces.runEnd(group.whole, Long.MAX_VALUE);
  }

  private static boolean repeats(Fragment fragment, Datagram before) {
    int end = Math.min(before.bytes().length, fragment.offset() + fragment.to() - fragment.from());
    return end <= fragment.offset()
        ? before.damage() != null
        : Arrays.equals(
            before.bytes(),
            fragment.offset(),
            end,
            fragment.bytes(),
            fragment.from(),
            fragment.from() + end - fragment.offset());
  }

  private void close(Key key) {
    Group group = requireNonNull(pending.remove(key));
    weight -= OVERHEAD_BYTES + group.pieces.weight();
    boolean finished = group.length >= 0 && group.whole >= group.length;
    Pieces.Piece first = group.pieces.atOrAfter(0);
    boolean tail =
        group.origin.atCaptureStart
            && first != null
            && group.pieces.runEnd(first.start(), Long.MAX_VALUE) == group.length;
    if (!finished && (group.onlyCopies || tail)) {
      return;
    }
    Datagram before = recent.get(key);
    Damage damage =
        finished
            ? group.damage
            : before != null && group.startNanos - before.origin().timeNanos < COPY_NANOS
                ? Damage.CONFLICTING_OVERLAP
                : Damage.LOST_FRAGMENT;
    byte[] bytes = group.pieces.copy(0, Math.max(0, Math.min(group.whole, group.usable)));
    Datagram datagram =
        new Datagram(
            key.hosts(),
            group.origin,
            group.protocol,
            bytes,
            (int) (finished ? group.length : Math.max(group.length, bytes.length + 1L)),
            damage,
            group.frames);
    if (finished) {
      recent.remove(key);
      recent.put(key, datagram);
    }
    if (recent.size() > RECENT) {
      Key oldest = recent.keySet().iterator().next();
      Group copies = pending.get(oldest);
      if (copies != null && copies.onlyCopies) {
        close(oldest);
      }
      recent.remove(oldest);
    }
    datagrams.accept(datagram);
  }
}
