package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A driver that answers many queries, since starting a cluster costs more than any of them. A query
 * is a file of lines: an action, a path, and options. Its answer is written beside it.
 */
public final class Queries {
  private Queries() {}

  /** Takes the files of the queries. */
  public static void main(String[] args) throws IOException, InterruptedException {
    try (SparkSession spark =
        SparkSession.builder().config("spark.sql.datetime.java8API.enabled", true).getOrCreate()) {
      // Some at a time, or the executors would mostly wait for the driver.
      ExecutorService threads = Executors.newFixedThreadPool(3);
      Stream.of(args).forEach(query -> threads.execute(() -> answer(spark, Path.of(query))));
      threads.shutdown();
      threads.awaitTermination(1, TimeUnit.HOURS);
    }
  }

  private static void answer(SparkSession spark, Path query) {
    try {
      List<String> lines = Files.readAllLines(query);
      List<String> answer;
      try {
        answer = run(spark, lines.get(0), lines.get(1), lines.subList(2, lines.size()), query);
      } catch (Exception e) {
        answer =
            List.of("failed: " + String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
      }
      Files.write(Path.of(query + ".answer"), answer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<String> run(
      SparkSession spark, String action, String path, List<String> options, Path query) {
    if (action.equals("job")) {
      String output = query + ".parquet";
      ByteArrayOutputStream errors = new ByteArrayOutputStream();
      int status =
          ParquetJob.run(
              spark,
              new PrintStream(errors, true, UTF_8),
              Stream.concat(Stream.of(path, output), options.stream()).toArray(String[]::new));
      return status == 0
          ? linesOf(spark.read().parquet(output))
          : ("status " + status + ": " + errors.toString(UTF_8)).lines().toList();
    }
    DataFrameReader reader = spark.read().format("sigsift");
    options.stream().map(line -> line.split("=", 2)).forEach(one -> reader.option(one[0], one[1]));
    Dataset<Row> all = reader.load(path);
    return switch (action) {
      case "rows" -> linesOf(all);
      case "first" -> List.of(all.first().mkString("\t"));
      case "pruned" -> {
        Dataset<Row> some = all.select("verdict", "frame");
        yield List.of(
            some.queryExecution().sparkPlan().collectLeaves().head().schema().simpleString(),
            linesOf(some).toString(),
            String.valueOf(all.count()));
      }
      default -> throw new IllegalArgumentException(action);
    };
  }

  private static List<String> linesOf(Dataset<Row> rows) {
    return rows.collectAsList().stream().map(row -> row.mkString("\t")).sorted().toList();
  }
}
