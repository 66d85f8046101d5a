package io.sigsift.cli.summary;

import io.sigsift.Counters;
import io.sigsift.Reason;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** The last lines of a run, which account for every record and frame. */
public record SummaryText(
    Verifier verifier, Summary run, Counters counters, Census census, long nanos) {
  private static final int HEADING_WIDTH = 11;
  private static final int SIGNERS_SHOWN = 3;
  private static final Duration LONG_RUN = Duration.ofSeconds(2);

  /**
   * A count with commas. {@code String.format} would load the data of locales, which a short run
   * feels.
   */
  public static String number(long number) {
    StringBuilder digits = new StringBuilder(Long.toString(number));
    for (int at = digits.length() - 3; at > 0; at -= 3) {
      digits.insert(at, ',');
    }
    return digits.toString();
  }

  private static String decimal(double value, int places) {
    return BigDecimal.valueOf(value).setScale(places, RoundingMode.HALF_UP).toPlainString();
  }

  public static String plural(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  /** A file or pipe gets one line for each fact, however long, so that grep finds it whole. */
  String print(Screen screen) {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<String, String> fact : facts()) {
      String lead = fact.getKey() + " ".repeat(HEADING_WIDTH - fact.getKey().length());
      String lines =
          !screen.isTerminal()
              ? lead + Terminal.printable(fact.getValue()) + "\n"
              : fact.getKey().isEmpty()
                  ? screen.withName(lead, fact.getValue())
                  : screen.wrap(lead, fact.getValue(), HEADING_WIDTH);
      text.append(
          switch (fact.getKey()) {
            case "result" ->
                run.passed()
                    ? screen.paint(Screen.Tone.GOOD, "passed", lines)
                    : screen.paint(Screen.Tone.BAD, "FAILED", lines);
            case "unchecked" -> screen.paint(Screen.Tone.DOUBTFUL, "unchecked", lines);
            default -> lines;
          });
    }
    return text.toString();
  }

  /** A count for each verdict that has one, after the sum. */
  private static String byVerdict(long sum, ToLongFunction<Verdict> count) {
    StringBuilder text = new StringBuilder(number(sum));
    String separator = ": ";
    for (Verdict verdict : Verdict.values()) {
      if (count.applyAsLong(verdict) > 0) {
        text.append(separator)
            .append(number(count.applyAsLong(verdict)))
            .append(' ')
            .append(verdict.code());
        separator = ", ";
      }
    }
    return text.toString();
  }

  /** Each line's heading and text. */
  public List<Map.Entry<String, String>> facts() {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    lines.add(Map.entry("records", byVerdict(run.records(), run::count)));
    if (run.accepted() > 0) {
      lines.add(Map.entry("accepted", byVerdict(run.accepted(), run::accepted)));
    }
    if (run.outsideSpan() > 0) {
      lines.add(
          Map.entry(
              "no record", plural(run.outsideSpan(), "packet") + " outside --since and --until"));
    }
    if (run.frames() > 0) {
      lines.add(
          Map.entry(
              "frames",
              number(run.frames())
                  + " read: "
                  + number(run.frames() - run.unrelatedFrames() - run.unreadableFrames())
                  + " used, "
                  + number(run.unrelatedFrames())
                  + " unrelated, "
                  + number(run.unreadableFrames())
                  + " unreadable"));
    }
    if (run.unrelatedFrames() > 0) {
      lines.add(Map.entry("unrelated", run.unrelatedTraffic()));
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
                  + plural(census.signers.distinct(), census.hasIdentities ? "signer" : "key")));
      census
          .signers
          .top(SIGNERS_SHOWN)
          .forEach(
              entry ->
                  lines.add(
                      Map.entry(
                          "",
                          number(entry.getValue())
                              + " signed by "
                              + Terminal.shorten(entry.getKey()))));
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
            verifier.engine()
                + ", "
                + plural(verifier.threads(), "thread")
                + ": "
                + plural(counters.verifications(), "verification")
                + ", "
                + (verifier.cacheSize() > 0
                    ? plural(counters.cacheHits(), "cache hit")
                    : "no cache")));
    counters
        .decidedByKernel()
        .ifPresent(
            decided ->
                lines.add(
                    Map.entry(
                        "kernel",
                        "decided "
                            + number(decided)
                            + " ("
                            + decimal(
                                100.0
                                    * (double) decided
                                    / (double) Math.max(1, counters.verifications()),
                                1)
                            + "% of the verifications)")));
    if (counters.merkleHits() + counters.merkleMisses() > 0) {
      lines.add(
          Map.entry(
              "merkle",
              "cache hits "
                  + number(counters.merkleHits())
                  + ", misses "
                  + number(counters.merkleMisses())));
    }
    lines.add(
        Map.entry(
            "rate",
            number(Math.round((double) run.records() * 1e9 / (double) nanos))
                + " records/s ("
                + decimal((double) nanos / 1e9, 3)
                + " s)"));
    return lines;
  }

  private List<Map.Entry<String, String>> conclusions() {
    List<Map.Entry<String, String>> lines = new ArrayList<>();
    if (run.countReason(Reason.ANONYMISED) > 0) {
      lines.add(
          Map.entry(
              "note",
              "this trace is anonymised: "
                  + plural(run.countReason(Reason.ANONYMISED), "packet")
                  + " had payload and signature zeroed, as ndntdump does without --keep-payload"));
    }
    if (run.countReason(Reason.WEAK_SHA1) > 0) {
      lines.add(
          Map.entry(
              "note",
              "SHA-1 protects "
                  + plural(run.countReason(Reason.WEAK_SHA1), "valid record")
                  + "; --refuse-sha1 refuses it"));
    }
    if (wouldGainFromSimd()) {
      lines.add(Map.entry("note", "--engine simd would have shortened this run on this processor"));
    }
    run.notes().forEach(note -> lines.add(Map.entry("note", note)));
    run.unchecked().forEach(cause -> lines.add(Map.entry("unchecked", cause)));
    lines.add(Map.entry("result", result()));
    return lines;
  }

  /** A run that waited for its input, or was busy with other work, would gain little. */
  private boolean wouldGainFromSimd() {
    int busy = Math.min(verifier.threads(), Runtime.getRuntime().availableProcessors());
    return nanos >= LONG_RUN.toNanos() && counters.kernelWouldSave().toNanos() / busy >= nanos / 8;
  }

  public String result() {
    if (run.passed()) {
      return "passed";
    }
    return "FAILED: "
        + (run.failures() > 0
            ? number(run.failures()) + " of " + plural(run.records(), "record") + " did not pass"
            : run.errors().isEmpty() && run.unchecked().isEmpty()
                ? "no packets"
                : "not everything could be checked");
  }
}
