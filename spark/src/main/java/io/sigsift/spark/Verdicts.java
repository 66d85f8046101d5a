package io.sigsift.spark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.sigsift.Session;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocatedFileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.TableScan;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The records of many files. A first job collects their certificates, which are broadcast. A second
 * verifies each file, and its valid signed Interests are shuffled by key and receiver for the
 * replay rules.
 */
final class Verdicts extends BaseRelation implements TableScan {
  private final SQLContext context;
  private final List<String> files;
  private final Plan plan;
  private @Nullable JavaRDD<Judged> records;

  Verdicts(SQLContext context, SourceOptions options) throws IOException {
    SerializableConfiguration hadoop =
        new SerializableConfiguration(context.sparkSession().sessionState().newHadoopConf());
    this.context = context;
    this.plan = new Plan(options.verifier.build(), hadoop, options.strict);
    this.files = list(new Path(options.path), hadoop);
  }

  @Override
  public SQLContext sqlContext() {
    return context;
  }

  @Override
  public StructType schema() {
    return Judged.SCHEMA;
  }

  @Override
  public synchronized RDD<Row> buildScan() {
    if (records == null) {
      records = verify(JavaSparkContext.fromSparkContext(context.sparkContext()), files, plan);
    }
    boolean instants =
        Boolean.parseBoolean(context.getConf("spark.sql.datetime.java8API.enabled", "false"));
    return records.map(record -> record.toRow(instants)).rdd();
  }

  private static JavaRDD<Judged> verify(JavaSparkContext spark, List<String> files, Plan start) {
    JavaRDD<Tuple2<Integer, String>> numbered =
        spark.parallelize(
            IntStream.range(0, files.size()).mapToObj(i -> new Tuple2<>(i, files.get(i))).toList(),
            files.size());
    Broadcast<Plan> bare = spark.broadcast(start);
    List<Found> certificates =
        numbered
            .flatMapToPair(file -> Found.in(bare.value(), file._2(), file._1()))
            .reduceByKey(
                (a, b) -> Found.INPUT_ORDER.compare(a, b) <= 0 ? a : b, spark.defaultParallelism())
            .values()
            .collect();
    Broadcast<Plan> plan =
        spark.broadcast(
            start.with(
                certificates.stream().sorted(Found.INPUT_ORDER).map(Found::packet).toList()));

    // Both branches below read these, and must not verify them twice.
    JavaRDD<Judged> judged =
        numbered
            .flatMap(file -> new FileRecords(plan.value(), file._2(), file._1()))
            .persist(StorageLevel.DISK_ONLY());
    JavaRDD<Judged> interests =
        judged
            .filter(record -> record.fresh() != null)
            .mapToPair(record -> new Tuple2<>(requireNonNull(record.fresh()).place(), record))
            .repartitionAndSortWithinPartitions(new ByScope(spark.defaultParallelism()))
            .mapPartitions(sorted -> new Replays(bare.value(), sorted));
    JavaRDD<Judged> settled = judged.filter(record -> record.fresh() == null).union(interests);
    return settled.filter(Judged::isRecord).union(warn(settled, bare));
  }

  /** A last task without rows, which logs what holds for all tasks together. */
  private static JavaRDD<Judged> warn(JavaRDD<Judged> judged, Broadcast<Plan> plan) {
    return judged
        .filter(element -> element.notes() != null)
        .mapToPair(element -> new Tuple2<>(0, requireNonNull(element.notes())))
        .reduceByKey(Judged.Notes::with, 1)
        .flatMap(
            all -> {
              plan.value().report("keys", List.copyOf(all._2().ofKeys()), List.of());
              plan.value().report("site rules", List.copyOf(all._2().unmatched()), List.of());
              return Collections.emptyIterator();
            });
  }

  /**
   * Every file that a path or glob names, sorted by path as {@code sigsift verify} sorts a folder.
   */
  private static List<String> list(Path pattern, SerializableConfiguration hadoop)
      throws IOException {
    FileSystem system = pattern.getFileSystem(hadoop.value());
    SortedSet<String> files = new TreeSet<>();
    for (FileStatus match :
        Objects.requireNonNullElse(system.globStatus(pattern), new FileStatus[0])) {
      for (RemoteIterator<LocatedFileStatus> inside = system.listFiles(match.getPath(), true);
          inside.hasNext(); ) {
        files.add(inside.next().getPath().toString());
      }
    }
    if (files.isEmpty()) {
      throw new FileNotFoundException(pattern + ": no file is there");
    }
    return List.copyOf(files);
  }

  private static final class ByScope extends Partitioner {
    private final int partitions;

    ByScope(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object place) {
      return Math.floorMod(((Judged.Place) place).scope().hashCode(), partitions);
    }
  }

  /** Applies the replay rules to Interests that are sorted by their places. */
  private static final class Replays implements Iterator<Judged> {
    private final Plan plan;
    private final Iterator<Tuple2<Judged.Place, Judged>> sorted;

    /** Its own, so that a task which runs again does not meet the state of its first try. */
    private @Nullable Session session;

    private boolean told;

    Replays(Plan plan, Iterator<Tuple2<Judged.Place, Judged>> sorted) {
      this.plan = plan;
      this.sorted = sorted;
    }

    @Override
    public boolean hasNext() {
      return sorted.hasNext() || (session != null && !told);
    }

    @Override
    public Judged next() {
      session = session != null ? session : plan.verifier.open();
      if (sorted.hasNext()) {
        return sorted.next()._2().after(session);
      }
      told = true;
      plan.report("replay rules", List.of(), session.unchecked());
      return Judged.notesOf(session);
    }
  }

  /** A packet with a certificate, and its place among all those of the files. */
  private record Found(int file, int position, byte[] packet) implements Serializable {
    static final Comparator<Found> INPUT_ORDER =
        Comparator.comparingInt(Found::file).thenComparingInt(Found::position);

    /** Each under its own bytes, so that copies meet. */
    static Iterator<Tuple2<String, Found>> in(Plan plan, String file, int index)
        throws IOException {
      List<byte[]> packets = plan.verifier.certificatesIn(plan.input(file));
      return IntStream.range(0, packets.size())
          .mapToObj(
              i ->
                  new Tuple2<>(
                      new String(packets.get(i), ISO_8859_1), new Found(index, i, packets.get(i))))
          .iterator();
    }
  }
}
