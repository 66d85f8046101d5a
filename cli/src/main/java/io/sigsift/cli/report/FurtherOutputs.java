package io.sigsift.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sigsift.Input;
import io.sigsift.KeyEntry;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Rules;
import io.sigsift.Session;
import io.sigsift.Summary;
import io.sigsift.cli.extract.Extraction;
import io.sigsift.cli.summary.SummaryJson;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.OutputFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files that a run writes beside its records. All are opened before the run, so that a wrong
 * path costs no time.
 */
public final class FurtherOutputs implements ResultSink, Closeable {
  /** Where each goes; null if it is not wanted. */
  public record Places(
      @Nullable Path report,
      @Nullable Path annotated,
      @Nullable Path summary,
      @Nullable Path extracted) {}

  private final List<Input> inputs;
  private @Nullable OutputFile reportFile;
  private @Nullable ReportData report;
  private @Nullable OutputFile annotatedFile;
  private @Nullable Annotation annotation;
  private @Nullable OutputFile summaryFile;
  private @Nullable Extraction extraction;

  public FurtherOutputs(List<Input> inputs) {
    this.inputs = inputs;
  }

  public void open(Places places, Rules rules) throws IOException {
    Map<String, Path> files = new LinkedHashMap<>();
    files.put("--report", places.report());
    files.put("--annotate", places.annotated());
    files.put("--summary", places.summary());
    files.put("--extract", places.extracted());
    files.values().removeIf(Objects::isNull);
    protect(files, inputs, rules);
    if (places.extracted() != null) {
      refuseExtractingAmong(rules.files(), places.extracted());
      extraction = new Extraction(places.extracted(), files.values());
    }
    if (places.report() != null) {
      reportFile = new OutputFile(places.report(), true, false);
      report = new ReportData();
    }
    if (places.annotated() != null) {
      annotatedFile = new OutputFile(places.annotated(), true, false);
      annotation = new Annotation(inputs);
    }
    if (places.summary() != null) {
      summaryFile = new OutputFile(places.summary(), true, false);
    }
  }

  /** Whether one of them needs the records that pass, too. */
  public boolean needsEveryRecord() {
    return report != null || annotation != null || extraction != null;
  }

  @Override
  public void accept(Result result) {
    if (report != null) {
      report.accept(result);
    }
    if (annotation != null) {
      annotation.accept(result);
    }
    if (extraction != null) {
      extraction.accept(result);
    }
  }

  /**
   * Writes all but the summary, each whatever became of the others, and returns what went wrong. It
   * may add to the warnings.
   */
  public List<String> write(SummaryText summary, Session session, List<String> warnings) {
    List<String> failures = new ArrayList<>();
    ReportData data = report;
    Annotation notes = annotation;
    if (extraction != null) {
      try {
        extraction.finish(warnings::add);
      } catch (IOException e) {
        failures.add(Input.describe(e));
      }
    }
    if (notes != null) {
      commit(annotatedFile, out -> notes.writeTo(out, warnings::add), failures);
    }
    if (data != null) {
      List<KeyEntry> keys = session.keys(Instant.ofEpochMilli(data.lastMillis));
      commit(
          reportFile,
          out -> new HtmlReport(data, summary, inputs, keys, warnings).writeTo(out),
          failures);
    }
    return failures;
  }

  /** It comes last, since it tells of the others. */
  public void writeSummary(Summary run, List<String> warnings, List<String> failures)
      throws IOException {
    if (summaryFile != null) {
      summaryFile.commit(out -> out.write(SummaryJson.of(run, warnings, failures).getBytes(UTF_8)));
    }
  }

  @Override
  public void close() throws IOException {
    for (Closeable part :
        Arrays.<@Nullable Closeable>asList(
            reportFile, annotatedFile, annotation, summaryFile, extraction)) {
      if (part != null) {
        part.close();
      }
    }
  }

  /** A shell's >> would have the records written behind the packets. */
  private static void refuseAppendingToAnInput(List<Input> inputs) throws IOException {
    Path out = Path.of("/dev/stdout");
    if (out.toFile().isFile() && out.toFile().length() > 0) {
      OutputFile.requireNoInput(
          out, inputs.stream().flatMap(input -> input.path().stream()).toList());
    }
  }

  /** Refuses outputs, each under its option, that would overwrite each other, an input or a key. */
  public static void protect(Map<String, Path> outputs, List<Input> inputs, Rules rules)
      throws IOException {
    refuseAppendingToAnInput(inputs);
    if (outputs.isEmpty()) {
      return;
    }
    OutputFile.requireDistinct(outputs);
    // Standard input may be redirected from the very file.
    List<Path> read =
        Stream.concat(inputs.stream(), Input.files(rules.files().toArray(Path[]::new)).stream())
            .map(input -> input.path().orElse(Path.of("/dev/stdin")))
            .toList();
    for (Path output : outputs.values()) {
      OutputFile.requireNoInput(output, read);
    }
  }

  private static void refuseExtractingAmong(List<Path> keyFiles, Path extracted)
      throws IOException {
    for (Path keys : keyFiles) {
      if (OutputFile.liesIn(extracted, keys)) {
        throw new IllegalArgumentException(
            "--extract would write into "
                + keys
                + ", whose files the next run would take for keys");
      }
    }
  }

  private static void commit(
      @Nullable OutputFile file, OutputFile.Content content, List<String> failures) {
    try {
      requireNonNull(file).commit(content);
    } catch (IOException e) {
      failures.add(Input.describe(e));
    }
  }
}
