package io.sigsift.cli.summary;

import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Rules;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.record.RecordWriter;
import io.sigsift.cli.terminal.Terminal;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes a run's records, and prints them in the chosen format and then the summary. */
public final class Findings implements ResultSink {
  public final Census census = new Census();

  private final Terminal terminal;

  private final @Nullable Problems problems;
  private final @Nullable RecordWriter writer;

  private final Predicate<Result> printed;
  private final ResultSink further;
  private final boolean problemsSuffice;

  public Findings(
      Terminal terminal,
      Rules rules,
      OutputFormat format,
      boolean live,
      Predicate<Result> printed,
      ResultSink further,
      boolean problemsSuffice) {
    this.problemsSuffice = problemsSuffice;
    this.printed = printed;
    this.further = further;
    this.terminal = terminal;

    this.problems = format == OutputFormat.TEXT ? new Problems(rules) : null;
    this.writer = format == OutputFormat.TEXT && !live ? null : format.lines(terminal);
  }

  @Override
  public boolean wantsPassing(@Nullable String algorithm, @Nullable String key) {
    if (problemsSuffice) {
      census.add(algorithm, key);
    }
    return !problemsSuffice;
  }

  @Override
  public void accept(Result result) {
    census.add(result.algorithm().orElse(null), Signer.of(result));
    census.hasIdentities |= result.identity().isPresent();
    further.accept(result);
    if (!printed.test(result)) {
      if (problems != null) {
        problems.passOver(result);
      }
      return;
    }
    if (writer != null) {
      writer.accept(result);
    }
    if (problems != null) {
      problems.add(result);
    }
  }

  @Override
  public void idle() {
    if (writer != null) {
      writer.idle();
    }
  }

  /** {@code again} is the options and inputs of the run; empty if it cannot be repeated. */
  public void conclude(SummaryText summary, boolean severalInputs, List<String> again) {
    idle();
    if (summary.run().records() == 0
        && summary.run().frames() == 0
        && summary.run().unchecked().isEmpty()) {
      return;
    }
    if (problems == null) {
      terminal.note(summary.print(terminal.errScreen()));
    } else {
      terminal.print(
          (writer == null ? "" : "\n")
              + new ProblemText(
                      problems, summary.verifier().rules(), terminal.outScreen(), severalInputs)
                  .print(again)
              + summary.print(terminal.outScreen()));
    }
  }
}
