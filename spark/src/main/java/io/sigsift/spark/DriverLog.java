package io.sigsift.spark;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.SparkEnv;
import org.apache.spark.util.AccumulatorV2;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a task's warnings to the driver's log, which is the one that a user sees. Each is logged
 * there once, however many scans find it.
 */
final class DriverLog extends AccumulatorV2<String, List<String>> {
  private static final Logger LOG = LoggerFactory.getLogger("io.sigsift");

  private final Set<String> lines = new LinkedHashSet<>();

  static void warn(String line) {
    LOG.warn("{}", line);
  }

  @Override
  public synchronized void add(String line) {
    if (lines.add(line) && !SparkEnv.get().executorId().equals("driver")) {
      warn(line);
    }
  }

  /** Spark calls this on the driver, when a task has ended. */
  @Override
  public synchronized void merge(AccumulatorV2<String, List<String>> task) {
    for (String line : task.value()) {
      if (lines.add(line)) {
        warn(line);
      }
    }
  }

  @Override
  public synchronized List<String> value() {
    return List.copyOf(lines);
  }

  @Override
  public synchronized boolean isZero() {
    return lines.isEmpty();
  }

  @Override
  public synchronized void reset() {
    lines.clear();
  }

  @Override
  public synchronized DriverLog copy() {
    DriverLog copy = new DriverLog();
    copy.lines.addAll(lines);
    return copy;
  }
}
