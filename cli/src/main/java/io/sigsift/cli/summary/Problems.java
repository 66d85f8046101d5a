package io.sigsift.cli.summary;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Rules;
import io.sigsift.Verdict;
import io.sigsift.cli.advice.ConfigText;
import io.sigsift.cli.advice.Remedies;
import io.sigsift.cli.advice.Remedy;
import io.sigsift.cli.terminal.Screen;
import io.sigsift.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The records that deserve a look, grouped by verdict, reason, and remedy or signer, in bounded
 * memory.
 */
public final class Problems {
  private static final int MAX_GROUPS = 1000;
  private static final int EXAMPLES = 3;
  private static final int LONGEST_NAME = 1024;

  private static final List<Verdict> WORST_FIRST =
      List.of(
          Verdict.INVALID,
          Verdict.REPLAYED,
          Verdict.UNTRUSTED,
          Verdict.NO_KEY,
          Verdict.MALFORMED,
          Verdict.UNSUPPORTED,
          Verdict.INCOMPLETE,
          Verdict.UNSIGNED,
          Verdict.DIGEST,
          Verdict.VALID);

  /** What the records of a group share; without a key it may also stand for all further signers. */
  record Cause(
      Verdict verdict, @Nullable Reason reason, @Nullable String key, @Nullable String rule) {}

  /** One of a group's first records. */
  record Example(String input, long frame, Kind kind, String name, String carried) {}

  /** The records with one cause. */
  static final class Group {
    final Cause cause;
    final List<Example> examples = new ArrayList<>();
    final @Nullable Remedy remedy;

    /** With a remedy, the first few keys that it would admit. */
    final Set<String> signers = new LinkedHashSet<>();

    boolean moreSigners;

    /** Whether its signer is an identity, which must be shown whole to be told from others. */
    boolean keyless;

    long count;

    Group(Cause cause, @Nullable Remedy remedy) {
      this.remedy = remedy;
      this.cause = cause;
    }
  }

  private final Map<Cause, Group> groups = new LinkedHashMap<>();

  private final Remedies remedies;
  private @Nullable Group last;

  /** Results must keep their packets as {@link Remedies#needsPacket} says. */
  public Problems(Rules rules) {
    this.remedies = new Remedies(rules);
  }

  /** A record that fails, or that passes with a remark and not by a rule. */
  public static boolean deservesALook(Result result) {
    return !result.passes() || (result.reason().isPresent() && !result.accepted());
  }

  public static int severity(Verdict verdict) {
    return WORST_FIRST.indexOf(verdict);
  }

  /** Such as {@code carried in the content of /a}; empty if the packet is not. */
  public static String carried(Result result) {
    return result
        .carrier()
        .map(
            name ->
                "carried "
                    + Terminal.shorten(
                        "in the " + result.carriedIn().orElseThrow() + " of " + name))
        .orElse("");
  }

  /** Takes a record that is not shown, since a rule might admit it too. */
  void passOver(Result result) {
    remedies.find(result);
  }

  public void add(Result result) {
    Verdict verdict = result.verdict();
    Reason reason = result.reason().orElse(null);
    Remedy remedy = remedies.find(result);
    String rule = remedy == null ? null : remedy.rule();
    String key = reason == Reason.ANONYMISED || remedy != null ? null : Signer.of(result);
    Group group = last;
    if (group == null
        || group.cause.verdict() != verdict
        || group.cause.reason() != reason
        || !Objects.equals(group.cause.key(), key)
        || !Objects.equals(group.cause.rule(), rule)) {
      boolean keyless = result.identity().isPresent();
      String shown =
          key == null ? null : keyless ? Screen.fit(key, LONGEST_NAME) : Terminal.shorten(key);
      Cause cause = new Cause(verdict, reason, shown, rule);
      // Remedies bounds the number of rules.
      boolean room = groups.size() < MAX_GROUPS || remedy != null || groups.containsKey(cause);
      group =
          groups.computeIfAbsent(
              room ? cause : new Cause(verdict, reason, null, null),
              first -> new Group(first, remedy));
      group.keyless = keyless;
      last = group;
    }
    if (remedy != null && verdict == Verdict.UNTRUSTED) {
      String signer = Terminal.shorten(result.key().orElse(""));
      group.moreSigners |= group.signers.size() == EXAMPLES && !group.signers.contains(signer);
      if (!group.moreSigners) {
        group.signers.add(signer);
      }
    }
    if (group.count++ < EXAMPLES) {
      group.examples.add(
          new Example(
              result.input(),
              result.frame(),
              result.kind(),
              Screen.fit(result.name().orElse(""), LONGEST_NAME),
              carried(result)));
    }
  }

  /** The rules that are safe to offer, each with the records that it admits. */
  public List<ConfigText.Suggestion> suggestions() {
    Map<String, ConfigText.Suggestion> byRule = new TreeMap<>();
    for (Group group : groups()) {
      Remedy remedy = remedyOf(group);
      if (remedy != null) {
        String evidence =
            SummaryText.plural(group.count, "record")
                + ", first in frame "
                + group.examples.get(0).frame()
                + (group.signers.isEmpty() ? "" : ", signed by " + String.join(", ", group.signers))
                + (group.moreSigners ? " and others." : ".");
        byRule.putIfAbsent(remedy.rule(), new ConfigText.Suggestion(remedy, evidence));
      }
    }
    return List.copyOf(byRule.values());
  }

  /** The group's rule, if it is safe to offer. */
  @Nullable Remedy remedyOf(Group group) {
    return group.remedy != null && remedies.isSafe(group.remedy) ? group.remedy : null;
  }

  /** The worst verdict first, and within it the largest group. */
  List<Group> groups() {
    return groups.values().stream()
        .sorted(
            Comparator.<Group>comparingInt(group -> severity(group.cause.verdict()))
                .thenComparingLong(group -> -group.count))
        .toList();
  }
}
