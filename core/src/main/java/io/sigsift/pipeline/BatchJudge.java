package io.sigsift.pipeline;

import io.sigsift.knowledge.Judges;
import io.sigsift.knowledge.Knowledge;
import org.jspecify.annotations.Nullable;

/** One thread's judges, made anew when a batch comes under other keys. */
final class BatchJudge {
  private @Nullable Knowledge knowledge;
  private @Nullable Judges judges;

  void judge(Batch batch) {
    Knowledge wanted = batch.knowledge;
    if (wanted == null) {
      return;
    }
    if (judges == null || !wanted.equals(knowledge)) {
      knowledge = wanted;
      judges = wanted.newJudges();
    }
    judges.judge(batch.judgements, batch.count);
  }
}
