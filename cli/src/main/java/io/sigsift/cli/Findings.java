package io.sigsift.cli;

import io.sigsift.packet.Packet;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.RecordSink;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Takes a run's records, and prints them in the chosen format and then the summary. */
final class Findings implements RecordSink {
  final Census census = new Census();

  private final Terminal terminal;
  private final Configuration configuration;
  private final @Nullable Problems problems;
  private final @Nullable RecordWriter writer;

  private final Predicate<Packet> printed;
  private final RecordSink further;

  Findings(
      Terminal terminal,
      Configuration configuration,
      OutputFormat format,
      boolean live,
      Predicate<Packet> printed,
      RecordSink further) {
    this.printed = printed;
    this.further = further;
    this.terminal = terminal;
    this.configuration = configuration;
    this.problems = format == OutputFormat.TEXT ? new Problems() : null;
    this.writer = format == OutputFormat.TEXT && !live ? null : format.lines(terminal);
  }

  @Override
  public void accept(Packet packet) {
    census.add(packet);
    further.accept(packet);
    if (!printed.test(packet)) {
      return;
    }
    if (writer != null) {
      writer.accept(packet);
    }
    if (problems != null) {
      problems.add(packet);
    }
  }

  @Override
  public void idle() {
    if (writer != null) {
      writer.idle();
    }
  }

  void conclude(SummaryText summary, boolean severalInputs) {
    idle();
    if (summary.tally().records() == 0
        && summary.coverage().frames() == 0
        && summary.coverage().unchecked().isEmpty()) {
      return;
    }
    if (problems == null) {
      terminal.note(summary.print());
    } else {
      terminal.print(
          (writer == null ? "" : "\n")
              + new ProblemText(problems, configuration, severalInputs).print()
              + summary.print());
    }
  }
}
