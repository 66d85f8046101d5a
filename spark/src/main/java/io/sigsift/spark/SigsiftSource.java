package io.sigsift.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.sources.BaseRelation;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.apache.spark.sql.sources.RelationProvider;
import scala.jdk.javaapi.CollectionConverters;

/** What {@code spark.read().format("sigsift")} finds. */
public final class SigsiftSource implements DataSourceRegister, RelationProvider {
  @Override
  public String shortName() {
    return "sigsift";
  }

  @Override
  public BaseRelation createRelation(
      SQLContext context, scala.collection.immutable.Map<String, String> parameters) {
    try {
      return new Verdicts(context, new SourceOptions(CollectionConverters.asJava(parameters)));
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }
}
