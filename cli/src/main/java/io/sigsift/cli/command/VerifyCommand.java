package io.sigsift.cli.command;

import io.sigsift.Result;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.Verdict;
import io.sigsift.Verifier;
import io.sigsift.cli.advice.Remedies;
import io.sigsift.cli.extract.Extraction;
import io.sigsift.cli.record.OutputFormat;
import io.sigsift.cli.report.FurtherOutputs;
import io.sigsift.cli.summary.Findings;
import io.sigsift.cli.summary.Problems;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.Interruption;
import io.sigsift.cli.terminal.Progress;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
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
    optionListHeading = "Output",
    footer = {
      "%nExamples:",
      "  sigsift verify --trust root.ndncert trace.pcapng",
      "  sigsift verify --config site.toml --summary run.json captures/",
      "  sigsift verify --trust keys/ --format jsonl day1.pcap > records.jsonl",
      "  sigsift verify --trust /org/app/KEY/1=app.pem --at 2026-12-21 packets.tlv",
      "  tcpdump -U -w - | sigsift verify --trust root.ndncert --follow -",
      "%nExit status: 0 if every record is valid, accepted, or an unsigned Interest or",
      "Nack; 1 if not, or if something went unchecked; 2 for a wrong call, an",
      "unreadable key or input, or no packets."
    })
public final class VerifyCommand implements Callable<Integer> {
  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--format",
      paramLabel = "text|jsonl|csv",
      converter = Values.Format.class,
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
      converter = Values.File.class,
      description = "Also write a self-contained HTML report.")
  @Nullable Path report;

  @Option(
      names = "--annotate",
      paramLabel = "FILE.pcapng",
      converter = Values.File.class,
      description = "Also write the capture again, with each verdict as a frame comment.")
  @Nullable Path annotated;

  @Option(
      names = "--summary",
      paramLabel = "FILE.json",
      converter = Values.File.class,
      description = "Also write the result, the counts and the warnings as one JSON object.")
  @Nullable Path summaryFile;

  @Option(
      names = "--extract",
      paramLabel = "DIR",
      converter = Values.File.class,
      description =
          "Also write each object that is valid in every segment as a file. No file is replaced.")
  @Nullable Path extracted;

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

  @Mixin final TrustOptions trust;

  private final Terminal terminal;

  public VerifyCommand(Terminal terminal, ConfigFiles configs) {
    this.terminal = terminal;
    this.trust = new TrustOptions(configs, false);
  }

  @Override
  public Integer call() throws IOException {
    if (follow && annotated != null) {
      throw new IllegalArgumentException(
          "--annotate reads its input twice, so it does not go with --follow");
    }
    if (summaryFile != null && summaryFile.toString().equals("-")) {
      throw new IllegalArgumentException("--summary takes a file; standard output has the records");
    }
    List<String> warnings = Collections.synchronizedList(new ArrayList<>());
    Consumer<String> warn =
        warning -> {
          warnings.add(warning);
          terminal.warning(warning);
        };
    Verifier verifier = trust.builder(trust.configs).warnings(warn).build();
    try (Inputs given = arguments;
        Session session = verifier.open(Session.Mode.LAZY_KEYS);
        FurtherOutputs outputs = new FurtherOutputs(given.all())) {
      session.keepPackets(this::needsPacket);
      outputs.open(
          new FurtherOutputs.Places(report, annotated, summaryFile, extracted), verifier.rules());
      for (Path output : Arrays.asList(report, annotated, summaryFile, extracted)) {
        if (output != null && given.hasFolderOf(output)) {
          warn.accept(output + " lies in an input folder, so the next run will take it for input");
        }
      }
      boolean problemsSuffice =
          format == OutputFormat.TEXT && only.isEmpty() && !outputs.needsEveryRecord();
      Findings findings =
          new Findings(
              terminal, verifier.rules(), format, follow, printed(), outputs, problemsSuffice);
      long started = System.nanoTime();
      Summary summary = run(session, findings);
      SummaryText text =
          new SummaryText(
              verifier, summary, session.counters(), findings.census, System.nanoTime() - started);
      int shown = warnings.size();
      warnings.addAll(summary.warnings());
      List<String> failures = outputs.write(text, session, warnings);
      outputs.writeSummary(summary, warnings, failures);
      findings.conclude(
          text, given.all().size() > 1, follow ? List.of() : given.again(trust.words()));
      terminal.warnings(warnings.subList(shown, warnings.size()));
      given.complain(terminal, summary);
      failures.forEach(terminal::error);
      return failures.isEmpty() ? summary.exitStatus() : ExitStatus.ERROR;
    }
  }

  private Summary run(Session session, Findings findings) throws IOException {
    Interruption interruption = new Interruption(session::stop);
    Progress progress = arguments.progress(terminal, session);
    try (interruption;
        progress) {
      return follow
          ? session.follow(arguments.all(), keyWait, findings)
          : session.verify(arguments.all(), findings);
    }
  }

  private boolean needsPacket(Result result) {
    return (format == OutputFormat.TEXT && Remedies.needsPacket(result))
        || (extracted != null && Extraction.needsPacket(result));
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
        : result -> Problems.deservesALook(result) && named.test(result);
  }
}
