package io.sigsift.cli.report;

import io.sigsift.Verdict;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Verdicts by time, in slices that widen as the run grows, so that there are never many. */
final class Timeline {
  private static final int MAX_SLICES = 120;
  private static final int VERDICTS = Verdict.values().length;

  private TreeMap<Long, long[]> slices = new TreeMap<>();
  private int shift;

  void add(long when, Verdict verdict) {
    slices.computeIfAbsent(when >> shift, slice -> new long[VERDICTS])[verdict.ordinal()]++;
    while ((double) slices.lastKey() - (double) slices.firstKey() >= MAX_SLICES) {
      TreeMap<Long, long[]> wider = new TreeMap<>();
      slices.forEach(
          (slice, counts) ->
              wider.merge(
                  slice >> 1,
                  counts,
                  (a, b) -> IntStream.range(0, VERDICTS).mapToLong(i -> a[i] + b[i]).toArray()));
      slices = wider;
      shift++;
    }
  }

  /** For each slice that has records, their counts by verdict. */
  NavigableMap<Long, long[]> slices() {
    return slices;
  }

  long startOf(long slice) {
    return slice << shift;
  }
}
