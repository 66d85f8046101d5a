package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Traces;

/**
 * Whom the certificates that one pass has forgotten were waiting for, and whether such a signer
 * came afterwards. Only then can reading the input again complete a chain.
 */
final class Losses {
  private final Traces awaited;

  private boolean roleCameLate;
  private boolean aliasCameLate;

  Losses(long budgetBytes) {
    this.awaited = new Traces(budgetBytes);
  }

  void add(Link forgotten) {

    for (Endorsement next = forgotten.endorsement; next != null; next = next.inner) {
      next.signer.awaited().stream()
          .map(Bytes::array)
          .filter(handle -> !awaited.mayHold(handle))
          .forEach(awaited::add);
    }
  }

  /** A handle now leads to a role that is vouched for, or by hearsay to an anchor. */
  void onNews(Bytes handle, boolean hearsay) {
    if (awaited.mayHold(handle.array())) {
      roleCameLate |= !hearsay;
      aliasCameLate |= hearsay;
    }
  }

  /** Anchors never lose a name, so new ones of those count only in the first pass. */
  boolean callForAnotherPass(boolean first) {
    return roleCameLate || (first && aliasCameLate);
  }
}
