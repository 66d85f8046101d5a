package io.sigsift.cache;

import java.util.concurrent.atomic.LongAdder;

/** Hits and misses of one run, added up over its workers. */
public final class CacheCounts {
  public final LongAdder hits = new LongAdder();

  /** Checks that reached the engine. */
  public final LongAdder verifications = new LongAdder();

  /** Merkle leaves whose root needed no public-key operation. */
  public final LongAdder merkleHits = new LongAdder();

  public final LongAdder merkleMisses = new LongAdder();
}
