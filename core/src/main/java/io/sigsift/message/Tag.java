package io.sigsift.message;

import java.io.Serializable;

/**
 * How the reader marks a message for its format. Each format has an enum of its own, and to all
 * other code the constants are only labels.
 */
public interface Tag extends Serializable {
  /** For bytes of which nothing can be told. No format judges them. */
  enum None implements Tag {
    UNKNOWN
  }
}
