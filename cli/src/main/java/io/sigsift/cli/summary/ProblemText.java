package io.sigsift.cli.summary;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The problems as an operator reads them, with what to pass next. */
final class ProblemText {
  private static final int GROUPS_PER_REASON = 8;

  private final Problems problems;
  private final Verifier verifier;
  private final boolean severalInputs;
  private final StringBuilder text = new StringBuilder();

  ProblemText(Problems problems, Verifier verifier, boolean severalInputs) {
    this.problems = problems;
    this.verifier = verifier;
    this.severalInputs = severalInputs;
  }

  String print() {
    Map<Problems.Cause, List<Problems.Group>> byReason = new LinkedHashMap<>();
    for (Problems.Group group : problems.groups()) {
      byReason
          .computeIfAbsent(
              new Problems.Cause(group.cause.verdict(), group.cause.reason(), null),
              cause -> new ArrayList<>())
          .add(group);
    }
    byReason.forEach(this::section);
    return text.toString();
  }

  private void section(Problems.Cause cause, List<Problems.Group> groups) {
    Reason reason = cause.reason();
    String meaning =
        reason != null
            ? reason.description() + " (" + reason.code() + ")"
            : cause.verdict() == Verdict.DIGEST
                ? "intact, but anyone can make a DigestSha256"
                : cause.verdict() == Verdict.VALID
                    ? "the signature matches and the key is trusted"
                    : "there is no signature";
    line(SummaryText.number(count(groups)) + " " + cause.verdict().code() + ": " + meaning);
    for (Problems.Group group : groups.subList(0, Math.min(groups.size(), GROUPS_PER_REASON))) {
      if (group.cause.key() != null || groups.size() > 1) {
        line(
            "  "
                + SummaryText.number(group.count)
                + (group.cause.key() == null ? " others" : " under " + group.cause.key()));
      }
      for (Problems.Example example : group.examples) {
        line(
            "    "
                + (severalInputs ? example.input() + " " : "")
                + "frame "
                + example.frame()
                + "  "
                + (example.name().isEmpty() ? "(" + example.kind().code() + ")" : example.name()));
        if (!example.carried().isEmpty()) {
          line("      " + example.carried());
        }
      }
      if (group.count > group.examples.size()) {
        line("    and " + SummaryText.number(group.count - group.examples.size()) + " more");
      }
    }
    if (groups.size() > GROUPS_PER_REASON) {
      line(
          "  "
              + SummaryText.number(count(groups.subList(GROUPS_PER_REASON, groups.size())))
              + " under other keys; --format jsonl lists every record");
    }
    verifier
        .advice(groups.get(0).examples.get(0).kind(), cause.verdict(), reason)
        .ifPresent(advice -> line("  Next: " + advice));
    line("");
  }

  private static long count(List<Problems.Group> groups) {
    return groups.stream().mapToLong(group -> group.count).sum();
  }

  private void line(String line) {
    text.append(Terminal.printable(line)).append('\n');
  }
}
