package io.sigsift.cli.summary;

import org.jspecify.annotations.Nullable;

/** The algorithms and signers that packets name, whatever their verdicts. */
final class Census {
  final Counter algorithms = new Counter(64);
  final Counter signers = new Counter(10_000);

  /** Whether some signers are keyless, and go by their identities. */
  boolean hasIdentities;

  void add(@Nullable String algorithm, @Nullable String key) {
    if (algorithm != null) {
      algorithms.add(algorithm);
    }
    if (key != null) {
      signers.add(key);
    }
  }
}
