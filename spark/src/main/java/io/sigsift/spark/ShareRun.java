package io.sigsift.spark;

import io.sigsift.Input;
import io.sigsift.Result;
import io.sigsift.Share;
import io.sigsift.Summary;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Verifies one share. Its records become rows, but for the valid signed Interests, which are sorted
 * into lanes for the replay rules.
 */
final class ShareRun {
  private static final int HELD_INTERESTS = 4096;

  private final Rows rows;
  private final int lanes;
  private final Consumer<Parcel> out;
  private final Map<Integer, List<Result>> byLane = new HashMap<>();
  private int held;

  ShareRun(List<Column> columns, int lanes, Consumer<Parcel> out) {
    this.rows = new Rows(columns);
    this.lanes = lanes;
    this.out = out;
  }

  void verify(Plan plan, Share share) throws IOException {
    List<Input> inputs =
        share.inputs(plan.storage::opener).stream().map(Input::withoutKeys).toList();
    Summary summary = plan.session().verify(inputs, this::add);
    if (!summary.errors().isEmpty()) {
      throw new IOException(summary.errors().get(0));
    }
    out.accept(rows.take());
    sendInterests();
    List<String> files = share.labels();
    out.accept(
        Parcel.of(
            new Findings(
                plan.session(),
                summary.records(),
                summary.unchecked().stream()
                    .map(cause -> Findings.Unchecked.among(files, cause))
                    .toList(),
                summary.notes().stream().map(note -> files.get(0) + ": " + note).toList())));
  }

  private void add(Result result) {
    Optional<String> scope = result.replayScope();
    if (scope.isPresent()) {
      byLane
          .computeIfAbsent(Math.floorMod(scope.get().hashCode(), lanes), lane -> new ArrayList<>())
          .add(result);
      if (++held == HELD_INTERESTS) {
        sendInterests();
      }
    } else {
      rows.add(result);
      if (rows.isFull()) {
        out.accept(rows.take());
      }
    }
  }

  private void sendInterests() {
    byLane.forEach((lane, interests) -> out.accept(Parcel.ofInterests(interests, lane)));
    byLane.clear();
    held = 0;
  }
}
