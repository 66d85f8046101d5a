package io.sigsift.spark;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Summary;
import io.sigsift.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One of the {@link Queries}, and what the library says to the same input.
 *
 * @param file where it was written
 * @param input its path or glob
 * @param options each as {@code NAME=VALUE}
 */
record Query(Path file, Path input, List<String> options) {
  static Query write(Path file, String action, Path input, String... options) throws IOException {
    Files.write(
        file, Stream.concat(Stream.of(action, input.toString()), Stream.of(options)).toList());
    return new Query(file, input, List.of(options));
  }

  /** Spark's sorted rows, with tabs between the columns; or one line that says why it failed. */
  List<String> answer() throws IOException {
    return Files.readAllLines(Path.of(file + ".answer"));
  }

  List<String> column(Column column) throws IOException {
    return answer().stream().map(row -> row.split("\t")[column.ordinal()]).toList();
  }

  /** The rows for one run over the input, as the command makes it. */
  List<String> expected() throws IOException {
    return expected(List.of(input), options);
  }

  /** The same where the command must be called otherwise. */
  static List<String> expected(List<Path> inputs, List<String> options) throws IOException {
    List<String> rows = new ArrayList<>();
    Verifier.Builder builder = Verifier.builder().warnings(warning -> {});
    for (String option : options) {
      String[] parts = option.split("=", 2);
      builder.option(parts[0].replaceFirst("\\..*", ""), parts[1]);
    }
    try (Verifier verifier = builder.build()) {
      Summary summary = verifier.verify(inputs, record -> rows.add(rowOf(record)));
      for (String cause : summary.unchecked()) {
        String file = "file:" + cause.substring(0, cause.indexOf(": "));
        rows.add(
            file
                + "\t0\tnull\tnull\tnull\tunknown\tnull\tunchecked"
                + "\tnull".repeat(11)
                + "\tfile:"
                + cause);
      }
    }
    return rows.stream().sorted().toList();
  }

  private static String rowOf(Result record) {
    return Stream.of(
            "file:" + record.input(),
            record.frame(),
            record.time().map(time -> time.truncatedTo(ChronoUnit.MICROS)),
            record.source(),
            record.destination(),
            record.kind().code(),
            record.name(),
            record.verdict().code(),
            record.reason().map(Reason::code),
            record.algorithm(),
            record.key(),
            record.dsseVersion().map(DsseVersion::code),
            record.carrier(),
            record.carriedIn(),
            Optional.of(record.depth()).filter(depth -> depth > 0),
            Optional.of(record.accepted()).filter(accepted -> accepted),
            record.identity(),
            record.issuer(),
            record.signedAt(),
            record.unchecked().stream().findFirst())
        .map(cell -> String.valueOf(cell instanceof Optional<?> maybe ? maybe.orElse(null) : cell))
        .collect(Collectors.joining("\t"));
  }
}
