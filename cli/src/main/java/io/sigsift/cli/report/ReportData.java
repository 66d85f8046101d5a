package io.sigsift.cli.report;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Verdict;
import io.sigsift.cli.summary.Counter;
import io.sigsift.cli.summary.Problems;
import io.sigsift.cli.summary.Signer;
import io.sigsift.cli.terminal.Terminal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the HTML report shows, gathered in bounded memory. */
final class ReportData implements ResultSink {
  static final int ROWS_PER_VERDICT = 250;

  private static final int MAX_SIGNERS = 10_000;
  private static final int PREFIX_COMPONENTS = 4;

  /** One problem. */
  record Row(
      String input,
      long frame,
      @Nullable Instant time,
      Verdict verdict,
      @Nullable Reason reason,
      String name,
      String carried,
      String key) {}

  final Timeline byTime = new Timeline();

  /** For input without timestamps. */
  final Timeline byPosition = new Timeline();

  final Counter prefixes = new Counter(10_000);

  /** For each key that packets name, their counts by verdict. */
  final Map<String, long[]> signers = new HashMap<>();

  /** Those of the signers that are keyless identities. */
  final Set<String> identities = new HashSet<>();

  final List<Row> rows = new ArrayList<>();
  long problems;
  long unlistedSignatures;
  long untimed;
  long lastMillis = Long.MIN_VALUE;

  private final long[] problemsByVerdict = new long[Verdict.values().length];

  @Override
  public void accept(Result result) {
    long millis = result.judgedAt().toEpochMilli();
    Verdict verdict = result.verdict();
    lastMillis = Math.max(lastMillis, millis);
    if (result.time().isEmpty()) {
      byPosition.add(++untimed, verdict);
    } else {
      byTime.add(millis, verdict);
    }
    String key = Terminal.shorten(Objects.requireNonNullElse(Signer.of(result), ""));
    if (result.identity().isPresent() && signers.size() < MAX_SIGNERS) {
      identities.add(key);
    }
    if (signers.size() >= MAX_SIGNERS && !signers.containsKey(key)) {
      unlistedSignatures += key.isEmpty() ? 0 : 1;
    } else if (!key.isEmpty()) {
      signers
          .computeIfAbsent(key, first -> new long[problemsByVerdict.length])[verdict.ordinal()]++;
    }
    if (Problems.deservesALook(result)) {
      addProblem(result, key);
    }
  }

  private void addProblem(Result result, String key) {
    String name = Terminal.shorten(result.name().orElse(""));
    if (!result.passes()) {
      prefixes.add(
          name.isEmpty() ? "(no name)" : result.kind() == Kind.DSSE ? name : prefixOf(name));
    }
    problems++;
    if (problemsByVerdict[result.verdict().ordinal()]++ < ROWS_PER_VERDICT) {
      rows.add(
          new Row(
              result.input(),
              result.frame(),
              result.time().orElse(null),
              result.verdict(),
              result.reason().orElse(null),
              name,
              Problems.carried(result),
              key));
    }
  }

  /** The first few components, and never the last, which mostly differs from packet to packet. */
  private static String prefixOf(String name) {
    List<String> parts = List.of(name.split("/", -1));
    return String.join(
        "/",
        parts.subList(
            0,
            Math.min(
                Math.max(2, parts.size() - 1), Math.min(parts.size(), 1 + PREFIX_COMPONENTS))));
  }
}
