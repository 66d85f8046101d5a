package io.sigsift.cli;

import io.sigsift.pipeline.Configuration;

/** The values of {@code --format}. */
enum OutputFormat {
  TEXT,
  JSONL,
  CSV;

  /** A line for each record, or in text for each problem. */
  RecordWriter lines(Terminal terminal, Configuration configuration) {
    return switch (this) {
      case TEXT -> new ProblemLines(terminal, configuration.allowUnsigned());
      case JSONL -> new JsonLines(terminal);
      case CSV -> new Csv(terminal);
    };
  }
}
