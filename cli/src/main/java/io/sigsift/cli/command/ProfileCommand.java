package io.sigsift.cli.command;

import io.sigsift.Summary;
import io.sigsift.Verifier;
import io.sigsift.cli.profile.Effort;
import io.sigsift.cli.profile.Profile;
import io.sigsift.cli.report.FurtherOutputs;
import io.sigsift.cli.terminal.ExitStatus;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sigsift profile}. */
@Command(
    name = "profile",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Measures what the inputs hold, and what verifying them costs.",
    optionListHeading = "Output and effort",
    footer = {
      "%nExamples:",
      "  sigsift profile --trust root.ndncert trace.pcapng",
      "  sigsift profile --config site.toml --format json --report p.html captures/",
      "%nExit status: 0 whatever the verdicts are; 2 for a wrong call, an unreadable key",
      "or input, or no packets."
    })
public final class ProfileCommand implements Callable<Integer> {
  /** The values of {@code --format}. */
  enum Format {
    TEXT,
    JSON,
    CSV
  }

  @Mixin Inputs arguments = new Inputs();

  @Option(
      names = "--format",
      paramLabel = "text|json|csv",
      converter = FormatName.class,
      description = "text (default): tables for people. json: one object. csv: one value a line.")
  Format format = Format.TEXT;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      converter = Values.File.class,
      description = "Also write a self-contained page of charts.")
  @Nullable Path report;

  @Option(
      names = "--histogram",
      paramLabel = "FILE.hlog",
      converter = Values.File.class,
      description = "Also write the latencies as an HdrHistogram log, in nanoseconds.")
  @Nullable Path histogram;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "How often each engine is timed. Default: 5.")
  int rounds = 5;

  @Option(
      names = "--run-time",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description =
          "About how long one timed run may take; of a larger input it takes the start."
              + " Default: 1s.")
  Duration runTime = Duration.ofSeconds(1);

  @Mixin final TrustOptions trust;

  private final Terminal terminal;

  public ProfileCommand(Terminal terminal, ConfigFiles configs) {
    this.terminal = terminal;
    this.trust = new TrustOptions(configs, false);
  }

  @Override
  public Integer call() throws IOException {
    Effort effort = new Effort(rounds, runTime);
    Verifier verifier = trust.load(terminal);
    try (Inputs inputs = arguments) {
      Map<String, Path> outputs = new LinkedHashMap<>();
      outputs.put("--report", report);
      outputs.put("--histogram", histogram);
      outputs.values().removeIf(Objects::isNull);
      FurtherOutputs.protect(outputs, inputs.all(), verifier.rules());
      try (OutputFile page = open(report);
          OutputFile log = open(histogram)) {
        Profile profile =
            new Profile(verifier, inputs.all(), inputs.arguments, effort, terminal::activity);
        Summary summary = profile.summary();
        terminal.warnings(summary.warnings());
        summary.unchecked().forEach(cause -> terminal.warning("unchecked: " + cause));
        inputs.complain(terminal, summary);
        if (summary.records() == 0) {
          if (summary.exitStatus() != ExitStatus.ERROR) {
            terminal.error("no packet could be read, so there is nothing to measure");
          }
          return ExitStatus.ERROR;
        }
        profile.measure();
        // The files come first, so that a reader who leaves early does not cost them.
        try {
          if (page != null) {
            page.commit(out -> out.write(profile.page()));
          }
          if (log != null) {
            log.commit(out -> out.write(profile.histogramLog()));
          }
        } finally {
          terminal.print(
              switch (format) {
                case TEXT -> profile.text(terminal.outScreen());
                case JSON -> profile.json();
                case CSV -> profile.csv();
              });
        }
        return summary.errors().isEmpty() ? ExitStatus.PASSED : ExitStatus.ERROR;
      }
    }
  }

  private static @Nullable OutputFile open(@Nullable Path path) throws IOException {
    return path == null ? null : new OutputFile(path, true, false);
  }

  /** A configuration that is shared with {@code verify} may say jsonl. */
  static final class FormatName implements CommandLine.ITypeConverter<Format> {
    @Override
    public Format convert(String text) {
      return text.equalsIgnoreCase("jsonl")
          ? Format.JSON
          : Values.converted(
              text,
              word ->
                  Values.oneOf(
                      word, Format.values(), format -> format.name().toLowerCase(Locale.ROOT)));
    }
  }
}
