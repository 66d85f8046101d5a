package io.sigsift.cli.command;

import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.report.FurtherOutputs;
import io.sigsift.cli.summary.Findings;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Interruption;
import io.sigsift.cli.terminal.Progress;
import io.sigsift.cli.terminal.Terminal;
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
public final class VerifyCommand implements Callable<Integer> {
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

  public VerifyCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (follow && annotated != null) {
      throw new IllegalArgumentException(
          "--annotate reads its input twice, so it does not go with --follow");
    }
    Verifier verifier = trust.load(terminal);
    try (Inputs given = arguments;
        Session session = verifier.open(Session.Mode.LAZY_KEYS);
        FurtherOutputs outputs = new FurtherOutputs(given.all())) {
      session.keepPackets(result -> false);
      outputs.open(report, annotated, verifier.files());
      boolean problemsSuffice =
          format == OutputFormat.TEXT && only.isEmpty() && report == null && annotated == null;
      Findings findings =
          new Findings(terminal, format, follow, printed(), outputs, problemsSuffice);
      long started = System.nanoTime();
      Interruption interruption = new Interruption(session::stop);
      Progress progress = given.progress(terminal, session);
      Summary summary;
      try (interruption;
          progress) {
        summary =
            follow
                ? session.follow(given.all(), keyWait, findings)
                : session.verify(given.all(), findings);
      }
      SummaryText text =
          new SummaryText(
              verifier, summary, session.counters(), findings.census, System.nanoTime() - started);
      findings.conclude(text, given.all().size() > 1);
      complain(summary);
      outputs.write(text, session, terminal);
      return summary.exitStatus();
    }
  }

  /** Text shows only problems, unless verdicts are asked for by name. */
  private Predicate<Result> printed() {
    Predicate<Result> named =
        prefixes.stream().map(Result::under).reduce(Predicate::or).orElse(result -> true);
    if (!only.isEmpty()) {
      return result -> only.contains(result.verdict()) && named.test(result);
    }
    return format != OutputFormat.TEXT
        ? named
        : result -> (result.reason().isPresent() || !result.passes()) && named.test(result);
  }

  /** Names each option that did nothing, and each input that failed. */
  private void complain(Summary summary) {
    summary.warnings().forEach(terminal::warning);
    summary.errors().forEach(terminal::error);
    if (summary.exitStatus() == ExitStatus.ERROR && summary.errors().isEmpty()) {
      terminal.error("no NDN packet, CCNx message or DSSE envelope in any input");
    }
  }
}
