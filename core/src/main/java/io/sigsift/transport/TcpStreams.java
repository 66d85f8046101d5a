package io.sigsift.transport;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.BigEndian;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Endpoint;
import io.sigsift.message.Origin;
import io.sigsift.transport.StreamSplitter.Start;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Sorts TCP segments into their streams, decides how long each waits for a gap, and keeps all
 * within a budget of memory.
 *
 * <p>A stream of ours waits until the input ends, and holds back the records of later frames
 * meanwhile. It is <i>hurried</i> if the input is live, if those records outgrow their memory, or
 * if it is other traffic: it then gives a gap up after a time, and holds nothing back, unless it is
 * young enough to turn out ours.
 */
public final class TcpStreams {
  /** Connections that are kept for one pair of ports. */
  private static final int MAX_INCARNATIONS = 4;

  /** Another view's copy of an acknowledged segment is awaited this long by a hurried stream. */
  private static final long ACKNOWLEDGED_NANOS = 1_000_000_000L;

  /** While all streams together are smaller than this, ours keep a whole window for comparison. */
  private static final long AMPLE_BYTES = Math.min(64 << 20, Limits.STREAM_BYTES / 2);

  private static final int COMPARED_BYTES = (1 << 20) + (64 << 10);

  /** Other traffic may yet turn out to be ours, or be joined by earlier bytes. */
  private static final int COMPARED_IN_OTHER_TRAFFIC = 256 << 10;

  private static final int LONG_HISTORY_BYTES = 16 << 10;

  private record Key(long link, Endpoint source, Endpoint destination) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparing(Key::source)
            .thenComparing(Key::destination)
            .thenComparingLong(Key::link);

    long fingerprint() {
      return BigEndian.mix(BigEndian.mix(link ^ source.hashCode()) + destination.hashCode());
    }

    Key reversed() {
      return new Key(link, /* source= */ destination, /* destination= */ source);
    }

    Key untagged() {
      return new Key(0, source, destination);
    }

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  /** A stream, and what is noted about it here. */
  private static final class Entry {
    final Key key;
    final TcpStream stream;
    final long number;

    /** An earlier connection between the same ports. */
    @Nullable Entry earlier;

    /** The VLANs and tunnels of a second view, once it has shown data of this stream. */
    long otherLink;

    long frames;
    long weight;
    long horizon = Long.MAX_VALUE;
    boolean gaveWay;

    Entry(Key key, TcpStream stream, long number) {
      this.key = key;
      this.stream = stream;
      this.number = number;
      this.otherLink = key.link();
    }
  }

  /** The latest connection for each key; the one that has been silent longest comes first. */
  private final Map<Key, Entry> streams = new LinkedHashMap<>(16, 0.75f, true);

  /** For a pair of ports, the first key under which it was seen in a VLAN or tunnel. */
  private final Map<Key, Key> tagged = new HashMap<>();

  private final NavigableSet<Entry> holding =
      new TreeSet<>(
          Comparator.<Entry>comparingLong(entry -> entry.horizon)
              .thenComparingLong(entry -> entry.number));

  /** Stalled and hurried, with the time at which each is next looked at. */
  private final Map<Entry, Long> timed = new LinkedHashMap<>();

  private final Map<Entry, Entry> longHistories = new LinkedHashMap<>(16, 0.75f, true);
  private final Fingerprints evicted = new Fingerprints();
  private final Framing framing;
  private final Datagrams datagrams;
  private final Coverage coverage;
  private final boolean live;
  private long count;
  private long weight;
  private long nowNanos;

  public TcpStreams(Framing framing, Datagrams datagrams, boolean live) {
    this.framing = framing.with(new WebSocket(datagrams, false));
    this.datagrams = datagrams;
    this.coverage = framing.coverage();
    this.live = live;
  }

  /** Takes a segment that came in this many frames; false if it is of no stream and has no data. */
  public boolean segment(Origin origin, Segment segment, int frames) {
    nowNanos = Math.max(nowNanos, origin.elapsedNanos);
    Key key = new Key(origin.link, origin.source, origin.destination);
    Entry reverse = reverseOf(key, segment);
    if (reverse != null && segment.has(Segment.ACK)) {
      reverse.stream.acknowledge(segment.acknowledged());
      if (reverse.stream.isStalled()) {
        review(reverse);
      }
    }
    Entry entry = find(key, segment);
    if (entry == null && segment.length() == 0 && !segment.has(Segment.SYN)) {
      Entry related = reverse != null ? reverse : streams.get(key);
      if (related != null) {
        related.frames += frames;
      }
      return related != null;
    }
    entry = entry != null ? entry : open(key, origin, segment);
    entry.frames += frames;
    entry.stream.segment(origin, segment);
    review(entry);
    while (weight > Limits.STREAM_BYTES) {
      freeMemory();
    }
    return true;
  }

