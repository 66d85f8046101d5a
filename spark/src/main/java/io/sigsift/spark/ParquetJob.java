package io.sigsift.spark;

import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;

/**
 * For {@code spark-submit}: verifies files, writes their records as Parquet, and prints a count by
 * verdict.
 */
public final class ParquetJob {
  private ParquetJob() {}

  /** Takes {@code INPUT OUTPUT [OPTION=VALUE]...}; the output must not exist. */
  public static void main(String[] args) {
    if (args.length < 2 || Stream.of(args).skip(2).anyMatch(option -> !option.contains("="))) {
      System.err.println("usage: spark-submit JAR INPUT OUTPUT [OPTION=VALUE]...");
      System.exit(2);
    }
    SparkSession spark = SparkSession.builder().appName("sigsift").getOrCreate();
    int status;
    try {
      status = run(spark, System.err, args);
    } finally {
      spark.stop();
    }
    if (status != 0) {
      System.exit(status);
    }
  }

  /** A mistake in the call gets one line and status 2, as from {@code sigsift verify}. */
  static int run(SparkSession spark, PrintStream errors, String... args) {
    try {
      DataFrameReader reader = spark.read().format("sigsift");
      reader.options(optionsIn(args));
      reader.load(args[0]).write().parquet(args[1]);
      spark.read().parquet(literally(args[1])).groupBy("verdict").count().orderBy("verdict").show();
      return 0;
    } catch (IllegalArgumentException | UncheckedIOException e) {
      errors.println("sigsift: " + e.getMessage());
      return 2;
    }
  }

  /** As on the command line, a repeated option adds to a list and overrides a single value. */
  private static Map<String, String> optionsIn(String... args) {
    Map<String, String> options = new HashMap<>();
    for (int i = 2; i < args.length; i++) {
      String[] option = args[i].split("=", 2);
      boolean adds = SourceOptions.isRepeatable(option[0].replaceFirst("\\..*", ""));
      boolean labelled = adds && option[0].contains(".");
      options.merge(
          labelled ? option[0] + "." + i : option[0], option[1], (a, b) -> adds ? a + "," + b : b);
    }
    return options;
  }

  /** Spark writes to a path as it stands, but reads it as a glob. */
  private static String literally(String path) {
    return path.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }
}
