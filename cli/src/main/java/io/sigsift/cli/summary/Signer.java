package io.sigsift.cli.summary;

import io.sigsift.Result;
import org.jspecify.annotations.Nullable;

/** Who signed a record, as summaries and reports group them. */
public final class Signer {
  private Signer() {}

  /**
   * A keyless signer has a new key each time, so it goes by its identity. That is marked where the
   * evidence for it has failed. Null if the record names no signer.
   */
  public static @Nullable String of(Result result) {
    String identity = result.identity().orElse(null);
    if (identity == null) {
      return result.key().orElse(null);
    }
    String issuer = result.issuer().orElse("");
    return (result.signedAt().isPresent() ? "" : "someone who claims to be ")
        + identity
        + " ("
        + (issuer.isEmpty() ? "no issuer" : issuer)
        + ")";
  }
}
