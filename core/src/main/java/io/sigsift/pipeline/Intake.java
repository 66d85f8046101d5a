package io.sigsift.pipeline;

import io.sigsift.knowledge.Formats;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.PacketSink;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/**
 * The one way in for a packet, whether a reader found it or a caller holds it. It becomes a {@link
 * Message} in a {@link Batch}, stamped with its time and with how many certificates came before it.
 * The subclasses differ only in where a full batch is judged. One thread at a time feeds it.
 */
public abstract sealed class Intake implements PacketSink permits CallingThread, Pipeline, Bench {
  private final boolean live;
  private Knowledge knowledge;
  private Knowledge.Learner learner;
  private @Nullable Unwrapper unwrapper;
  private @Nullable Batch filling;
  private long clockMillis;

  /** With {@code live}, keys are learnt as they pass and count from then on. */
  Intake(Knowledge knowledge, boolean live) {
    this.live = live;
    this.knowledge = knowledge;
    this.learner = knowledge.newLearner();
    this.clockMillis = knowledge.configuration().run().clockMillis();
  }

  /** An empty batch; this may wait for one. */
  abstract Batch nextBatch();

  /** Puts a packet into a batch that has room for it, or is empty. */
  abstract Message place(
      Batch batch, Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to);

  /** Has a batch judged, now or later. */
  abstract void publish(Batch batch);

  /** A packet that fills a batch by itself has been published. */
  void afterOversized(int length) {}

  /** Packets from here on are judged by this, which a reload may have replaced. */
  public final void use(Knowledge current) {
    if (!current.equals(knowledge)) {
      flush();
      knowledge = current;
      learner = current.newLearner();
      unwrapper = null;
    }
  }

  /**
   * Takes bytes that should be exactly one packet. Whatever they are, they get one record, and what
   * they carry may get more.
   *
   * @param damage what the caller knows to be wrong with the packet
   */
  public final void acceptOne(
      Origin origin, @Nullable Damage damage, byte[] bytes, int from, int to) {
    if (unwrapper == null) {
      Formats formats = knowledge.configuration().formats();
      unwrapper =
          new Unwrapper(
              formats,
              knowledge.configuration().run().carriedInSinglePackets()
                  ? formats.withCarried(this)
                  : this);
    }
    unwrapper.unwrap(origin, damage, bytes, from, to);
  }

  @Override
  public final void accept(
      Origin origin, Tag tag, @Nullable Damage damage, byte[] bytes, int from, int to) {
    // The start of a damaged packet is enough for its name.
    int length = damage == null ? to - from : Math.min(to - from, Batch.ARENA_BYTES);
    if (filling != null && !filling.hasRoomFor(length)) {
      flush();
    }
    Message message =
        place(filling != null ? filling : begin(), origin, tag, damage, bytes, from, from + length);
    if (live && damage == null) {
      learner.learn(message.input(), message.frame(), tag, bytes, from, to);
    } else if (damage == null) {
      learner.learnInPassing(message);
    }
    message.stamp(
        origin.clockNanos == Origin.NO_TIME
            ? clockMillis
            : Math.floorDiv(origin.clockNanos, 1_000_000),
        live ? knowledge.learnt() : Long.MAX_VALUE);
    if (length > Batch.ARENA_BYTES) {
      flush();
      afterOversized(length);
    }
  }

  /** Publishes a partial batch; call it before waiting for input. */
  public final void flush() {
    Batch batch = filling;
    if (batch != null) {
      filling = null;
      publish(batch);
    }
  }

  private Batch begin() {
    Batch batch = nextBatch();
    batch.knowledge = knowledge;
    clockMillis = live ? knowledge.configuration().run().clockMillis() : clockMillis;
    filling = batch;
    return batch;
  }
}
