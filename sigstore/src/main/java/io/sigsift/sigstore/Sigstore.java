package io.sigsift.sigstore;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.keyless.Bundle;
import io.sigsift.keyless.Identity;
import io.sigsift.keyless.JsonValue;
import io.sigsift.keyless.Keyless;
import io.sigsift.keyless.Signatures;
import java.io.IOException;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The service that the library finds. */
public final class Sigstore implements Keyless {
  /** For {@link java.util.ServiceLoader}. */
  public Sigstore() {}

  @Override
  public Roots open(List<RootFile> files, List<Identity> identities) throws IOException {
    List<TrustedRoot> roots = new ArrayList<>();
    for (RootFile file : files) {
      try {
        for (JsonValue root : JsonValue.parseAll(file.json(), 0, file.json().length)) {
          roots.add(TrustedRoot.read(file.label(), root));
        }
      } catch (IOException e) {
        throw new IOException(file.label() + ": a broken trusted root: " + e.getMessage(), e);
      }
    }
    Signers signers = new Signers(identities);
    return (bundle, signatures, checks) -> judge(roots, signers, bundle, signatures, checks);
  }

  /**
   * All the evidence must hold under one root. If it does under none, the root that got furthest is
   * reported.
   */
  private static Finding judge(
      List<TrustedRoot> roots,
      Signers signers,
      Bundle bundle,
      Signatures signatures,
      @Nullable List<Check> checks) {
    Signer named = new Signer(null, "", null);
    Evidence evidence;
    try {
      named = Signers.namedIn(bundle.leaf());
      evidence = Evidence.read(bundle);
    } catch (IOException | InvalidKeyException e) {
      if (checks != null) {
        checks.add(new Check("evidence", String.valueOf(e.getMessage()), false));
      }
      return new Finding(Reason.UNREADABLE_EVIDENCE, named);
    }
    Examination best = null;
    for (int i = 0; i < roots.size() && (best == null || best.refusal != null); i++) {
      Examination next =
          new Examination(roots.get(i), bundle, evidence, signatures, checks != null);
      next.run(signers, named);
      best = best == null || next.refusal == null || next.passed > best.passed ? next : best;
    }
    if (checks != null) {
      checks.addAll(requireNonNull(best).checks);
    }
    return new Finding(
        requireNonNull(best).refusal, new Signer(named.identity(), named.issuer(), best.signedAt));
  }
}
