package io.sigsift.ccnx;

import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One worker's checks of Merkle leaves. A leaf of a tree that it has verified costs no public-key
 * operation. Otherwise its root is queued, so that roots reach the engine together, forged ones
 * too.
 */
final class Leaves {
  private final Checker checker;
  private final MerklePath path;
  private final @Nullable VerifiedTrees trees;

  /** The hashes of the signatures whose roots were queued in this batch. */
  private final Set<Integer> queued = new HashSet<>();

  private long hits;
  private long misses;

  Leaves(Checker checker) {
    this.checker = checker;
    this.path = new MerklePath(checker.hasher());
    this.trees = checker.isCaching() ? new VerifiedTrees() : null;
  }

  /**
   * Whether another leaf has queued this signature, after which this one will likely cost nothing.
   */
  boolean isWorthWaitingFor(SignedObject leaf) {
    return !queued.isEmpty() && queued.contains(VerifiedTrees.hashOf(leaf.check));
  }

  /**
   * For a leaf that is aimed at a key. If it says that the root was queued, {@link #conclude} must
   * follow the checker's run. Otherwise the leaf's check has its outcome.
   */
  boolean submit(SignedObject leaf) {
    if (isCovered(leaf)) {
      return false;
    }
    if (!checker.submit(leaf.rootCheck(path))) {
      conclude(leaf);
      return false;
    }
    if (trees != null) {
      queued.add(VerifiedTrees.hashOf(leaf.check));
    }
    return true;
  }

  /** The same without the queue. */
  Outcome verify(SignedObject leaf) {
    if (!isCovered(leaf)) {
      checker.check(leaf.rootCheck(path));
      conclude(leaf);
    }
    return leaf.check.outcome;
  }

  void conclude(SignedObject leaf) {
    misses += leaf.check.reachedEngine ? 1 : 0;
    hits += leaf.check.reachedEngine ? 0 : 1;
    if (trees != null && leaf.check.outcome == Outcome.MATCH) {
      path.resume(leaf.leafHash, leaf.witness);
      trees.add(leaf.check, leaf.witness, path);
    }
  }

  void endBatch() {
    queued.clear();
    if (hits + misses > 0) {
      checker.counts().merkleHits.add(hits);
      checker.counts().merkleMisses.add(misses);
      hits = 0;
      misses = 0;
    }
  }

  private boolean isCovered(SignedObject leaf) {
    path.start(leaf.message, leaf.witness);
    if (trees == null || !trees.covers(leaf.check, leaf.witness, path)) {
      return false;
    }
    hits++;
    leaf.check.outcome = Outcome.MATCH;
    return true;
  }
}
