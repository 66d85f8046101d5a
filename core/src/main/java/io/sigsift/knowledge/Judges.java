package io.sigsift.knowledge;

import static java.util.Objects.requireNonNull;

import io.sigsift.cache.Checker;
import io.sigsift.cache.Stopwatch;
import io.sigsift.format.Judge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.wire.Damage;

/** One thread's judge for each format. */
public final class Judges {
  private final Formats formats;
  private final Checker checker;
  private final Judge[] byFormat;

  Judges(Formats formats, Checker checker, Judge[] byFormat) {
    this.formats = formats;
    this.checker = checker;
    this.byFormat = byFormat;
  }

  /**
   * Gives each message its verdict, replay rules apart. The engine gets all their checks at once.
   */
  public void judge(Judgement[] judgements, int count) {
    Stopwatch.Stage left = checker.stopwatch().enter(Stopwatch.Stage.DECODE);
    // A loop of its own, so that the cache misses on another thread's objects overlap.
    for (int i = 0; i < count; i++) {
      judgements[i].clear();
    }
    for (int i = 0; i < count; i++) {
      Message message = judgements[i].message();
      int format = formats.indexOf(message.tag());
      if (format >= 0) {
        byFormat[format].begin(judgements[i]);
      } else {
        Damage damage = requireNonNull(message.damage());
        judgements[i].decide(damage.verdict(), damage.reason());
      }
    }
    checker.run();
    checker.stopwatch().enter(Stopwatch.Stage.TRUST);
    for (Judge judge : byFormat) {
      judge.finish();
    }
    checker.stopwatch().enter(left);
  }

  public void judge(Judgement judgement) {
    judge(new Judgement[] {judgement}, 1);
  }
}
