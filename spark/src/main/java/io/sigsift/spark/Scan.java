package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.Share;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.Partitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * The rows for some columns, in three stages: a task verifies each share, a task for each lane
 * applies the replay rules, and a last one joins the findings of all. The first two keep their
 * parcels on disk, since both a shuffle and the result read them.
 */
final class Scan implements Serializable {
  /** A parcel's place in the shuffle. */
  private static final class Turn implements Serializable, Comparable<Turn> {
    private static final Comparator<Turn> ORDER =
        Comparator.<Turn>comparingInt(turn -> turn.share).thenComparingLong(turn -> turn.number);

    final int lane;
    final int share;
    final long number;

    Turn(int lane, int share, long number) {
      this.lane = lane;
      this.share = share;
      this.number = number;
    }

    @Override
    public int compareTo(Turn other) {
      return ORDER.compare(this, other);
    }
  }

  private static final class ByLane extends Partitioner {
    private final int lanes;

    ByLane(int lanes) {
      this.lanes = lanes;
    }

    @Override
    public int numPartitions() {
      return lanes;
    }

    @Override
    public int getPartition(Object turn) {
      return ((Turn) turn).lane;
    }
  }

  private final List<Column> columns;
  private final int lanes;
  private final boolean strict;
  private final DriverLog log;
  private final Broadcast<Packed<Plan>> bare;
  private final Broadcast<Packed<Plan>> plan;

  private Scan(List<Column> columns, int lanes, boolean strict, DriverLog log, Groundwork ground) {
    this.columns = columns;
    this.lanes = lanes;
    this.strict = strict;
    this.log = log;
    this.bare = ground.bare();
    this.plan = ground.plan();
  }

  static JavaRDD<InternalRow> of(
      JavaSparkContext spark,
      Groundwork ground,
      List<Column> columns,
      boolean strict,
      DriverLog log) {
    Scan scan = new Scan(columns, spark.defaultParallelism(), strict, log, ground);
    List<Packed<Share>> shares = ground.shares().stream().map(Packed::new).toList();
    JavaRDD<Parcel> verified =
        spark
            .parallelize(shares, shares.size())
            .flatMap(scan::verify)
            .persist(StorageLevel.DISK_ONLY());
    JavaRDD<Parcel> settled =
        verified
            .filter(parcel -> parcel.rows == null)
            .mapPartitionsToPair(Scan::inTurn)
            .repartitionAndSortWithinPartitions(new ByLane(scan.lanes))
            .values()
            .mapPartitions(sorted -> new Replays(scan.bare.value().get().verifier, columns, sorted))
            .map(scan::refuseUnchecked)
            .persist(StorageLevel.DISK_ONLY());
    JavaRDD<Parcel> concluded =
        settled
            .filter(parcel -> parcel.findings != null)
            .repartition(1)
            .mapPartitions(scan::conclude);
    // The conclusion comes first, so that an action which takes only a few rows still draws it.
    return concluded
        .union(verified)
        .union(settled)
        .filter(parcel -> parcel.rows != null)
        .flatMap(parcel -> Rows.in(requireNonNull(parcel.rows), columns.size()));
  }

  private Iterator<Parcel> verify(Packed<Share> share) {
    Plan own = plan.value().get();
    return new Handover(out -> new ShareRun(columns, lanes, out).verify(own, share.get()));
  }

  private static Iterator<Tuple2<Turn, Parcel>> inTurn(Iterator<Parcel> parcels) {
    int share = TaskContext.getPartitionId();
    return new Iterator<>() {
      private long number;

      @Override
      public boolean hasNext() {
        return parcels.hasNext();
      }

      @Override
      public Tuple2<Turn, Parcel> next() {
        Parcel parcel = parcels.next();
        return new Tuple2<>(new Turn(parcel.lane, share, number++), parcel);
      }
    };
  }

  /** This stage comes before any row is given out, and Spark's retries of it verify nothing. */
  private Parcel refuseUnchecked(Parcel parcel) {
    if (strict && parcel.findings != null && !parcel.findings().unchecked().isEmpty()) {
      throw refusal(parcel.findings());
    }
    return parcel;
  }

  private Iterator<Parcel> conclude(Iterator<Parcel> parcels) {
    Findings all = parcels.next().findings();
    parcels.forEachRemaining(parcel -> all.add(parcel.findings()));
    if (strict && !all.faults().isEmpty()) {
      throw refusal(all);
    }
    all.lines().forEach(log::add);
    Rows rows = new Rows(columns);
    all.unchecked().forEach(rows::add);
    return List.of(rows.take()).iterator();
  }

  private static IllegalStateException refusal(Findings findings) {
    return new IllegalStateException(String.join("; ", findings.faults()) + " (strict=true)");
  }
}
