package io.sigsift.cli;

import io.sigsift.capture.Input;
import io.sigsift.packet.Packet;
import io.sigsift.pipeline.InputRun;
import io.sigsift.pipeline.RecordSink;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The report and the annotated capture. Both are opened before the run, so that a wrong path costs
 * no time.
 */
final class FurtherOutputs implements RecordSink, Closeable {
  private final List<Input> inputs;
  private @Nullable OutputFile reportFile;
  private @Nullable ReportData report;
  private @Nullable OutputFile annotatedFile;
  private @Nullable Annotation annotation;

  FurtherOutputs(List<Input> inputs) {
    this.inputs = inputs;
  }

  void open(
      @Nullable Path reportPath,
      @Nullable Path annotatedPath,
      List<Path> keyFiles,
      boolean allowUnsigned)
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
        Stream.concat(inputs.stream(), Input.expand(keyFiles).stream())
            .map(input -> Objects.requireNonNullElse(input.path(), Path.of("/dev/stdin")))
            .toList();
    if (reportPath != null) {
      OutputFile.requireNoInput(reportPath, read);
      reportFile = new OutputFile(reportPath, true, false);
      report = new ReportData(allowUnsigned);
    }
    if (annotatedPath != null) {
      OutputFile.requireNoInput(annotatedPath, read);
      annotatedFile = new OutputFile(annotatedPath, true, false);
      annotation = new Annotation(inputs);
    }
  }

  @Override
  public void accept(Packet packet) {
    if (report != null) {
      report.accept(packet);
    }
    if (annotation != null) {
      annotation.accept(packet);
    }
  }

  void write(SummaryText summary, InputRun run, Terminal terminal) throws IOException {
    if (reportFile != null && report != null) {
      reportFile.commit(new HtmlReport(report, summary, inputs, run.formats().rings())::writeTo);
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
