package io.sigsift.jmh;

import static java.util.Objects.requireNonNull;

import io.sigsift.cli.record.Csv;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.util.Statistics;

/**
 * One row of results.
 *
 * @param benchmark the class and method
 * @param label the parameters
 * @param columns the values by heading; the first is the one that charts show
 */
record Figure(String benchmark, String label, Map<String, Double> columns) {
  static Figure of(RunResult run) {
    BenchmarkParams params = run.getParams();
    Map<String, Double> columns = new LinkedHashMap<>();
    String unit = run.getPrimaryResult().getScoreUnit().replace("/op", "").replace("us", "µs");
    if (run.getSecondaryResults().containsKey("subjectPerSecond")) {
      double[] subject = series(run, "subjectPerSecond");
      double[] baseline = series(run, "baselinePerSecond");
      double[] ratios =
          IntStream.range(0, subject.length)
              .mapToDouble(i -> subject[i] / baseline[i])
              .sorted()
              .toArray();
      columns.put("ratio", median(ratios));
      columns.put("lowest", ratios[0]);
      columns.put("highest", ratios[ratios.length - 1]);
      columns.put("subject /s", median(subject));
      columns.put("baseline /s", median(baseline));
    } else if (run.getSecondaryResults().containsKey("subjectMegabytes")) {
      columns.put("subject MB", median(series(run, "subjectMegabytes")));
      columns.put("baseline MB", median(series(run, "baselineMegabytes")));
    } else if (run.getSecondaryResults().containsKey("medianMicros")) {
      columns.put("median µs", median(series(run, "medianMicros")));
      columns.put("99th", median(series(run, "p99Micros")));
      columns.put("99.9th", median(series(run, "p999Micros")));
      columns.put("packets /s", median(series(run, "offeredPerSecond")));
    } else if (params.getMode() == Mode.SampleTime) {
      Statistics times = run.getPrimaryResult().getStatistics();
      columns.put("median " + unit, times.getPercentile(50));
      columns.put("99th", times.getPercentile(99));
      columns.put("99.9th", times.getPercentile(99.9));
    } else {
      columns.put("mean " + unit, run.getPrimaryResult().getScore());
    }
    Result<?> allocation = run.getSecondaryResults().get("gc.alloc.rate.norm");
    if (allocation != null) {
      columns.put("bytes allocated", allocation.getScore());
    }
    return new Figure(
        params.getBenchmark().substring(Figure.class.getPackageName().length() + 1),
        params.getParamsKeys().stream().map(params::getParam).collect(Collectors.joining(", ")),
        columns);
  }

  Map.Entry<String, Double> headline() {
    return columns.entrySet().iterator().next();
  }

  static String print(double value) {
    return String.format(
        Locale.ROOT, value >= 1000 ? "%,.0f" : value >= 20 ? "%.1f" : "%.2f", value);
  }

  static String table(String title, List<Figure> rows) {
    Set<String> headings = rows.get(0).columns.keySet();
    StringBuilder table =
        new StringBuilder(
            "| "
                + title
                + " | "
                + String.join(" | ", headings)
                + " |\n| --- |"
                + " ---: |".repeat(headings.size())
                + "\n");
    rows.forEach(
        row ->
            table
                .append("| ")
                .append(row.label)
                .append(
                    row.columns.values().stream()
                        .map(Figure::print)
                        .collect(Collectors.joining(" | ", " | ", " |\n"))));
    return table + "\n";
  }

  /** One value a line, since benchmarks differ in their columns. The machine comes first. */
  static String csv(Map<String, String> conditions, List<Figure> figures) {
    StringBuilder csv = new StringBuilder("benchmark,parameters,measure,value\n");
    conditions.forEach(
        (name, value) -> csv.append("conditions,," + name + "," + Csv.quote(value) + "\n"));
    for (Figure figure : figures) {
      figure.columns.forEach(
          (heading, value) ->
              csv.append(
                  figure.benchmark
                      + ","
                      + Csv.quote(figure.label)
                      + ","
                      + heading
                      + ","
                      + value
                      + "\n"));
    }
    return csv.toString();
  }

  private static double[] series(RunResult run, String counter) {
    return run.getBenchmarkResults().stream()
        .flatMap(fork -> fork.getIterationResults().stream())
        .mapToDouble(
            iteration -> requireNonNull(iteration.getSecondaryResults().get(counter)).getScore())
        .toArray();
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
