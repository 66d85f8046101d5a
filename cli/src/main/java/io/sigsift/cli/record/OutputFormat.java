package io.sigsift.cli.record;

import io.sigsift.cli.terminal.Terminal;

/** The values of {@code --format}. */
public enum OutputFormat {
  TEXT,
  JSONL,
  CSV;

  /** The writer of a line for each record. */
  public RecordWriter lines(Terminal terminal) {
    return switch (this) {
      case TEXT -> new TextLines(terminal);
      case JSONL -> new JsonLines(terminal);
      case CSV -> new Csv(terminal);
    };
  }
}
