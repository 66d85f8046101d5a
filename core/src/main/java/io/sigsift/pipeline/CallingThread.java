package io.sigsift.pipeline;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/**
 * Judges live packets on the thread that feeds them. Their bytes must stay as they are until {@link
 * #flush}.
 */
public final class CallingThread extends Intake {
  private final Batch only = new Batch();
  private final BatchJudge judge = new BatchJudge();
  private final RecordSink sink;

  public CallingThread(Knowledge knowledge, RecordSink sink) {
    super(knowledge, true);
    this.sink = sink;
  }

  @Override
  Batch nextBatch() {
    return only;
  }

  @Override
  Message place(
      Batch batch,
      Origin origin,
      Tag tag,
      @Nullable Damage damage,
      byte[] bytes,
      int from,
      int to) {
    // Reused objects point at their last packet, so only one may keep the caller's memory alive.
    return batch.count == 0
        ? batch.borrow(origin, tag, damage, bytes, from, to)
        : batch.copyIn(origin, tag, damage, bytes, from, to);
  }

  @Override
  void publish(Batch batch) {
    judge.judge(batch);
    batch.handTo(sink);
  }
}
