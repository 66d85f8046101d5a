package io.sigsift.cli.profile;

import io.sigsift.Workbench;
import io.sigsift.cli.summary.SummaryText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The engines side by side. In each round every engine runs right beside the first one, on the same
 * packets, so that a noisy machine slows both alike. The two take turns at going first.
 */
final class Contest {
  private static final long FIRST_TRIAL = 256;
  private static final long ALL = Long.MAX_VALUE;

  /**
   * How many run times the baseline may take beside a faster engine, which needs packets to earn
   * its tables.
   */
  private static final int PATIENCE = 4;

  /** The runs of one engine, each with the baseline's that it is paired with. */
  private record Entrant(
      String engine, long packets, List<Workbench.Run> runs, List<Workbench.Run> baseline) {}

  private final Map<String, String> engines = Workbench.engines();
  private final String baseline = engines.keySet().iterator().next();
  private final List<Entrant> entrants = new ArrayList<>();
  private final Workbench bench;
  private final Effort effort;

  Contest(Workbench bench, Effort effort, Consumer<String> progress) throws IOException {
    this.bench = bench;
    this.effort = effort;
    long mostForBaseline = ALL;
    for (String engine : engines.keySet()) {
      progress.accept("warming up " + engine);
      long packets = Math.min(mostForBaseline, warmUp(engine));
      if (engine.equals(baseline) && packets != ALL) {
        mostForBaseline = PATIENCE * packets;
      }
      entrants.add(new Entrant(engine, packets, new ArrayList<>(), new ArrayList<>()));
    }
    for (int round = 1; round <= effort.rounds(); round++) {
      progress.accept("comparing engines, round " + round + " of " + effort.rounds());
      for (Entrant entrant : entrants) {
        runPair(entrant, round % 2 == 0);
      }
    }
  }

  Table table(String note) {
    Table table =
        new Table("engines", "Engines", Table.Shape.BARS)
            .column("engine", "engine", Unit.TEXT)
            .column("records", "records", Unit.COUNT)
            .column("records_per_second", "records/s", Unit.COUNT)
            .column("lowest_per_second", "lowest", Unit.COUNT)
            .column("highest_per_second", "highest", Unit.COUNT)
            .drawnColumn("ratio", "ratio", Unit.DECIMAL)
            .column("lowest_ratio", "lowest", Unit.DECIMAL)
            .column("highest_ratio", "highest", Unit.DECIMAL)
            .note(
                note
                    + " The median and range of "
                    + SummaryText.plural(effort.rounds(), "warm run")
                    + ". The ratio is to "
                    + baseline
                    + " on the same records."
                    + (entrants.stream().allMatch(entrant -> entrant.runs.get(0).whole())
                        ? ""
                        : " Where a row has fewer records than the input, that engine was timed on"
                            + " the first ones only. A longer --run-time takes more, and simd"
                            + " gains from that."));
    table.hasRange = true;
    for (Entrant entrant : entrants) {
      double[] rates = rates(entrant);
      double[] ratios =
          IntStream.range(0, rates.length)
              .mapToDouble(i -> entrant.runs.get(i).rate() / entrant.baseline.get(i).rate())
              .sorted()
              .toArray();
      table.add(
          entrant.engine,
          entrant.runs.get(0).records(),
          median(rates),
          rates[0],
          rates[rates.length - 1],
          median(ratios),
          ratios[0],
          ratios[ratios.length - 1]);
    }
    return table;
  }

  /** The median records a second, by engine. */
  Map<String, Double> rates() {
    Map<String, Double> rates = new LinkedHashMap<>();
    entrants.forEach(entrant -> rates.put(entrant.engine, median(rates(entrant))));
    return rates;
  }

  /** Returns how many packets the engine does in the time of one run. */
  private long warmUp(String engine) throws IOException {
    long allowed = effort.runTime().toNanos();
    long packets = FIRST_TRIAL;
    Workbench.Run run = bench.time(engine, packets);

    // The first trial is also the engine's first work, and says little of its speed.
    for (int trial = 0;
        trial == 0 || (!run.whole() && run.time().toNanos() < allowed / 2);
        trial++) {
      packets =
          Math.max(packets, Math.min(16 * packets, (long) (run.rate() * (double) allowed / 1e9)));
      run = bench.time(engine, packets);
    }
    if (!run.whole()) {
      return packets;
    }
    effort.warmUp(() -> bench.time(engine, ALL));
    return ALL;
  }

  private void runPair(Entrant entrant, boolean baselineFirst) throws IOException {
    if (entrant.engine.equals(baseline)) {
      entrant.runs.add(time(baseline, entrant));
      entrant.baseline.add(entrant.runs.get(entrant.runs.size() - 1));
    } else if (baselineFirst) {
      entrant.baseline.add(time(baseline, entrant));
      entrant.runs.add(time(entrant.engine, entrant));
    } else {
      entrant.runs.add(time(entrant.engine, entrant));
      entrant.baseline.add(time(baseline, entrant));
    }
  }

  private Workbench.Run time(String engine, Entrant entrant) throws IOException {
    // No run should pay for what an earlier one left on the heap, or lack the memory of its tables.
    System.gc();
    return bench.time(engine, entrant.packets);
  }

  private static double[] rates(Entrant entrant) {
    return entrant.runs.stream().mapToDouble(Workbench.Run::rate).sorted().toArray();
  }

  private static double median(double[] sorted) {
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
