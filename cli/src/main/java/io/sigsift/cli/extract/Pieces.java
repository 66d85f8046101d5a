package io.sigsift.cli.extract;

import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The valid segments of one object, as places in a temporary file. */
final class Pieces {
  /** Where some bytes lie in that file, and the start of their SHA-256. */
  record Piece(long offset, int length, long digestHigh, long digestLow) {
    boolean isCopyOf(Piece other) {
      return length == other.length
          && digestHigh == other.digestHigh
          && digestLow == other.digestLow;
    }
  }

  final NavigableMap<Long, Piece> segments = new TreeMap<>();

  /** The highest that any segment calls the last; -1 while none has. */
  long last = -1;

  boolean conflicting;

  /** Why it is not written; null if it is whole. */
  @Nullable String fault() {
    if (conflicting) {
      return "valid copies of one segment differ";
    }
    if (last < 0) {
      return "no valid segment says which is the last";
    }
    if (segments.lastKey() > last) {
      return "segment " + segments.lastKey() + " comes after the last";
    }
    long expected = 0;
    for (long number : segments.keySet()) {
      if (number != expected) {
        break;
      }
      expected++;
    }
    return expected > last ? null : "segment " + expected + " is missing or not valid";
  }
}
