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
      case TEXT -> new TextLines(terminal, input -> false);
      case JSONL -> new JsonLines(terminal);
      case CSV -> new Csv(terminal);
    };
  }

  /** The same for a service, whose text names each record's input unless that is the usual one. */
  public RecordWriter logLines(Terminal terminal, String usualInput) {
    return this == TEXT
        ? new TextLines(terminal, input -> !input.equals(usualInput))
        : lines(terminal);
  }
}
