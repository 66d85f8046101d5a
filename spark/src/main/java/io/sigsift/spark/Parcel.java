package io.sigsift.spark;

import static java.util.Objects.requireNonNull;

import io.sigsift.Result;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What tasks hand on: a block of rows, some signed Interests, or a task's findings. Spark's cost
 * for each element is thus spread over many records.
 */
final class Parcel implements Serializable {
  final byte @Nullable [] rows;
  final @Nullable Packed<Result[]> interests;
  final @Nullable Packed<Findings> findings;

  /** Which task of the replay rules gets it, unless it holds rows. */
  final int lane;

  private Parcel(
      byte @Nullable [] rows,
      @Nullable Packed<Result[]> interests,
      @Nullable Packed<Findings> findings,
      int lane) {
    this.rows = rows;
    this.interests = interests;
    this.findings = findings;
    this.lane = lane;
  }

  static Parcel ofRows(byte[] rows) {
    return new Parcel(rows, null, null, 0);
  }

  static Parcel ofInterests(List<Result> interests, int lane) {
    return new Parcel(null, new Packed<>(interests.toArray(Result[]::new)), null, lane);
  }

  static Parcel of(Findings findings) {
    return new Parcel(null, null, new Packed<>(findings), 0);
  }

  Findings findings() {
    return requireNonNull(findings).get();
  }
}
