package io.sigsift.cli;

/** The values of {@code --format}. */
enum OutputFormat {
  TEXT,
  JSONL,
  CSV;

  /** The writer of a line for each record. */
  RecordWriter lines(Terminal terminal) {
    return switch (this) {
      case TEXT -> new TextLines(terminal);
      case JSONL -> new JsonLines(terminal);
      case CSV -> new Csv(terminal);
    };
  }
}
