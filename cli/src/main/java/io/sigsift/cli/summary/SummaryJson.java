package io.sigsift.cli.summary;

import io.sigsift.Reason;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.cli.record.JsonLines;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Version;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code --summary}: one JSON object for a script to read. */
public final class SummaryJson {
  private SummaryJson() {}

  /** {@code failures} are those of writing the other outputs, which fail the run too. */
  public static String of(Summary run, List<String> warnings, List<String> failures) {
    List<String> errors = new ArrayList<>(run.errors());
    errors.addAll(failures);
    Map<String, Object> members = new LinkedHashMap<>();
    members.put("passed", run.passed() && failures.isEmpty());
    members.put("status", failures.isEmpty() ? run.exitStatus() : ExitStatus.ERROR);
    members.put("records", run.records());
    members.put("failures", run.failures());
    members.put("accepted", run.accepted());
    members.put("verdicts", counts(Stream.of(Verdict.values()), Verdict::code, run::count));
    members.put(
        "reasons",
        counts(
            Stream.of(Reason.values()).filter(reason -> run.countReason(reason) > 0),
            Reason::code,
            run::countReason));
    members.put("outside_span", run.outsideSpan());
    members.put("frames", run.frames());
    members.put("unchecked", list(run.unchecked()));
    members.put("errors", list(errors));
    members.put("warnings", list(warnings));
    members.put("notes", list(run.notes()));
    members.put("version", JsonLines.string(Version.number()));
    return members.entrySet().stream()
        .map(member -> "  \"" + member.getKey() + "\": " + member.getValue())
        .collect(Collectors.joining(",\n", "{\n", "\n}\n"));
  }

  private static <T> String counts(
      Stream<T> sorts, Function<T, String> code, ToLongFunction<T> count) {
    return sorts
        .map(sort -> '"' + code.apply(sort) + "\": " + count.applyAsLong(sort))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  private static String list(List<String> lines) {
    return lines.stream().map(JsonLines::string).collect(Collectors.joining(", ", "[", "]"));
  }
}
