package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Session;
import java.io.Serializable;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * One record, before the replay rules.
 *
 * @param cells its values, in the order of {@link #SCHEMA}; none if it is no record
 * @param fresh what the replay rules need of it; null if none applies
 * @param notes if it is a task's last element, what the task has to tell
 */
record Judged(@Nullable Object[] cells, @Nullable Fresh fresh, @Nullable Notes notes)
    implements Serializable {

  static final StructType SCHEMA =
      new StructType()
          .add("input", DataTypes.StringType, false)
          .add("frame", DataTypes.LongType, false)
          .add("time", DataTypes.TimestampType)
          .add("source", DataTypes.StringType)
          .add("destination", DataTypes.StringType)
          .add("kind", DataTypes.StringType, false)
          .add("name", DataTypes.StringType)
          .add("verdict", DataTypes.StringType, false)
          .add("reason", DataTypes.StringType)
          .add("algorithm", DataTypes.StringType)
          .add("key", DataTypes.StringType)
          .add("pae", DataTypes.StringType)
          .add("carrier", DataTypes.StringType)
          .add("carried_in", DataTypes.StringType)
          .add("depth", DataTypes.IntegerType)
          .add("accepted", DataTypes.BooleanType)
          .add("identity", DataTypes.StringType)
          .add("issuer", DataTypes.StringType)
          .add("signed_at", DataTypes.TimestampType);

  /** A signed Interest's place: its key and receiver, then its order in the input. */
  record Place(String scope, int file, long position) implements Serializable, Comparable<Place> {
    private static final Comparator<Place> ORDER =
        Comparator.comparing(Place::scope)
            .thenComparingInt(Place::file)
            .thenComparingLong(Place::position);

    @Override
    public int compareTo(Place other) {
      return ORDER.compare(this, other);
    }
  }

  /** A valid signed Interest that awaits the replay rules. */
  record Fresh(Place place, Result result) implements Serializable {}

  /** Warnings about keys, and the rules that had matched nothing when a task ended. */
  record Notes(Set<String> ofKeys, Set<String> unmatched) implements Serializable {
    /** A rule has matched nothing if no task has seen it match. */
    Notes with(Notes other) {
      Set<String> keys = new TreeSet<>(ofKeys);
      keys.addAll(other.ofKeys);
      Set<String> rules = new TreeSet<>(unmatched);
      rules.retainAll(other.unmatched);
      return new Notes(keys, rules);
    }
  }

  static Judged notesOf(Session session) {
    return new Judged(
        new Object[0],
        null,
        new Notes(new TreeSet<>(session.keyWarnings()), new TreeSet<>(session.unmatchedRules())));
  }

  boolean isRecord() {
    return cells.length > 0;
  }

  static Judged of(Result result, int file, long position) {
    return new Judged(
        cellsOf(result),
        result
            .replayScope()
            .map(scope -> new Fresh(new Place(scope, file, position), result))
            .orElse(null),
        null);
  }

  /**
   * Puts the record through the replay rules of a session that has seen all before it in its scope.
   */
  Judged after(Session session) {
    return new Judged(
        cellsOf(session.applyReplayRules(requireNonNull(fresh).result())), null, null);
  }

  private static @Nullable Object[] cellsOf(Result result) {
    if (!result.isInSpan()) {
      return new Object[0];
    }
    return new @Nullable Object[] {
      result.input(),
      result.frame(),
      result.time().orElse(null),
      result.source().orElse(null),
      result.destination().orElse(null),
      result.kind().code(),
      result.name().orElse(null),
      result.verdict().code(),
      result.reason().map(Reason::code).orElse(null),
      result.algorithm().orElse(null),
      result.key().orElse(null),
      result.dsseVersion().map(DsseVersion::code).orElse(null),
      result.carrier().orElse(null),
      result.carriedIn().orElse(null),
      result.depth() == 0 ? null : result.depth(),
      result.accepted() ? Boolean.TRUE : null,
      result.identity().orElse(null),
      result.issuer().orElse(null),
      result.signedAt().orElse(null)
    };
  }

  /** Spark takes times in the one class that its session is set to. */
  Row toRow(boolean instants) {
    return RowFactory.create(
        Arrays.stream(cells)
            .map(
                cell ->
                    cell instanceof Instant time && !instants
                        ? java.sql.Timestamp.from(time)
                        : cell)
            .toArray());
  }
}
