package io.sigsift.cli.summary;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts of strings, of which only a bounded number are told apart. */
public final class Counter {
  private static final int LONGEST_KEY = 1024;

  private final Map<String, long[]> counts = new HashMap<>();
  private final int bound;
  private long others;

  public Counter(int bound) {
    this.bound = bound;
  }

  public void add(String key) {
    long[] count = counts.get(key);
    if (count != null) {
      count[0]++;
    } else if (counts.size() < bound && key.length() <= LONGEST_KEY) {
      counts.put(key, new long[] {1});
    } else {
      others++;
    }
  }

  public int distinct() {
    return counts.size();
  }

  /** How many additions were not told apart. */
  public long others() {
    return others;
  }

  public List<Map.Entry<String, Long>> top(int limit) {
    return counts.entrySet().stream()
        .map(entry -> Map.entry(entry.getKey(), entry.getValue()[0]))
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(limit)
        .toList();
  }
}
