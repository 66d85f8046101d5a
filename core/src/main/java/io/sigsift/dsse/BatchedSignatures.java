package io.sigsift.dsse;

import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.keyless.Signatures;
import io.sigsift.site.SiteState;
import java.util.ArrayList;
import java.util.List;

/**
 * Lets checks that depend on each other's answers still reach the engine in one batch.
 *
 * <p>A first run is told that every signature matches, and its questions are queued. If they all do
 * match, its result stands. Otherwise it is run again: that run gets the known answers up to the
 * first mismatch, and any further ones at once.
 */
final class BatchedSignatures implements Signatures {
  private final List<SignatureCheck> asked = new ArrayList<>();
  private final Checker checker;
  private final SiteState site;
  private boolean assuming;
  private int known;
  private int next;

  /** It answers at once, until {@link #assume}. */
  BatchedSignatures(Checker checker, SiteState site) {
    this.checker = checker;
    this.site = site;
  }

  void assume() {
    assuming = true;
  }

  /** Once the checker has run: says whether all was as assumed, and ends the assuming. */
  boolean confirm() {
    assuming = false;
    while (known < asked.size()) {
      if (asked.get(known++).outcome != Outcome.MATCH) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean matches(
      VerificationKey key, Algorithm algorithm, byte[] message, byte[] signature) {
    if (next < known) {
      return asked.get(next++).outcome == Outcome.MATCH;
    }
    SignatureCheck check =
        new SignatureCheck()
            .under(key, algorithm.scheme(), algorithm.hash())
            .message(message)
            .signature(signature);
    if (!assuming) {
      return checker.check(check) == Outcome.MATCH;
    }
    checker.submit(check);
    asked.add(check);
    return true;
  }

  @Override
  public boolean distrusts(VerificationKey key) {
    return site.distrustsAny() && site.distrusts(key, null);
  }

  @Override
  public Signatures certain() {
    return new BatchedSignatures(checker, site);
  }
}