  /** Takes data that comes without a sequence number, and so follows what came before. */
  public boolean append(Origin origin, Segment data, int frames) {
    Entry known = streams.get(new Key(origin.link, origin.source, origin.destination));
    return segment(origin, known == null ? data : data.at(known.stream.nextSequence()), frames);
  }

  /** Gives up on gaps that have waited too long; {@code Long.MAX_VALUE} closes every stream. */
  public void expire(long elapsedNanos) {
    if (elapsedNanos == Long.MAX_VALUE) {
      // Either direction may yet show whose a connection is, so none is counted before all end.
      streams.values().forEach(TcpStreams::endAll);
      while (!streams.isEmpty()) {
        close(streams.values().iterator().next());
      }
      evicted.clear();
      return;
    }
    nowNanos = Math.max(nowNanos, elapsedNanos);
    while (!timed.isEmpty() && timed.values().iterator().next() <= nowNanos) {
      Entry due = timed.keySet().iterator().next();
      timed.remove(due);
      review(due);
    }
  }

  /** The first frame whose whole packets may still come out of a stream that is not hurried. */
  public long horizon() {
    return holding.isEmpty() ? Long.MAX_VALUE : holding.first().horizon;
  }

  /** Hurries the stream that has held records back longest; false if there is none. */
  public boolean giveWay() {
    if (holding.isEmpty()) {
      return false;
    }
    Entry first = holding.first();
    first.gaveWay = true;
    review(first);
    return true;
  }

  private @Nullable Entry find(Key key, Segment segment) {
    for (Entry entry = streams.get(key); entry != null; entry = entry.earlier) {
      if (entry.stream.takes(segment)) {
        return entry;
      }
    }
    for (Entry entry = otherView(key); entry != null; entry = entry.earlier) {
      if (entry.otherLink == key.link()
          ? entry.stream.takes(segment)
          : entry.stream.isShownBy(segment)) {
        // Tenants may choose one sequence number, so an equal SYN proves nothing yet.
        entry.otherLink = segment.captured() > 0 ? key.link() : entry.otherLink;
        return entry;
      }
    }
    return null;
  }

  /** The stream between the same ports under other VLANs or tunnels, if any. */
  private @Nullable Entry otherView(Key key) {
    Entry untagged = key.link() == 0 ? null : streams.get(key.untagged());
    Key other = untagged != null || tagged.isEmpty() ? null : tagged.get(key.untagged());
    return other == null || other.equals(key) ? untagged : streams.get(other);
  }

  private @Nullable Entry reverseOf(Key key, Segment segment) {
    if (segment.has(Segment.SYN) && !segment.has(Segment.ACK)) {
      return null;
    }
    Key back = key.reversed();
    Entry latest = streams.get(back);
    if (latest == null) {
      Entry view = otherView(back);
      latest = view != null && view.otherLink == key.link() ? view : null;
    }
    for (Entry entry = latest; entry != null; entry = entry.earlier) {
      if (entry.stream.isNear(segment.acknowledged())) {
        return entry;
      }
    }
    return latest;
  }

  private Entry open(Key key, Origin origin, Segment segment) {
    Entry earlier = streams.get(key);
    boolean syn = segment.has(Segment.SYN);
    Connection connection = connectionOf(key, origin);
    if (earlier == null && !syn && evicted.contains(key.fingerprint())) {
      connection.showsPacket();
      coverage.uncheckedBecause(
          "too many TCP connections were open at once, so some were forgotten while in use");
    }
    // Only a stream's first segment in the capture can end a packet from before the capture.
    Start how =
        syn ? Start.MESSAGE : earlier != null || segment.has(Segment.RST) ? Start.LOSS : Start.TAIL;
    Entry entry =
        new Entry(
            key,
            new TcpStream(
                new TcpStream.Setting(framing, datagrams, connection),
                origin,
                segment.sequence(),
                how),
            count++);
    entry.earlier = earlier;
    streams.put(key, entry);
    if (key.link() != 0) {
      tagged.putIfAbsent(key.untagged(), key);
    }
    if (earlier != null && syn) {
      earlier.stream.end();
      review(earlier);
    }
    Entry last = entry;
    for (int i = 1; i < MAX_INCARNATIONS && last.earlier != null; i++) {
      last = last.earlier;
    }
    if (last.earlier != null) {
      release(last.earlier);
      last.earlier = null;
    }
    return entry;
  }

