package io.sigsift.keyless;

import io.sigsift.Reason;
import java.io.IOException;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Judges the evidence in Sigstore bundles. It is found through {@link ServiceLoader}. */
public interface Keyless {
  /** A file of trusted roots, in UTF-8. */
  record RootFile(String label, byte[] json) implements Serializable {}

  /** Trusted roots with the signers that they may vouch for. Threads share it. */
  interface Roots {
    /**
     * Makes every check but that of the envelope's own signature. Given the same answers it asks
     * about the same signatures in the same order, so a caller may first run it to collect them for
     * a batch.
     *
     * @param checks if there is one, it gets each check that was made
     */
    Finding judge(Bundle bundle, Signatures signatures, @Nullable List<Check> checks);
  }

  /** One check, in words. */
  record Check(String label, String text, boolean holds) {}

  /**
   * What became of a bundle.
   *
   * @param refusal null if every check holds
   * @param signer whom its certificate names
   */
  record Finding(@Nullable Reason refusal, Signer signer) {}

  /**
   * Whom a certificate names.
   *
   * @param identity its URI or e-mail address; null if it has neither
   * @param issuer the OIDC issuer; empty if it has none
   * @param signedAt the earliest proven time; null unless all the evidence holds, and so proves the
   *     rest
   */
  record Signer(@Nullable String identity, String issuer, @Nullable Instant signedAt)
      implements Serializable {}

  /**
   * Reads the roots.
   *
   * @throws IOException naming the file and the cause
   * @throws IllegalArgumentException for an expression that is wrong
   */
  Roots open(List<RootFile> files, List<Identity> identities) throws IOException;
}
