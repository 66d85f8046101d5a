package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.ledger.Coverage;
import io.sigsift.ledger.Tally;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.pipeline.RecordSink;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The last stage of a run of inputs: it counts each record, and gives it to the caller. */
final class RunRecords implements RecordSink {
  final Tally tally = new Tally();
  final Coverage coverage = new Coverage();
  private long latestMillis = Long.MIN_VALUE;
  private boolean sawUntimed;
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
    Message message = judgement.message();
    sawUntimed |= message.timeNanos() == Origin.NO_TIME;
    if (!knowledge.configuration().spans(message)) {
      passOver(judgement, knowledge);
      return;
    }
    latestMillis = Math.max(latestMillis, message.clockMillis());
    if (isPlain(judgement, knowledge)
        && !sink.wantsPassing(judgement.algorithm(), judgement.key())) {
      tally.add(judgement.verdict(), null, true);
      return;
    }
    Result result = recorder.record(judgement, knowledge, true);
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

  Summary summary(Knowledge knowledge) {
    List<String> warnings = new ArrayList<>(knowledge.keyWarnings(latestMillis));
    if (tally.records() > 0) {
      if (knowledge.configuration().run().at() != null && !sawUntimed) {
        warnings.add("--at has no effect, since every packet has the time of its frame");
      }
      warnings.addAll(knowledge.idleOptions());
    }
    return new Summary(tally, coverage, List.copyOf(warnings));
  }

  /** It gets no record, but a signed Interest still moves the replay state. */
  private void passOver(Judgement judgement, Knowledge knowledge) {
    tally.passOver();
    if (judgement.freshness() != null) {
      Result result = recorder.record(judgement, knowledge, false);
      if (result.pending() != null) {
        sink.accept(result);
      }
    }
  }

  private static boolean isPlain(Judgement judgement, Knowledge knowledge) {
    Judgement.Detail detail = judgement.detail();
    return (detail == null || !detail.namesSigner())
        && judgement.reason() == null
        && judgement.freshness() == null
        && judgement.limit() == null
        && knowledge.configuration().passes(judgement.kind(), judgement.verdict());
  }
}
