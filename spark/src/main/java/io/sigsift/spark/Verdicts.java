package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.Hash;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Limits;
import io.sigsift.pipeline.GivenPacket;
import io.sigsift.pipeline.Shipment;
import io.sigsift.trust.ReplayRules;
import io.sigsift.trust.ReplayTable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Comparator;
import java.util.HexFormat;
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
    this.plan = new Plan(new Shipment(options.settings), hadoop, List.of(), options.strict);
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
    List<GivenPacket> certificates =
        numbered
            .flatMapToPair(
                file ->
                    bare.value().certificatesIn(file._2()).stream()
                        .map(
                            found ->
                                new Tuple2<>(
                                    HexFormat.of().formatHex(Hash.SHA256.of(found.bytes())), found))
                        .iterator())
            .reduceByKey(
                (a, b) -> inInputOrder().compare(a, b) <= 0 ? a : b, spark.defaultParallelism())
            .values()
            .collect();
    Broadcast<Plan> plan =
        spark.broadcast(start.with(certificates.stream().sorted(inInputOrder()).toList()));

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
            .mapPartitions(sorted -> new Replays(plan.value(), sorted));
    return judged.filter(record -> record.fresh() == null).union(interests);
  }

  private static Comparator<GivenPacket> inInputOrder() {
    return Comparator.<GivenPacket, String>comparing(found -> found.seen().input())
        .thenComparingLong(found -> found.seen().frame());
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
    private final ReplayRules rules;
    private final Iterator<Tuple2<Judged.Place, Judged>> sorted;
    private final Coverage coverage = new Coverage();
    private @Nullable ReplayTable table;
    private String scope = "";

    Replays(Plan plan, Iterator<Tuple2<Judged.Place, Judged>> sorted) throws IOException {
      this.plan = plan;
      this.rules = plan.local().configuration().replay();
      this.sorted = sorted;
    }

    @Override
    public boolean hasNext() {
      return sorted.hasNext();
    }

    @Override
    public Judged next() {
      Tuple2<Judged.Place, Judged> interest = sorted.next();
      if (table == null || !scope.equals(interest._1().scope())) {
        scope = interest._1().scope();
        table = new ReplayTable(rules, coverage, Limits.REPLAY_BYTES);
      }
      Judged decided = interest._2().after(table);
      if (!sorted.hasNext()) {
        plan.report("replay rules", coverage);
      }
      return decided;
    }
  }
}
