package io.sigsift.spark;

import io.sigsift.Session;
import io.sigsift.Verifier;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What every task needs. It is broadcast, so the tasks of one executor share its chains and caches.
 */
final class Plan implements Serializable {
  final Verifier verifier;
  final Storage storage;
  private transient @Nullable Session session;

  Plan(Verifier verifier, Storage storage) {
    this.verifier = verifier;
    this.storage = storage;
  }

  Plan with(List<byte[]> certificates) {
    return new Plan(verifier.withCertificates(certificates), storage);
  }

  /**
   * This machine's session. Replay rules need the Interests of all machines, so they come later.
   */
  synchronized Session session() {
    if (session == null) {
      session = verifier.open(Session.Mode.DEFERRED_REPLAY);
      session.keepPackets(result -> false);
    }
    return session;
  }
}
