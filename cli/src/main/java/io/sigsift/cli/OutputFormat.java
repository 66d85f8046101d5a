package io.sigsift.cli;

import org.jspecify.annotations.Nullable;

/** The values of {@code --format}. */
enum OutputFormat {
  TEXT,
  JSONL,
  CSV;

  /** The writer of single records; null for text, which groups them. */
  @Nullable RecordWriter writer(Terminal terminal) {
    return switch (this) {
      case TEXT -> null;
      case JSONL -> new JsonLines(terminal);
      case CSV -> new Csv(terminal);
    };
  }
}
