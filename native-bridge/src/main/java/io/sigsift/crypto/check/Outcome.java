package io.sigsift.crypto.check;

/** The answer to one {@link SignatureCheck}. */
public enum Outcome {
  MATCH,
  MISMATCH,
  /** The engine lacks the key's algorithm or curve. */
  UNSUPPORTED
}
