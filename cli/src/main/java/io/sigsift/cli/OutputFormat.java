package io.sigsift.cli;

/** The values of {@code --format}. */
enum OutputFormat {
  TEXT,
  JSONL,
  CSV
}
