package io.sigsift.cli.summary;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Verdict;
import io.sigsift.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The records that deserve a look, grouped by verdict, reason and signer, in bounded memory. */
public final class Problems {
  private static final int MAX_GROUPS = 1000;
  private static final int EXAMPLES = 3;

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
  record Cause(Verdict verdict, @Nullable Reason reason, @Nullable String key) {}

  /** One of a group's first records. */
  record Example(String input, long frame, Kind kind, String name, String carried) {}

  /** The records with one cause. */
  static final class Group {
    final Cause cause;
    final List<Example> examples = new ArrayList<>();
    long count;

    Group(Cause cause) {
      this.cause = cause;
    }
  }

  private final Map<Cause, Group> groups = new LinkedHashMap<>();

  private @Nullable Group last;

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

  void add(Result result) {
    Verdict verdict = result.verdict();
    Reason reason = result.reason().orElse(null);
    String key = reason == Reason.ANONYMISED ? null : result.key().orElse(null);
    Group group = last;
    if (group == null
        || group.cause.verdict() != verdict
        || group.cause.reason() != reason
        || !Objects.equals(group.cause.key(), key)) {
      Cause cause = new Cause(verdict, reason, key == null ? null : Terminal.shorten(key));
      group =
          groups.computeIfAbsent(
              groups.size() < MAX_GROUPS || groups.containsKey(cause)
                  ? cause
                  : new Cause(verdict, reason, null),
              Group::new);
      last = group;
    }
    if (group.count++ < EXAMPLES) {
      group.examples.add(
          new Example(
              result.input(),
              result.frame(),
              result.kind(),
              Terminal.shorten(result.name().orElse("")),
              carried(result)));
    }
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
