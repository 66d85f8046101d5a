package io.sigsift.pipeline;

import io.sigsift.knowledge.Judges;
import io.sigsift.knowledge.Knowledge;
import java.util.HashMap;
import java.util.Map;

/** One thread's judges for each member of a family, made anew after a reload. */
final class BatchJudge {
  private final Map<Knowledge, Judges> judges = new HashMap<>();

  void judge(Batch batch) {
    Knowledge wanted = batch.knowledge;
    if (wanted == null) {
      return;
    }
    Judges own = judges.get(wanted);
    if (own == null) {
      judges.keySet().removeIf(earlier -> !earlier.isKinOf(wanted));
      own = wanted.newJudges();
      judges.put(wanted, own);
    }
    own.judge(batch.judgements, batch.count);
  }
}
