package io.sigsift;

import static java.util.Objects.requireNonNull;

import io.sigsift.knowledge.Knowledge;
import io.sigsift.message.Judgement;
import io.sigsift.pipeline.RecordSink;
import org.jspecify.annotations.Nullable;

/**
 * Gives each packet that came by itself one result. If it carries others, that is the first record
 * that does not pass, or else its own.
 */
final class Answers implements RecordSink {
  private final Recorder recorder;
  private final ResultSink sink;

  /** Of the packet whose carried records are still coming. */
  private @Nullable Result own;

  private @Nullable Result firstFailure;

  Answers(Recorder recorder, ResultSink sink) {
    this.recorder = recorder;
    this.sink = requireNonNull(sink);
  }

  @Override
  public void accept(Judgement judgement, Knowledge knowledge) {
    Result record = recorder.record(judgement, knowledge, true);
    Result outer = own != null ? own : record;
    Result failure = firstFailure != null || record.passesSoFar() ? firstFailure : record;
    boolean more = judgement.message().moreCarried();
    own = more ? outer : null;
    firstFailure = more ? failure : null;
    if (!more) {
      sink.accept(failure == null ? outer : failure.answeringFor(outer));
    }
  }

  @Override
  public void idle() {
    sink.idle();
  }

  @Override
  public void failed(Throwable fault) {
    sink.failed(fault);
  }
}
