package io.sigsift.spark;

import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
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
      Stream.of(args)
          .skip(2)
          .map(option -> option.split("=", 2))
          .collect(
              Collectors.toMap(option -> option[0], option -> option[1], (a, b) -> a + "," + b))
          .forEach(reader::option);
      reader.load(args[0]).write().parquet(args[1]);
      spark.read().parquet(args[1]).groupBy("verdict").count().orderBy("verdict").show();
      return 0;
    } catch (IllegalArgumentException | UncheckedIOException e) {
      errors.println("sigsift: " + e.getMessage());
      return 2;
    }
  }
}
