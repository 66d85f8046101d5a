package io.sigsift.cli;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.cache.CacheCounts;
import io.sigsift.ledger.Coverage;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** The last lines of a run, which account for every record and frame. */
record SummaryText(
    Configuration configuration,
    Tally tally,
    Coverage coverage,
    CacheCounts cache,
    Census census,
    long nanos) {
  private static final int SIGNERS_SHOWN = 3;

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  static String plural(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  String print() {
    StringBuilder text = new StringBuilder();
    facts()
        .forEach(
            fact ->
                text.append(
                    String.format(
                        Locale.ROOT,
                        "%-11s%s\n",
                        fact.getKey(),
                        Terminal.printable(fact.getValue()))));
    return text.toString();
  }

  /** Each line's heading and text. */
  List<Map.Entry<String, String>> facts() {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    String verdicts =
        Arrays.stream(Verdict.values())
            .filter(verdict -> tally.count(verdict) > 0)
            .map(verdict -> number(tally.count(verdict)) + " " + verdict.code())
            .collect(Collectors.joining(", "));
    lines.add(
        Map.entry(
            "records", number(tally.records()) + (verdicts.isEmpty() ? "" : ": " + verdicts)));
    if (coverage.frames() > 0) {
      lines.add(
          Map.entry(
              "frames",
              number(coverage.frames())
                  + " read: "
                  + number(coverage.used())
                  + " used, "
                  + number(coverage.unrelated())
                  + " unrelated, "
                  + number(coverage.unreadable())
                  + " unreadable"));
    }
    if (coverage.unrelated() > 0) {
      lines.add(Map.entry("unrelated", coverage.otherTraffic().largest()));
    }
    if (census.algorithms.distinct() > 0) {
      lines.add(
          Map.entry(
              "algorithms",
              census.algorithms.top(Integer.MAX_VALUE).stream()
                  .map(entry -> number(entry.getValue()) + " " + entry.getKey())
                  .collect(Collectors.joining(", "))));
    }
    if (census.signers.distinct() > 0) {
      lines.add(
          Map.entry(
              "signers",
              (census.signers.others() > 0 ? "over " : "")
                  + plural(census.signers.distinct(), "key")));
      census
          .signers
          .top(SIGNERS_SHOWN)
          .forEach(
              entry ->
                  lines.add(
                      Map.entry(
                          "",
                          number(entry.getValue())
                              + " under "
                              + Problems.shorten(entry.getKey()))));
    }
    lines.addAll(work());
    lines.addAll(conclusions());
    return lines;
  }

  private List<Map.Entry<String, String>> work() {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    lines.add(
        Map.entry(
            "engine",
            configuration.engine().name()
                + ", "
                + plural(configuration.threads(), "thread")
                + ": "
                + plural(cache.verifications.sum(), "verification")
                + ", "
                + (configuration.cache() ? plural(cache.hits.sum(), "cache hit") : "no cache")));
    configuration
        .engine()
        .acceptedByKernel()
        .ifPresent(
            accepted ->
                lines.add(
                    Map.entry(
                        "kernel",
                        String.format(
                            Locale.ROOT,
                            "accepted %,d (%.1f%% of the verifications)",
                            accepted,
                            100.0
                                * (double) accepted
                                / (double) Math.max(1, cache.verifications.sum())))));
    if (cache.merkleHits.sum() + cache.merkleMisses.sum() > 0) {
      lines.add(
          Map.entry(
              "merkle",
              "cache hits "
                  + number(cache.merkleHits.sum())
                  + ", misses "
                  + number(cache.merkleMisses.sum())));
    }
    lines.add(
        Map.entry(
            "rate",
            String.format(
                Locale.ROOT,
                "%,.0f records/s (%.3f s)",
                (double) tally.records() * 1e9 / (double) nanos,
                (double) nanos / 1e9)));
    return lines;
  }

  private List<Map.Entry<String, String>> conclusions() {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    if (tally.count(Reason.ANONYMISED) > 0) {
      lines.add(
          Map.entry(
              "note",
              "this trace is anonymised: "
                  + plural(tally.count(Reason.ANONYMISED), "packet")
                  + " had payload and signature zeroed, as ndntdump does without --keep-payload"));
    }
    if (tally.count(Reason.WEAK_SHA1) > 0) {
      lines.add(
          Map.entry(
              "note",
              "SHA-1 protects "
                  + plural(tally.count(Reason.WEAK_SHA1), "valid record")
                  + "; --refuse-sha1 refuses it"));
    }
    coverage.otherTraffic().notes().forEach(note -> lines.add(Map.entry("note", note)));
    coverage.unchecked().forEach(cause -> lines.add(Map.entry("unchecked", cause)));
    lines.add(Map.entry("result", result()));
    return lines;
  }

  String result() {
    if (tally.exitStatus(coverage) == Tally.PASSED) {
      return "passed";
    }
    return "FAILED: "
        + (tally.failures() > 0
            ? number(tally.failures())
                + " of "
                + plural(tally.records(), "record")
                + " did not pass"
            : coverage.errors().isEmpty() && coverage.unchecked().isEmpty()
                ? "no packets"
                : "not everything could be checked");
  }
}
