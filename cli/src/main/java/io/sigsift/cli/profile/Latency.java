package io.sigsift.cli.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.Workbench;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogWriter;

/** The time from one packet's bytes to its result, with no other packet in its batch. */
final class Latency {
  private static final int DIGITS = 3;
  private static final double NANOS_PER_MICRO = 1e3;
  private static final double[] PERCENTILES = {0, 10, 25, 50, 75, 90, 95, 99, 99.9, 100};

  private final Histogram nanos = new Histogram(DIGITS);
  private final boolean whole;

  Latency(Workbench bench, Effort effort) throws IOException {
    effort.warmUp(() -> bench.timeEach(effort.runTime(), nanos::recordValue));
    nanos.reset();
    System.gc();
    nanos.setStartTimeStamp(System.currentTimeMillis());
    whole = bench.timeEach(effort.allRounds(), nanos::recordValue).whole();
    nanos.setEndTimeStamp(System.currentTimeMillis());
  }

  Table facts(String note) {
    return new Table("latency", "Latency of one packet", Table.Shape.FACTS)
        .fact("records", "records timed", Unit.COUNT, nanos.getTotalCount())
        .fact("mean_us", "mean, µs", Unit.DECIMAL, nanos.getMean() / NANOS_PER_MICRO)
        .fact("p50_us", "median, µs", Unit.DECIMAL, micros(50))
        .fact("p90_us", "90th percentile, µs", Unit.DECIMAL, micros(90))
        .fact("p99_us", "99th percentile, µs", Unit.DECIMAL, micros(99))
        .fact("p999_us", "99.9th percentile, µs", Unit.DECIMAL, micros(99.9))
        .fact("max_us", "slowest, µs", Unit.DECIMAL, micros(100))
        .note(
            note
                + " From its bytes to its result, alone on one thread."
                + (whole ? "" : " These are the first records; a longer --run-time takes more."));
  }

  /** For a chart and for plots. Text has the facts instead. */
  Table spectrum() {
    Table table =
        new Table("latency_percentiles", "Latency by percentile", Table.Shape.CURVE)
            .column("percentile", "percentile", Unit.TEXT)
            .drawnColumn("us", "µs", Unit.DECIMAL);
    table.shown = 0;
    for (double percentile : PERCENTILES) {
      table.add(percentile, micros(percentile));
    }
    return table;
  }

  /** The values are nanoseconds, as the log's readers expect. */
  byte[] log(List<String> comments) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream lines = new PrintStream(bytes, false, UTF_8);
    HistogramLogWriter log = new HistogramLogWriter(lines);
    log.outputLogFormatVersion();
    comments.forEach(log::outputComment);
    log.outputStartTime(nanos.getStartTimeStamp());
    log.outputBaseTime(nanos.getStartTimeStamp());
    log.setBaseTime(nanos.getStartTimeStamp());
    log.outputLegend();
    log.outputIntervalHistogram(nanos);
    lines.flush();
    return bytes.toByteArray();
  }

  private double micros(double percentile) {
    return (double) nanos.getValueAtPercentile(percentile) / NANOS_PER_MICRO;
  }
}
