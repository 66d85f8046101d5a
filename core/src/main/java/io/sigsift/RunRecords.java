package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Tally;
import io.sigsift.message.Judgement;
import io.sigsift.pipeline.RecordSink;
import org.jspecify.annotations.Nullable;

/** The last stage of a run of inputs: it counts each record, and gives it to the caller. */
final class RunRecords implements RecordSink {
  final Tally tally = new Tally();
  final Coverage coverage = new Coverage();
  private final Recorder recorder;
  private final ResultSink sink;
  private final @Nullable Runnable abandon;

  /** {@code abandon} ends whatever reads ahead of a run that has failed; live input has none. */
  RunRecords(Recorder recorder, ResultSink sink, @Nullable Runnable abandon) {
    this.recorder = recorder;
    this.sink = requireNonNull(sink);
    this.abandon = abandon;
  }

  @Override
  public void accept(Judgement judgement, Knowledge knowledge) {
    if (isPlain(judgement, knowledge)
        && !sink.wantsPassing(judgement.algorithm(), judgement.key())) {
      tally.add(judgement.verdict(), null, true);
      return;
    }
    Result result = recorder.record(judgement, knowledge);
    result.countIn(tally);
    String limit = result.limit();
    if (limit != null) {
      coverage.uncheckedBecause(limit);
    }
    sink.accept(result);
  }

  @Override
  public void idle() {
    if (abandon == null) {
      sink.idle();
    }
  }

  @Override
  public void failed(Throwable fault) {
    if (abandon != null) {
      abandon.run();
    }
  }

  private static boolean isPlain(Judgement judgement, Knowledge knowledge) {
    return judgement.reason() == null
        && judgement.freshness() == null
        && judgement.limit() == null
        && knowledge.configuration().passes(judgement.kind(), judgement.verdict());
  }
}
