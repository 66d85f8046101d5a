package io.sigsift.pipeline;

import static java.util.Objects.requireNonNull;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Messages with their judgements, and the bytes that they point into. Each stage owns it in turn.
 */
final class Batch {
  static final int PACKETS = 256;

  /** A batch and a worker's decoded form of it should fit in a core's own cache. */
  static final int ARENA_BYTES = 192 << 10;

  private static final int CACHE_LINE = 64;
  private static final byte[] NOTHING = {};

  final Judgement[] judgements = new Judgement[PACKETS];

  /** Set by the worker that takes the batch. */
  final AtomicBoolean claimed = new AtomicBoolean();

  int count;

  /** What its messages are judged by; null while it is empty. */
  @Nullable Knowledge knowledge;

  private byte[] arena = NOTHING;
  private int used;
  private int lent;

  /** Written only so that the compiler keeps the reads of {@link #prefetch}. */
  @SuppressWarnings("unused")
  private int touched;

  boolean hasRoomFor(int length) {
    return count < PACKETS && length <= ARENA_BYTES - used - lent;
  }

  /** Copies a packet in, if it {@link #hasRoomFor} it. */
  Message copyIn(Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (arena.length == 0) {
      arena = new byte[ARENA_BYTES];
    }
    System.arraycopy(bytes, from, arena, used, to - from);
    used += to - from;
    return next(origin, tag, damage, arena, used - (to - from), used);
  }

  /** Points at a packet whose bytes stay as they are until the batch is cleared. */
  Message borrow(Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    lent += to - from;
    return next(origin, tag, damage, bytes, from, to);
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

  /** Gives the sink its records, and is then empty. */
  void handTo(RecordSink sink) {

    for (int i = 0; i < count; i++) {
      sink.accept(judgements[i], requireNonNull(knowledge));
    }
    // An oversized packet is always alone, and must not stay in memory.
    if (lent > ARENA_BYTES) {
      judgements[0] = new Judgement(new Message());
    }
    knowledge = null;
    count = 0;
    used = 0;
    lent = 0;
    claimed.set(false);
  }

  private Message next(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (judgements[count] == null) {
      judgements[count] = new Judgement(new Message());
    }
    Message message = judgements[count++].message();
    message.load(origin, tag, damage, bytes, from, to);
    return message;
  }
}
