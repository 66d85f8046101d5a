package io.sigsift.pipeline;

import io.sigsift.cache.Stopwatch;
import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Tag;
import io.sigsift.wire.Damage;
import org.jspecify.annotations.Nullable;

/** Judges the packets of files on the thread that reads them, so that each stage can be timed. */
public final class Bench extends Intake {
  private final Batch only = new Batch();
  private final BatchJudge judge = new BatchJudge();
  private final Stopwatch stopwatch;
  private final RecordSink sink;

  public Bench(Knowledge knowledge, RecordSink sink) {
    super(knowledge, false);
    this.stopwatch = knowledge.stopwatch();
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
    // An oversized packet is judged before the reader gets its buffer back.
    return to - from <= Batch.ARENA_BYTES
        ? batch.copyIn(origin, tag, damage, bytes, from, to)
        : batch.borrow(origin, tag, damage, bytes, from, to);
  }

  @Override
  void publish(Batch batch) {
    judge.judge(batch);
    Stopwatch.Stage left = stopwatch.enter(Stopwatch.Stage.RECORD);
    batch.handTo(sink);
    stopwatch.enter(left);
  }
}
