package io.sigsift.cli;

import io.sigsift.Verdict;
import io.sigsift.capture.Input;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.Tally;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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
      "  tcpdump -U -w - | sigsift verify --trust root.ndncert --follow -",
      "%nExit status: 0 if every record is valid, or an unsigned Interest or Nack; 1 if not, or if",
      "something went unchecked; 2 for a wrong call, an unreadable key or input, or no packets."
    })
final class VerifyCommand implements Callable<Integer> {
  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--format",
      paramLabel = "text|jsonl|csv",
      description =
          "text (default): problems and a summary. jsonl, csv: a record for each packet, and the"
              + " summary on standard error.")
  OutputFormat format = OutputFormat.TEXT;

  @Option(
      names = "--only",
      paramLabel = "VERDICT",
      split = ",",
      converter = Values.VerdictCode.class,
      description =
          "Print only records with these verdicts. Everything is still checked and counted.")
  List<Verdict> only = new ArrayList<>();

  @Option(
      names = "--prefix",
      paramLabel = "NAME",
      description =
          "Print only records under this name; repeatable. Everything is still checked and"
              + " counted.")
  List<String> prefixes = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a self-contained HTML report.")
  @Nullable Path report;

  @Option(
      names = "--annotate",
      paramLabel = "FILE.pcapng",
      description = "Also write the capture again, with each verdict as a frame comment.")
  @Nullable Path annotated;

  @Option(
      names = "--follow",
      description =
          "The input is live: print records as packets come. A key counts from its arrival.")
  boolean follow;

  @Option(
      names = "--key-wait",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description =
          "With --follow, how long a packet is held while its key is missing. Default: 2s.")
  Duration keyWait = Duration.ofSeconds(2);

  @Mixin TrustOptions trust = new TrustOptions();

  private final Terminal terminal;

  VerifyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (follow && annotated != null) {
      throw new IllegalArgumentException(
          "--annotate reads its input twice, so it does not go with --follow");
    }
    Configuration configuration = trust.load(terminal);
    List<Input> inputs = arguments.expand();
    try (InputRun run = new InputRun(configuration, inputs, follow ? keyWait : null);
        FurtherOutputs outputs = new FurtherOutputs(inputs)) {
      outputs.open(report, annotated, trust.files(), configuration.allowUnsigned());
      Findings findings =
          new Findings(terminal, configuration, format, follow, printed(configuration), outputs);
      long started = System.nanoTime();
      Interruption interruption = new Interruption(run::stop);
      Progress progress = Inputs.progress(terminal, inputs, run);
      try (interruption;
          progress) {
        run.verify(findings);
      }
      SummaryText summary =
          new SummaryText(
              configuration,
              run.tally(),
              run.coverage(),
              run.formats().counts(),
              findings.census,
              System.nanoTime() - started);
      findings.conclude(summary, inputs.size() > 1);
      int status = status(terminal, run);
      outputs.write(summary, run, terminal);
      return status;
    }
  }

  /** Text shows only problems, unless verdicts are asked for by name. */
  private Predicate<Packet> printed(Configuration configuration) {
    Predicate<Packet> named =
        prefixes.stream().map(RecordNames::under).reduce(Predicate::or).orElse(packet -> true);
    if (!only.isEmpty()) {
      return packet -> only.contains(packet.verdict) && named.test(packet);
    }
    return format != OutputFormat.TEXT
        ? named
        : packet ->
            (packet.reason != null || !packet.passes(configuration.allowUnsigned()))
                && named.test(packet);
  }

  /** Names each input that failed, and returns the exit status. */
  private static int status(Terminal terminal, InputRun run) {
    run.formats().idleOptions().forEach(terminal::warning);
    run.coverage().errors().forEach(terminal::error);
    int status = run.tally().exitStatus(run.coverage());
    if (status == Tally.ERROR && run.coverage().errors().isEmpty()) {
      terminal.error("no NDN packet, CCNx message or DSSE envelope in any input");
    }
    return status;
  }
}
