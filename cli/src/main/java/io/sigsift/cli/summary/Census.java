package io.sigsift.cli.summary;

import io.sigsift.Result;

/** The algorithms and signers that packets name, whatever their verdicts. */
final class Census {
  final Counter algorithms = new Counter(64);
  final Counter signers = new Counter(10_000);

  void add(Result result) {
    String algorithm = result.algorithm().orElse(null);
    if (algorithm != null) {
      algorithms.add(algorithm);
    }
    String key = result.key().orElse(null);
    if (key != null) {
      signers.add(key);
    }
  }
}
