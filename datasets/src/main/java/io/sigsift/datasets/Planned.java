package io.sigsift.datasets;

import io.sigsift.Kind;
import io.sigsift.Verdict;

/**
 * A generated packet, with the verdicts that follow from how it was made.
 *
 * @param bytes the packet
 * @param kind its kind
 * @param name its name as records print it
 * @param verdict its verdict when first seen
 * @param isManifest whether it only vouches for others, and so comes on top of the packets asked
 *     for
 */
record Planned(byte[] bytes, Kind kind, String name, Verdict verdict, boolean isManifest) {
  Planned(byte[] bytes, Kind kind, String name, Verdict verdict) {
    this(bytes, kind, name, verdict, false);
  }

  /** The packet seen once more. */
  Planned again() {
    return kind == Kind.NDN_INTEREST && verdict == Verdict.VALID
        ? new Planned(bytes, kind, name, Verdict.REPLAYED)
        : this;
  }

  /** The packet with one bit changed. */
  Planned altered(int at) {
    byte[] changed = bytes.clone();
    changed[at] ^= 1;
    return new Planned(changed, kind, name, Verdict.INVALID);
  }
}
