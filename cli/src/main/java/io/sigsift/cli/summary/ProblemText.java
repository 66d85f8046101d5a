package io.sigsift.cli.summary;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Rules;
import io.sigsift.Verdict;
import io.sigsift.cli.advice.Remedy;
import io.sigsift.cli.terminal.Screen;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The problems as an operator reads them, with what to do next. */
public final class ProblemText {
  private static final int GROUPS_PER_REASON = 8;

  private final Problems problems;
  private final Rules rules;
  private final Screen screen;
  private final boolean severalInputs;
  private final StringBuilder text = new StringBuilder();

  public ProblemText(Problems problems, Rules rules, Screen screen, boolean severalInputs) {
    this.problems = problems;
    this.rules = rules;
    this.screen = screen;
    this.severalInputs = severalInputs;
  }

  /** {@code again} is the options and inputs of the run; empty if it cannot be repeated. */
  String print(List<String> again) {
    List<Problems.Group> groups = problems.groups();
    sections(groups);
    if (!again.isEmpty()) {
      groups.stream()
          .filter(
              group -> problems.remedyOf(group) == null && group.cause.verdict() != Verdict.VALID)
          .findFirst()
          .ifPresent(
              group ->
                  offer(
                      "To see the reason step by step:",
                      "explain",
                      again,
                      "--frame",
                      Long.toString(group.examples.get(0).frame())));
      if (groups.stream().anyMatch(group -> problems.remedyOf(group) != null)) {
        offer("To get the rules above as a configuration:", "suggest", again);
      }
    }
    return text.toString();
  }

  /** Those for which no rule is offered. */
  public String printIncurable() {
    sections(problems.groups().stream().filter(group -> problems.remedyOf(group) == null).toList());
    return text.toString();
  }

  private void sections(List<Problems.Group> groups) {
    Map<String, List<Problems.Group>> byReason = new LinkedHashMap<>();
    for (Problems.Group group : groups) {
      byReason
          .computeIfAbsent(
              group.cause.verdict() + " " + group.cause.reason(), cause -> new ArrayList<>())
          .add(group);
    }
    byReason.values().forEach(this::section);
  }

  private void section(List<Problems.Group> groups) {
    Verdict verdict = groups.get(0).cause.verdict();
    Reason reason = groups.get(0).cause.reason();
    String meaning =
        reason != null
            ? reason.description() + " (" + reason.code() + ")"
            : verdict == Verdict.DIGEST
                ? "intact, but anyone can make a digest or checksum"
                : verdict == Verdict.VALID
                    ? "the signature matches and the key is trusted"
                    : "there is no signature";
    String heading = SummaryText.number(count(groups)) + " " + verdict.code();
    text.append(
        screen.paint(
            Screen.Tone.of(verdict), heading, screen.wrap("", heading + ": " + meaning, 2)));

    List<Problems.Group> open =
        groups.stream().filter(group -> problems.remedyOf(group) == null).toList();
    list(
        open,
        group -> signerOf(group, groups.size() > 1),
        "under other keys; --format jsonl lists every record");
    if (!open.isEmpty()) {
      rules
          .advice(open.get(0).examples.get(0).kind(), verdict, reason)
          .ifPresent(advice -> text.append(screen.wrap("  Next: ", advice, 4)));
    }
    list(
        groups.stream().filter(group -> problems.remedyOf(group) != null).toList(),
        this::remedyOf,
        "fit further rules; 'sigsift suggest' lists them all");
    text.append('\n');
  }

  private void list(List<Problems.Group> groups, Consumer<Problems.Group> printer, String rest) {
    int shown = Math.min(groups.size(), GROUPS_PER_REASON);
    groups.subList(0, shown).forEach(printer);
    if (groups.size() > shown) {
      text.append(
          screen.wrap(
              "  ",
              SummaryText.number(count(groups.subList(shown, groups.size()))) + " " + rest,
              4));
    }
  }

  private void signerOf(Problems.Group group, boolean amongOthers) {
    String count = "  " + SummaryText.number(group.count);
    Verdict verdict = group.cause.verdict();
    boolean matches =
        verdict == Verdict.VALID || verdict == Verdict.UNTRUSTED || verdict == Verdict.REPLAYED;
    if (group.remedy != null) {
      text.append(
          screen.wrap(
              count + " ",
              lookLike(group)
                  + group.remedy.cause()
                  + ". No rule is offered, since it would admit other packets of this input too.",
              4));
    } else if (group.cause.key() != null) {
      String lead = count + (matches ? "" : " said to be") + " signed by ";
      text.append(
          group.keyless
              ? lead + group.cause.key() + "\n"
              : screen.withName(lead, group.cause.key()));
    } else if (amongOthers) {
      text.append(count).append(" others\n");
    }
    examples(group, group.examples.size());
  }

  private static String lookLike(Problems.Group group) {
    return group.count == 1 ? "looks like " : "look like ";
  }

  private void remedyOf(Problems.Group group) {
    Remedy remedy = requireNonNull(group.remedy);
    text.append(
        screen.wrap(
            "  " + SummaryText.number(group.count) + " " + lookLike(group), remedy.cause(), 4));
    examples(group, 1);
    group.signers.forEach(signer -> text.append(screen.withName("    signed by ", signer)));
    text.append(group.moreSigners ? "    and by others\n" : "");
    text.append("    To admit them:\n")
        .append(screen.command(6, List.of("--" + remedy.option(), remedy.value())));
    text.append(screen.wrap("    Gives up: ", remedy.price(), 6));
  }

  private void examples(Problems.Group group, int shown) {
    for (Problems.Example example : group.examples.subList(0, shown)) {
      text.append(
          screen.withName(
              "    "
                  + (severalInputs ? example.input() + " " : "")
                  + "frame "
                  + example.frame()
                  + "  ",
              example.name().isEmpty() ? "(" + example.kind().code() + ")" : example.name()));
      if (!example.carried().isEmpty()) {
        text.append(screen.withName("      ", example.carried()));
      }
    }
    if (group.count > shown) {
      text.append("    and ").append(SummaryText.number(group.count - shown)).append(" more\n");
    }
  }

  private void offer(String purpose, String command, List<String> again, String... more) {
    List<String> words = new ArrayList<>(List.of("sigsift", command));
    words.addAll(again);
    words.addAll(again.contains("--") ? 2 : words.size(), List.of(more));
    text.append(screen.wrap("", purpose, 2)).append(screen.command(2, words)).append('\n');
  }

  private static long count(List<Problems.Group> groups) {
    return groups.stream().mapToLong(group -> group.count).sum();
  }
}
