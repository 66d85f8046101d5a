package io.sigsift.spark;

import static org.apache.spark.sql.types.DataTypes.BooleanType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.TimestampType;

import io.sigsift.DsseVersion;
import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Result;
import java.util.Locale;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The columns of the DataFrame, in their order. A new one goes at the end. */
enum Column {
  INPUT,
  FRAME,
  TIME,
  SOURCE,
  DESTINATION,
  KIND,
  NAME,
  VERDICT,
  REASON,
  ALGORITHM,
  KEY,
  PAE,
  CARRIER,
  CARRIED_IN,
  DEPTH,
  ACCEPTED,
  IDENTITY,
  ISSUER,
  SIGNED_AT,
  UNCHECKED;

  static StructType schema() {
    StructType schema = new StructType();
    for (Column column : values()) {
      schema =
          schema.add(column.name().toLowerCase(Locale.ROOT), column.type(), column.isNullable());
    }
    return schema;
  }

  static Column named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Its value in the row of a record. */
  @Nullable Object of(Result record) {
    return switch (this) {
      case INPUT -> record.input();
      case FRAME -> record.frame();
      case TIME -> record.time().orElse(null);
      case SOURCE -> record.source().orElse(null);
      case DESTINATION -> record.destination().orElse(null);
      case KIND -> record.kind().code();
      case NAME -> record.name().orElse(null);
      case VERDICT -> record.verdict().code();
      case REASON -> record.reason().map(Reason::code).orElse(null);
      case ALGORITHM -> record.algorithm().orElse(null);
      case KEY -> record.key().orElse(null);
      case PAE -> record.dsseVersion().map(DsseVersion::code).orElse(null);
      case CARRIER -> record.carrier().orElse(null);
      case CARRIED_IN -> record.carriedIn().orElse(null);
      case DEPTH -> record.depth() == 0 ? null : record.depth();
      case ACCEPTED -> record.accepted() ? Boolean.TRUE : null;
      case IDENTITY -> record.identity().orElse(null);
      case ISSUER -> record.issuer().orElse(null);
      case SIGNED_AT -> record.signedAt().orElse(null);
      case UNCHECKED -> record.unchecked().isEmpty() ? null : String.join("; ", record.unchecked());
    };
  }

  /** Its value in a row that stands for something unchecked. */
  @Nullable Object of(Findings.Unchecked unchecked) {
    return switch (this) {
      case INPUT -> unchecked.input();
      case FRAME -> 0L;
      case KIND -> Kind.UNKNOWN.code();
      case VERDICT -> "unchecked";
      case UNCHECKED -> unchecked.cause();
      default -> null;
    };
  }

  private DataType type() {
    return switch (this) {
      case FRAME -> LongType;
      case TIME, SIGNED_AT -> TimestampType;
      case DEPTH -> IntegerType;
      case ACCEPTED -> BooleanType;
      default -> StringType;
    };
  }

  private boolean isNullable() {
    return this != INPUT && this != FRAME && this != KIND && this != VERDICT;
  }
}
