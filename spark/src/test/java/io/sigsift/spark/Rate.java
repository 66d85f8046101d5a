package io.sigsift.spark;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The benchmark behind {@code spark/bench}: one core of Spark against {@code sigsift verify
 * --threads 1}. Each round times both back to back. Neither side's start-up counts: Spark runs
 * untimed queries first, and the command's time for one packet is taken off.
 */
public final class Rate {
  private static final int ROUNDS = Integer.parseInt(System.getenv().getOrDefault("ROUNDS", "3"));
  private static final int WARM_UP_QUERIES = 12;
  private static final List<Workload> WORKLOADS =
      List.of(
          new Workload("p256", "ndn:p256", "conscrypt", 80_000),
          new Workload("simd", "ndn:p256", "simd", 200_000),
          new Workload("digest", "ndn:digest", "conscrypt", 400_000));

  private record Workload(String name, String mix, String engine, int packets) {}

  private final SparkSession spark;
  private final Path folder;

  private Rate(SparkSession spark, Path folder) {
    this.spark = spark;
    this.folder = folder;
  }

  /** Submits the driver; takes the names of workloads, or none for all. */
  public static final class Launch {
    private Launch() {}

    public static void main(String[] args) throws IOException, InterruptedException {
      new SparkHome(System.getProperty("spark.cluster"))
          .submit(Rate.class, "local[1]", List.of("spark.log.level=WARN"), List.of(args));
    }
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> names = WORKLOADS.stream().map(Workload::name).toList();
    if (!names.containsAll(List.of(args))) {
      throw new IllegalArgumentException("the workloads are " + names);
    }
    Path folder = Files.createTempDirectory("sigsift-rate");
    try (SparkSession spark = SparkSession.builder().getOrCreate()) {
      System.out.printf(
          "Spark %s, %d rounds, processors: %d%n%n",
          spark.version(), ROUNDS, Runtime.getRuntime().availableProcessors());
      System.out.println(
          "| Workload | Engine | Output | Ratio | Range | Spark, packets/s | Command, packets/s |");
      System.out.println("| --- | --- | --- | ---: | --- | ---: | ---: |");
      new Rate(spark, folder.resolve("warm")).warmUp();
      for (Workload workload : WORKLOADS) {
        if (args.length == 0 || List.of(args).contains(workload.name)) {
          new Rate(spark, folder.resolve(workload.name)).measure(workload);
          FileUtils.cleanDirectory(folder.toFile());
        }
      }
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** Spark's own code takes several queries, and many rows, to be compiled. */
  private void warmUp() throws IOException, InterruptedException {
    Files.createDirectories(folder);
    Workload cheap = new Workload("warm", "ndn:digest", "conscrypt", 100_000);
    Path input = generate("input", cheap, cheap.packets);
    for (int i = 0; i < WARM_UP_QUERIES; i++) {
      timeSpark(cheap, input, i % 2 == 0);
    }
  }

  private void measure(Workload workload) throws IOException, InterruptedException {
    Files.createDirectories(folder);
    Path input = generate("input", workload, workload.packets);
    Path single = generate("single", workload, 1);
    timeSpark(workload, input, true);
    for (boolean records : new boolean[] {false, true}) {
      timeCommand(workload, single, records);
      double[] ours = new double[ROUNDS];
      double[] command = new double[ROUNDS];
      double[] ratios = new double[ROUNDS];
      for (int i = 0; i < ROUNDS; i++) {
        command[i] = timeCommand(workload, input, records) - timeCommand(workload, single, records);
        ours[i] = timeSpark(workload, input, records);
        ratios[i] = command[i] / ours[i];
      }
      Stream.of(ours, command, ratios).forEach(Arrays::sort);
      System.out.printf(
          "| %s, %,d packets | %s | %s | %.2f | %.2f-%.2f | %,.0f | %,.0f |%n",
          workload.mix,
          workload.packets,
          workload.engine,
          records ? "Parquet against JSON lines" : "counts",
          ratios[ROUNDS / 2],
          ratios[0],
          ratios[ROUNDS - 1],
          workload.packets / ours[ROUNDS / 2],
          workload.packets / command[ROUNDS / 2]);
    }
  }

  private Path generate(String name, Workload workload, int packets)
      throws IOException, InterruptedException {
    Path own = folder.resolve(name);
    sigsift(List.of("generate", "--mix", workload.mix, "--packets", "" + packets, own.toString()));
    return own.resolve("workload.pcap");
  }

  /** From a new DataFrame, so that the pass for certificates counts and no cache is warm. */
  private double timeSpark(Workload workload, Path input, boolean records) {
    long start = System.nanoTime();
    Dataset<Row> all =
        spark.read().format("sigsift").options(optionsOf(workload, input)).load(input.toString());
    String parquet = folder.resolve("parquet").toString();
    if (records) {
      all.write().mode("overwrite").parquet(parquet);
    }
    List<Row> counts = records ? null : all.groupBy("verdict").count().collectAsList();
    double seconds = (System.nanoTime() - start) / 1e9;
    counts =
        records ? spark.read().parquet(parquet).groupBy("verdict").count().collectAsList() : counts;
    if (counts.size() != 1
        || !List.of("valid", "digest").contains(counts.get(0).getString(0))
        || counts.get(0).getLong(1) < workload.packets) {
      throw new IllegalStateException("wrong verdicts: " + counts);
    }
    return seconds;
  }

  private double timeCommand(Workload workload, Path input, boolean records)
      throws IOException, InterruptedException {
    List<String> call = new ArrayList<>(List.of("verify", "--threads", "1", "--allow-unsigned"));
    optionsOf(workload, input).forEach((name, value) -> call.addAll(List.of("--" + name, value)));
    call.addAll(List.of("--format", records ? "jsonl" : "text", input.toString()));
    Files.deleteIfExists(folder.resolve("output"));
    long start = System.nanoTime();
    sigsift(call);
    return (System.nanoTime() - start) / 1e9;
  }

  private static Map<String, String> optionsOf(Workload workload, Path input) {
    Path anchors = input.resolveSibling("anchors.pem");
    return Files.exists(anchors)
        ? Map.of("engine", workload.engine, "trust", anchors.toString())
        : Map.of("engine", workload.engine);
  }

  private void sigsift(List<String> arguments) throws IOException, InterruptedException {
    File output = folder.resolve("output").toFile();
    List<String> call = Stream.concat(Stream.of("../sigsift"), arguments.stream()).toList();
    if (new ProcessBuilder(call).redirectErrorStream(true).redirectOutput(output).start().waitFor()
        != 0) {
      throw new IOException("failed: " + String.join(" ", call));
    }
  }
}
