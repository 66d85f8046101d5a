package io.sigsift.capture;

import static java.util.Objects.requireNonNull;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Coverage;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Endpoint;
import io.sigsift.packet.Limits;
import io.sigsift.packet.Origin;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Sorts TCP segments (RFC 9293) into their streams, within a budget of memory. */
final class TcpStreams {
  static final int HEADER_BYTES = 20;

  private static final int FIN = 1;
  private static final int SYN = 2;
  private static final int RST = 4;
  private static final int ACK = 16;

  private record Key(long link, Endpoint source, Endpoint destination) implements Comparable<Key> {
    private static final Comparator<Key> ORDER =
        Comparator.comparing(Key::source)
            .thenComparing(Key::destination)
            .thenComparingLong(Key::link);

    @Override
    public int compareTo(Key other) {
      return ORDER.compare(this, other);
    }
  }

  private final Map<Key, TcpStream> streams = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<TcpStream> stalled = new LinkedHashSet<>();
  private final Framing framing;
  private final Datagrams datagrams;
  private long weight;

  TcpStreams(List<Protocol> protocols, Datagrams datagrams, PacketSink sink, Coverage coverage) {
    this.framing =
        Framing.of(
            Stream.concat(Stream.of(new WebSocket(datagrams, sink, false)), protocols.stream())
                .toList(),
            sink,
            coverage);
    this.datagrams = datagrams;
  }

  /**
   * Takes a segment that had its bytes up to {@code end}; the capture has at least its fixed
   * header.
   */
  void segment(Origin origin, byte[] bytes, int from, int to, int end, Damage ifCut, int frames) {
    int flags = bytes[from + 13];
    int data = from + 4 * (bytes[from + 12] >> 4 & 15);
    if (data < from + HEADER_BYTES || data > end) {
      framing.coverage().framesUnreadable(frames, "broken TCP header");
      return;
    }
    TcpStream reverse =
        (flags & ACK) == 0
            ? null
            : streams.get(new Key(origin.link, origin.destination, origin.source));
    if (reverse != null) {
      weight -= reverse.weight();
      reverse.acknowledge(BigEndian.i32(bytes, from + 8));
      settle(reverse);
    }
    boolean synchronise = (flags & SYN) != 0;
    int sequence = BigEndian.i32(bytes, from + 4) + (synchronise ? 1 : 0);
    int length = (flags & RST) != 0 ? 0 : end - data;
    Key key = new Key(origin.link, origin.source, origin.destination);
    TcpStream stream = streams.get(key);
    boolean displaces = false;
    if (stream != null && !stream.takes(sequence, length, synchronise)) {
      displaces = stream.isOurs();
      close(key);
      stream = null;
    }
    if ((flags & RST) != 0 || (stream == null && length == 0 && !synchronise)) {
      framing.coverage().framesUsed(origin.owned ? frames : 0);
      return;
    }
    if (stream == null) {
      stream =
          new TcpStream(
              framing,
              datagrams,
              origin,
              sequence,
              synchronise,
              BigEndian.u16(bytes, from) == WebSocket.PORT
                  || BigEndian.u16(bytes, from + 2) == WebSocket.PORT);
      streams.put(key, stream);
      if (displaces) {
        stream.startInStep();
      }
    } else {
      weight -= stream.weight();
    }
    if (synchronise) {
      stream.synchronise(sequence);
    }
    stream.segment(
        origin, sequence, bytes, Math.min(data, to), to, length, ifCut, (flags & FIN) != 0);
    stream.countFrames(frames);
    settle(stream);
    while (weight > Limits.STREAM_BYTES) {
      evictLeastRecent();
    }
  }

  void expire(long nowNanos) {
    while (nowNanos == Long.MAX_VALUE && !streams.isEmpty()) {
      close(streams.keySet().iterator().next());
    }
    for (TcpStream stream : List.copyOf(stalled)) {
      weight -= stream.weight();
      stream.expire(nowNanos);
      settle(stream);
    }
  }

  /** Counts a stream's memory in again after a change. */
  private void settle(TcpStream stream) {
    stream.trim(Limits.STREAM_BYTES / 2 / streams.size());
    weight += stream.weight();
    if (stream.isStalled()) {
      stalled.add(stream);
    } else {
      stalled.remove(stream);
    }
  }

  private void evictLeastRecent() {
    Map.Entry<Key, TcpStream> oldest = streams.entrySet().iterator().next();
    if (oldest.getValue().isBusy() && oldest.getValue().isOurs()) {
      framing
          .coverage()
          .uncheckedBecause(
              "too many TCP connections were open at once, so some were given up inside a packet");
    }
    close(oldest.getKey());
  }

  private void close(Key key) {
    TcpStream stream = requireNonNull(streams.remove(key));
    weight -= stream.weight();
    stalled.remove(stream);
    stream.close();
  }
}
