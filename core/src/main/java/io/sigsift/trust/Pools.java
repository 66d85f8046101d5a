package io.sigsift.trust;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The memory of a {@link KeyRing}: one pool for the certificates that are vouched for, which stay,
 * and one for those of strangers, of which the oldest go first. What options gave is not charged.
 */
final class Pools {
  /** A stranger's place in the queue, and its key's under two handles. */
  private static final int STRANGER_BYTES = 56 + 2 * ByHandle.ENTRY_BYTES;

  private final KeyRing.Budget budget;
  private final Set<Link> strangers = new LinkedHashSet<>();
  private long strangerWeight;
  private long vouchedWeight;
  private boolean charging;

  Pools(KeyRing.Budget budget) {
    this.budget = budget;
  }

  void startCharging() {
    charging = true;
  }

  void addStranger(Link link) {
    if (charging) {
      strangers.add(link);
      strangerWeight += STRANGER_BYTES + link.weight;
    }
  }

  /** Moves a certificate to the pool where it stays; false if that is full. */
  boolean vouchFor(Link link) {
    if (strangers.contains(link)) {
      if (vouchedWeight + link.weight > budget.vouchedBytes()) {
        return false;
      }
      release(link);
      vouchedWeight += link.weight;
    }
    return true;
  }

  /** Charges what has grown around a certificate to its pool. */
  void charge(Link link, long bytes) {
    link.weight += bytes;
    if (strangers.contains(link)) {
      strangerWeight += bytes;
    } else if (charging) {
      vouchedWeight += bytes;
    }
  }

  boolean isVouchedFull() {
    return vouchedWeight > budget.vouchedBytes();
  }

  /** Takes out the oldest stranger, if there are too many. */
  @Nullable Link pollSurplus() {
    if (strangerWeight <= budget.strangerBytes()) {
      return null;
    }
    Link oldest = strangers.iterator().next();
    release(oldest);
    return oldest;
  }

  private void release(Link link) {
    strangers.remove(link);
    strangerWeight -= STRANGER_BYTES + link.weight;
  }
}
