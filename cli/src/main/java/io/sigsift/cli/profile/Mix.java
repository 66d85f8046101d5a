package io.sigsift.cli.profile;

import io.sigsift.Kind;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Verdict;
import io.sigsift.cli.summary.Counter;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Counts what the packets are: their formats, algorithms, sizes and keys. */
final class Mix implements ResultSink {
  private static final int MOST_KEYS = 500_000;
  private static final int KEYS_LISTED = 1000;
  private static final int KEYS_SHOWN = 10;
  private static final int SMALLEST_SIZE_BITS = 6;

  /** Those that need no public key, as records name them. */
  private static final Set<String> KEYLESS = Set.of("sha256", "crc32c", "hmac-sha256");

  private static final String MANIFEST = "manifest-sha256";

  private final Counter formats = new Counter(64);
  private final Counter algorithms = new Counter(64);
  private final Counter keys = new Counter(MOST_KEYS);
  private final long[] bySize = new long[Integer.SIZE];
  private long records;
  private long bytes;
  private long keyed;

  /** The records that rest on a public-key signature, their own or a manifest's. */
  long signed;

  long underManifests;

  @Override
  public void accept(Result result) {
    records++;
    bytes += result.size();
    bySize[
        Integer.SIZE
            - Integer.numberOfLeadingZeros(Math.max(result.size(), 1 << SMALLEST_SIZE_BITS) - 1)]++;
    formats.add(result.kind().code());
    String algorithm = result.algorithm().orElse(null);
    String key = result.key().orElse(null);
    // Where the key tells the algorithm, a packet without a known key has none.
    algorithms.add(
        algorithm != null
            ? algorithm
            : key != null || result.verdict() != Verdict.UNSIGNED ? "unknown" : "none");
    if (algorithm != null ? !KEYLESS.contains(algorithm) : key != null || fitsNoKey(result)) {
      signed++;
    }
    if (MANIFEST.equals(algorithm)) {
      underManifests++;
    }
    if (key != null) {
      keyed++;
      keys.add(key);
    }
  }

  /** It is signed, but does not say how or by whom, and no key that was given could tell. */
  private static boolean fitsNoKey(Result result) {
    return result.verdict() == Verdict.NO_KEY
        || (result.kind() == Kind.DSSE && result.verdict() == Verdict.INVALID);
  }

  long bytes() {
    return bytes;
  }

  List<Table> tables() {
    List<Map.Entry<String, Long>> ranked = keys.top(Integer.MAX_VALUE);
    Table popular =
        shares(
            "keys", "Keys", "key", ranked.subList(0, Math.min(ranked.size(), KEYS_LISTED)), keyed);
    popular.shown = KEYS_SHOWN;
    return List.of(
        shares("formats", "Formats", "kind", formats.top(Integer.MAX_VALUE), records),
        shares("algorithms", "Algorithms", "algorithm", algorithms.top(Integer.MAX_VALUE), records),
        sizes(),
        popular,
        popularity(ranked));
  }

  private static Table shares(
      String key, String title, String what, List<Map.Entry<String, Long>> counts, long whole) {
    Table table =
        new Table(key, title, Table.Shape.BARS)
            .column(what, what, Unit.TEXT)
            .column("records", "records", Unit.COUNT)
            .drawnColumn("share", "share", Unit.SHARE);
    counts.forEach(
        count -> table.add(count.getKey(), count.getValue(), Table.ratio(count.getValue(), whole)));
    return table;
  }

  private Table sizes() {
    Table table =
        new Table("sizes", "Sizes", Table.Shape.BARS)
            .column("up_to_bytes", "bytes, up to", Unit.COUNT)
            .column("records", "records", Unit.COUNT)
            .drawnColumn("share", "share", Unit.SHARE);
    IntSummaryStatistics seen =
        IntStream.range(0, bySize.length).filter(bits -> bySize[bits] > 0).summaryStatistics();
    for (int bits = seen.getMin(); bits <= seen.getMax(); bits++) {
      table.add(1L << bits, bySize[bits], Table.ratio(bySize[bits], records));
    }
    return table;
  }

  private Table popularity(List<Map.Entry<String, Long>> ranked) {
    Table table =
        new Table("key_popularity", "Key popularity", Table.Shape.FACTS)
            .fact("distinct", "distinct keys", Unit.COUNT, ranked.size())
            .fact(
                "used_once",
                "used only once",
                Unit.COUNT,
                ranked.stream().filter(key -> key.getValue() == 1).count());
    for (int percent : new int[] {50, 90, 99}) {
      int needed = 0;
      for (long covered = 0; needed < ranked.size() && covered * 100 < keyed * percent; needed++) {
        covered += ranked.get(needed).getValue();
      }
      table.fact(
          "keys_for_" + percent + "_percent",
          "keys that sign " + percent + "%",
          Unit.COUNT,
          needed);
    }
    return keys.others() == 0
        ? table
        : table.fact(
            "records_under_further_keys",
            "records under keys that were not told apart",
            Unit.COUNT,
            keys.others());
  }
}
