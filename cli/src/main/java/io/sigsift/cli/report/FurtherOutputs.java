package io.sigsift.cli.report;

import io.sigsift.Input;
import io.sigsift.Result;
import io.sigsift.ResultSink;
import io.sigsift.Session;
import io.sigsift.cli.summary.SummaryText;
import io.sigsift.cli.terminal.OutputFile;
import io.sigsift.cli.terminal.Terminal;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The report and the annotated capture. Both are opened before the run, so that a wrong path costs
 * no time.
 */
public final class FurtherOutputs implements ResultSink, Closeable {
  private final List<Input> inputs;
  private @Nullable OutputFile reportFile;
  private @Nullable ReportData report;
  private @Nullable OutputFile annotatedFile;
  private @Nullable Annotation annotation;

  public FurtherOutputs(List<Input> inputs) {
    this.inputs = inputs;
  }

  public void open(@Nullable Path reportPath, @Nullable Path annotatedPath, List<Path> keyFiles)
      throws IOException {
    if (reportPath != null
        && annotatedPath != null
        && reportPath
            .toAbsolutePath()
            .normalize()
            .equals(annotatedPath.toAbsolutePath().normalize())) {
      throw new IllegalArgumentException("--report and --annotate name the same file");
    }
    // Standard input may be redirected from the very file.
    List<Path> read =
        Stream.concat(inputs.stream(), Input.files(keyFiles.toArray(Path[]::new)).stream())
            .map(input -> input.path().orElse(Path.of("/dev/stdin")))
            .toList();
    if (reportPath != null) {
      OutputFile.requireNoInput(reportPath, read);
      reportFile = new OutputFile(reportPath, true, false);
      report = new ReportData();
    }
    if (annotatedPath != null) {
      OutputFile.requireNoInput(annotatedPath, read);
      annotatedFile = new OutputFile(annotatedPath, true, false);
      annotation = new Annotation(inputs);
    }
  }

  @Override
  public void accept(Result result) {
    if (report != null) {
      report.accept(result);
    }
    if (annotation != null) {
      annotation.accept(result);
    }
  }

  public void write(SummaryText summary, Session session, Terminal terminal) throws IOException {
    if (reportFile != null && report != null) {
      reportFile.commit(
          new HtmlReport(
                  report, summary, inputs, session.keys(Instant.ofEpochMilli(report.lastMillis)))
              ::writeTo);
    }
    Annotation notes = annotation;
    if (annotatedFile != null && notes != null) {
      annotatedFile.commit(out -> notes.writeTo(out, terminal));
    }
  }

  @Override
  public void close() throws IOException {
    for (Closeable part :
        Stream.<Closeable>of(reportFile, annotatedFile, annotation)
            .filter(Objects::nonNull)
            .toList()) {
      part.close();
    }
  }
}
