package io.sigsift.pipeline;

import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import java.util.concurrent.atomic.AtomicBoolean;

/** A ring slot: packets, and the bytes that they point into. Each stage owns it in turn. */
final class Batch {
  static final int PACKETS = 256;

  /** A batch and a worker's decoded form of it should fit in a core's own cache. */
  static final int ARENA_BYTES = 192 << 10;

  private static final int CACHE_LINE = 64;
  private static final byte[] NOTHING = {};

  final Packet[] packets = new Packet[PACKETS];

  /** Set by the worker that takes the batch. */
  final AtomicBoolean claimed = new AtomicBoolean();

  int count;

  private byte[] arena = NOTHING;
  private int used;

  /** Written only so that the compiler keeps the reads of {@link #prefetch}. */
  @SuppressWarnings("unused")
  private int touched;

  boolean hasRoomFor(int length) {
    return count < PACKETS && length <= ARENA_BYTES - used;
  }

  /** Copies a packet in, if it {@link #hasRoomFor} it. */
  Packet add(Origin origin, Format format, byte[] bytes, int from, int to) {
    if (arena.length == 0) {
      arena = new byte[ARENA_BYTES];
    }
    System.arraycopy(bytes, from, arena, used, to - from);
    int start = used;
    used += to - from;
    return addInPlace(origin, format, arena, start, used);
  }

  Packet addInPlace(Origin origin, Format format, byte[] bytes, int from, int to) {
    if (packets[count] == null) {
      packets[count] = new Packet();
    }
    Packet packet = packets[count++];
    packet.load(origin, format, bytes, from, to);
    return packet;
  }

  /**
   * Draws the batch into the calling core's cache. Read in order, the misses overlap; a decoder,
   * which jumps from header to header, would wait for each in turn.
   */
  void prefetch() {
    int sum = 0;
    for (int at = 0; at < used; at += CACHE_LINE) {
      sum += arena[at];
    }
    touched = sum;
  }

  /** Readies the slot for its next use, and lets go of any oversized packet. */
  void clear() {
    if (count > 0 && packets[0].bytes != arena) {
      packets[0] = new Packet();
    }
    count = 0;
    used = 0;
    claimed.set(false);
  }
}