  /** All streams between two ports are of one service, whatever their direction, time or VLAN. */
  private Connection connectionOf(Key key, Origin origin) {
    Key back = key.reversed();
    Entry related = streams.get(key);
    related = related != null ? related : streams.get(back);
    related = related != null ? related : otherView(back);
    return related != null ? related.stream.connection : new Connection(framing, origin.owned);
  }

  /** Applies the bounds of time and memory to a stream, and notes what has become of it. */
  private void review(Entry entry) {
    TcpStream stream = entry.stream;
    if (stream.isStalled()) {
      if (isHurried(entry)) {
        long acknowledged =
            stream.connection.isOurs() ? ACKNOWLEDGED_NANOS : Limits.REASSEMBLY_NANOS;
        stream.giveUp(nowNanos - Limits.REASSEMBLY_NANOS, nowNanos - acknowledged);
      }
      stream.boundWaiting();
    }
    stream.forget(
        !stream.connection.isOurs()
            ? COMPARED_IN_OTHER_TRAFFIC
            : weight < AMPLE_BYTES
                ? Math.max(COMPARED_BYTES, Limits.WINDOW_BYTES)
                : COMPARED_BYTES);
    long horizon = stream.horizon();
    entry.gaveWay &= horizon != Long.MAX_VALUE;
    boolean mayHoldPackets =
        stream.connection.isOurs() || (stream.connection.isUnknown() && stream.isYoung());
    hold(entry, mayHoldPackets && !live && !entry.gaveWay ? horizon : Long.MAX_VALUE);
    if (stream.isStalled() && isHurried(entry)) {
      timed.putIfAbsent(entry, nowNanos + Limits.REASSEMBLY_NANOS);
    } else if (!timed.isEmpty()) {
      timed.remove(entry);
    }
    if (stream.historyWeight() >= LONG_HISTORY_BYTES) {
      longHistories.put(entry, entry);
    }
    reweigh(entry, stream.weight());
  }

  private boolean isHurried(Entry entry) {
    return live || entry.gaveWay || !entry.stream.connection.isOurs();
  }

  private void hold(Entry entry, long horizon) {
    if (horizon != entry.horizon) {
      holding.remove(entry);
      entry.horizon = horizon;
      if (horizon != Long.MAX_VALUE) {
        holding.add(entry);
      }
    }
  }

  private void reweigh(Entry entry, long now) {
    weight += now - entry.weight;
    entry.weight = now;
  }

  /**
   * A stream that has forgotten its bytes still knows a copy when one comes, so that goes first.
   */
  private void freeMemory() {
    if (!longHistories.isEmpty()) {
      Entry entry = requireNonNull(longHistories.remove(longHistories.keySet().iterator().next()));
      entry.stream.forget(0);
      reweigh(entry, entry.stream.weight());
      return;
    }
    Entry oldest = streams.values().iterator().next();
    if (oldest.stream.isBusy() && oldest.stream.connection.isOurs()) {
      coverage.uncheckedBecause(
          "too many TCP connections were open at once, so some were given up inside a packet");
    }
    if (oldest.stream.connection.isOurs()) {
      evicted.add(oldest.key.fingerprint());
    }
    close(oldest);
  }

  private void close(Entry latest) {
    streams.remove(latest.key);
    tagged.remove(latest.key.untagged(), latest.key);
    release(latest);
  }

  private static void endAll(Entry entry) {
    if (entry.earlier != null) {
      endAll(entry.earlier);
    }
    entry.stream.end();
  }

  /** Ends a stream and those before it, and takes them off every list. */
  private void release(Entry entry) {
    if (entry.earlier != null) {
      release(entry.earlier);
    }
    entry.stream.end();
    entry.stream.connection.count(entry.frames, entry.stream.origin());
    hold(entry, Long.MAX_VALUE);
    timed.remove(entry);
    longHistories.remove(entry);
    reweigh(entry, 0);
  }
}
