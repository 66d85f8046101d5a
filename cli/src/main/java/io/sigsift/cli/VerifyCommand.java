package io.sigsift.cli;

import io.sigsift.capture.Input;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.FileRun;
import io.sigsift.pipeline.Tally;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code sigsift verify}. */
@Command(
    name = "verify",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Gives every packet in the inputs a verdict.",
    footer = {
      "%nExamples:",
      "  sigsift verify --trust root.ndncert trace.pcapng",
      "  sigsift verify --trust keys/ --format jsonl day1.pcap day2.pcap > records.jsonl",
      "  sigsift verify --trust /org/app/KEY/1=app.pem --at 2026-12-21T12:00:00Z packets.tlv",
      "%nExit status: 0 if every record is valid, or an unsigned Interest or Nack; 1 if not, or if",
      "something went unchecked; 2 for a wrong call, an unreadable key or input, or no packets."
    })
final class VerifyCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "INPUT",
      arity = "1..*",
      description =
          "A file, a folder, or - for standard input. Its format is found from its bytes.")
  List<String> arguments = new ArrayList<>();

  @Option(
      names = "--format",
      paramLabel = "text|jsonl|csv",
      description =
          "text (default): problems and a summary. jsonl, csv: a record for each packet, and the"
              + " summary on standard error.")
  OutputFormat format = OutputFormat.TEXT;

  @Mixin TrustOptions trust = new TrustOptions();

  private final Terminal terminal;

  VerifyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Configuration configuration = trust.load(terminal);
    List<Input> inputs =
        arguments.stream().flatMap(argument -> Input.ofArgument(argument).stream()).toList();
    Problems problems = new Problems(configuration.allowUnsigned());
    Census census = new Census();
    RecordWriter writer = format.writer(terminal);
    long started = System.nanoTime();
    try (FileRun run = new FileRun(configuration, inputs)) {
      Progress progress =
          new Progress(
              terminal,
              () ->
                  inputs.stream()
                      .mapToLong(Input::size)
                      .reduce(0, (a, b) -> a < 0 || b < 0 ? -1 : a + b),
              run::bytesRead,
              "MB",
              1e6);
      try (progress) {
        run.verify(
            packet -> {
              census.add(packet);
              if (writer != null) {
                writer.accept(packet);
              } else {
                problems.add(packet);
              }
            });
      }
      SummaryText summary =
          new SummaryText(
              configuration,
              run.tally(),
              run.coverage(),
              run.formats().counts(),
              census,
              System.nanoTime() - started);
      boolean readNothing =
          run.tally().records() == 0
              && run.coverage().frames() == 0
              && run.coverage().unchecked().isEmpty();
      if (writer != null) {
        writer.idle();
        terminal.note(readNothing ? "" : summary.print());
      } else if (!readNothing) {
        terminal.print(
            new ProblemText(problems, configuration, inputs.size() > 1).print() + summary.print());
      }
      run.coverage().errors().forEach(terminal::error);
      int status = run.tally().exitStatus(run.coverage());
      if (status == Tally.ERROR && run.coverage().errors().isEmpty()) {
        terminal.error("no NDN packet, CCNx message or DSSE envelope in any input");
      }
      return status;
    }
  }
}
