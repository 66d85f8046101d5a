package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.ReplayScope;
import io.sigsift.Verdict;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Carrier;
import io.sigsift.packet.Freshness;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.trust.ReplayTable;
import java.io.Serializable;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * One record, before the replay rules.
 *
 * @param cells its values, in the order of {@link #SCHEMA}
 * @param fresh what the replay rules need of it; null if none applies
 */
record Judged(@Nullable Object[] cells, @Nullable Fresh fresh) implements Serializable {
  private static final int TRANSMISSION_BITS = 40;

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
          .add("depth", DataTypes.IntegerType);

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

  /** The replay fields of a valid signed Interest, and its clock. */
  record Fresh(
      Place place,
      long transmission,
      long clockMillis,
      boolean command,
      @Nullable Long timeMillis,
      @Nullable Long sequenceNumber,
      byte @Nullable [] nonce)
      implements Serializable {}

  static Judged of(Packet packet, ReplayScope scope, int file, long position) {
    Carrier carrier = packet.carrier;
    @Nullable Object[] cells = {
      packet.input,
      packet.frame,
      packet.timeNanos == Origin.NO_TIME ? null : Instant.EPOCH.plusNanos(packet.timeNanos),
      packet.source.text(),
      packet.destination.text(),
      packet.kind.code(),
      packet.name(),
      packet.verdict.code(),
      packet.reason == null ? null : packet.reason.code(),
      packet.algorithm,
      packet.key(),
      packet.dsseVersion == null ? null : packet.dsseVersion.code(),
      carrier == null ? null : carrier.name(),
      carrier == null ? null : carrier.place().code(),
      carrier == null ? null : carrier.depth()
    };
    Freshness fields = packet.freshness;
    if (fields.signer == null || scope == ReplayScope.OFF) {
      return new Judged(cells, null);
    }
    Place place =
        new Place(
            fields.signer + (scope == ReplayScope.GLOBAL ? "" : " " + packet.destination),
            file,
            position);
    return new Judged(
        cells,
        new Fresh(
            place,
            // Each file's reader counts from 1.
            packet.transmission == 0 ? 0 : (long) file << TRANSMISSION_BITS ^ packet.transmission,
            packet.clockMillis,
            fields.command,
            fields.hasTime ? fields.timeMillis : null,
            fields.hasSequenceNumber ? fields.sequenceNumber : null,
            fields.nonce == null ? null : fields.nonce.array()));
  }

  /** Puts the record through a table that holds the state of its key and receiver alone. */
  Judged after(ReplayTable table) {
    Fresh from = requireNonNull(fresh);
    Packet packet = new Packet();
    packet.decide(Verdict.VALID, null);
    packet.transmission = from.transmission();
    packet.clockMillis = from.clockMillis();
    packet.freshness.signer = Bytes.wrap(new byte[0]);
    packet.freshness.command = from.command();
    packet.freshness.hasTime = from.timeMillis() != null;
    packet.freshness.timeMillis = Objects.requireNonNullElse(from.timeMillis(), 0L);
    packet.freshness.hasSequenceNumber = from.sequenceNumber() != null;
    packet.freshness.sequenceNumber = Objects.requireNonNullElse(from.sequenceNumber(), 0L);
    packet.freshness.nonce = from.nonce() == null ? null : Bytes.wrap(from.nonce());
    table.apply(packet);
    @Nullable Object[] decided = cells.clone();
    if (packet.reason != null) {
      decided[SCHEMA.fieldIndex("verdict")] = packet.verdict.code();
      decided[SCHEMA.fieldIndex("reason")] = packet.reason.code();
    }
    return new Judged(decided, null);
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
