package io.sigsift.pipeline;

import static java.util.Objects.requireNonNull;

import io.sigsift.cache.Checker;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Format;
import io.sigsift.packet.Judge;
import io.sigsift.packet.Packet;
import java.util.Arrays;
import java.util.Map;

/** One thread's judge for each format. */
public final class Judges {
  private final Checker checker;
  private final Coverage coverage;
  private final Judge[] byFormat;

  Judges(Checker checker, Coverage coverage, Map<Format, Judge> judges) {
    this.checker = checker;
    this.coverage = coverage;
    this.byFormat =
        Arrays.stream(Format.values())
            .map(format -> requireNonNull(judges.get(format)))
            .toArray(Judge[]::new);
  }

  /** Gives each packet its verdict, replay rules apart. */
  public void judge(Packet[] packets, int count) {
    // A loop of its own, so that the cache misses on another thread's packets overlap.
    for (int i = 0; i < count; i++) {
      packets[i].clearRecord();
    }
    for (int i = 0; i < count; i++) {
      byFormat[packets[i].format.ordinal()].begin(packets[i]);
    }
    checker.run();
    for (Judge judge : byFormat) {
      judge.finish();
    }
    for (int i = 0; i < count; i++) {
      String limit = packets[i].limit;
      if (limit != null) {
        coverage.uncheckedBecause(limit);
      }
    }
  }

  public void judge(Packet packet) {
    judge(new Packet[] {packet}, 1);
  }
}
