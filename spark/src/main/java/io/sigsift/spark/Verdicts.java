package io.sigsift.spark;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.PrunedScan;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The table of the records of many files, and of what went unchecked in them. */
final class Verdicts extends BaseRelation implements PrunedScan {
  private final SQLContext context;
  private final List<List<String>> arguments;
  private final Plan plan;
  private final boolean strict;
  private final DriverLog log = new DriverLog();

  /** A further query for the same columns finds the rows on the executors' disks. */
  private final Map<List<Column>, RDD<?>> scans = new HashMap<>();

  private @Nullable Groundwork groundwork;

  Verdicts(SQLContext context, SourceOptions options) throws IOException {
    Storage storage = new Storage(context.sparkSession().sessionState().newHadoopConf());
    this.context = context;
    this.plan = new Plan(options.verifier.build(), storage);
    this.strict = options.strict;
    this.arguments = storage.list(options.path);
    context.sparkContext().register(log);
  }

  @Override
  public SQLContext sqlContext() {
    return context;
  }

  @Override
  public StructType schema() {
    return Column.schema();
  }

  /** The rows are in Spark's own layout already, whatever the type of {@link #buildScan} says. */
  @Override
  public boolean needConversion() {
    return false;
  }

  @Override
  @SuppressWarnings("unchecked")
  public synchronized RDD<Row> buildScan(String[] names) {
    JavaSparkContext spark = JavaSparkContext.fromSparkContext(context.sparkContext());
    Groundwork ground = groundwork != null ? groundwork : Groundwork.of(spark, arguments, plan);
    groundwork = ground;
    return (RDD<Row>)
        scans.computeIfAbsent(
            Stream.of(names).map(Column::named).toList(),
            columns -> Scan.of(spark, ground, columns, strict, log).rdd());
  }
}
