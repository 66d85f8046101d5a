package io.sigsift.cache;

import io.sigsift.crypto.check.Outcome;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Outcomes of signature checks by their identity, a SHA-256 over key, algorithm, digest and
 * signature.
 *
 * <p>A flat four-way table, so that a lookup allocates nothing and its size is fixed. The last two
 * bits of an identity give way to the entry's state. A worker that misses leaves a pending entry
 * and owes its outcome; others that meet the same check wait for that rather than repeat it. A
 * worker settles all that it owes before it waits, so waits cannot form a cycle.
 */
public final class ResultCache {
  public static final int DEFAULT_ENTRIES = 1 << 18;

  /** The longs in an identity. */
  static final int WORDS = 4;

  static final int WAYS = 4;

  private static final int LOCKS = 1024;
  private static final long STATE = 3;
  private static final long EMPTY = 0;
  private static final long PENDING = 1;
  private static final long MATCH = 2;
  private static final long MISMATCH = 3;

  /** What a lookup found. */
  enum Lookup {
    MATCH,
    MISMATCH,
    /** The caller must verify, then call {@link #settle}. */
    CLAIMED,
    /** Someone is verifying it; {@link #await} has the outcome. */
    PENDING
  }

  private final long[] table;
  private final int setMask;
  private final Object[] locks = new Object[LOCKS];

  /** Makes a cache of this many entries, a power of two and at least 4. */
  public ResultCache(int entries) {
    table = new long[entries * WORDS];
    setMask = entries / WAYS - 1;
    Arrays.setAll(locks, i -> new Object());
  }

  /**
   * Draws the sets of this many identities into the calling core's cache. Under the locks, each
   * miss would wait for the one before. The result means nothing, but the caller must keep it.
   */
  long prefetch(long[] identities, int count) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      int first = ((int) identities[i * WORDS] & setMask) * WAYS * WORDS;
      sum += table[first] + table[first + WAYS * WORDS / 2] + table[first + WAYS * WORDS - 1];
    }
    return sum;
  }

  Lookup claim(long[] identities, int at) {
    int set = (int) identities[at] & setMask;
    synchronized (lockOf(set)) {
      int entry = find(set, identities, at);
      if (entry >= 0) {
        long state = state(entry);
        return state == PENDING ? Lookup.PENDING : state == MATCH ? Lookup.MATCH : Lookup.MISMATCH;
      }
      entry = victim(set, (int) identities[at + 1]);
      if (entry >= 0) {
        System.arraycopy(identities, at, table, entry, WORDS);
        setState(entry, PENDING);
      }
      return Lookup.CLAIMED;
    }
  }

  /** Ends a claim; without a definite outcome the entry is dropped. */
  void settle(long[] identities, int at, @Nullable Outcome outcome) {
    int set = (int) identities[at] & setMask;
    Object lock = lockOf(set);
    synchronized (lock) {
      int entry = find(set, identities, at);
      if (entry >= 0) {
        setState(
            entry,
            outcome == Outcome.MATCH ? MATCH : outcome == Outcome.MISMATCH ? MISMATCH : EMPTY);
      }
      lock.notifyAll();
    }
  }

  /** The outcome that another worker owed, or null if the caller must verify after all. */
  @Nullable Outcome await(long[] identities, int at) {
    int set = (int) identities[at] & setMask;
    Object lock = lockOf(set);
    synchronized (lock) {
      int entry = find(set, identities, at);
      while (entry >= 0 && state(entry) == PENDING) {
        try {
          lock.wait();
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          return null;
        }
        entry = find(set, identities, at);
      }
      return entry < 0 ? null : state(entry) == MATCH ? Outcome.MATCH : Outcome.MISMATCH;
    }
  }

  private Object lockOf(int set) {
    return locks[set & (LOCKS - 1)];
  }

  private int find(int set, long[] identities, int at) {
    for (int way = 0; way < WAYS; way++) {
      int entry = (set * WAYS + way) * WORDS;
      if (table[entry] == identities[at]
          && table[entry + 1] == identities[at + 1]
          && table[entry + 2] == identities[at + 2]
          && ((table[entry + 3] ^ identities[at + 3]) & ~STATE) == 0
          && state(entry) != EMPTY) {
        return entry;
      }
    }
    return -1;
  }

  /** An empty way, else any that nobody waits for, else -1. */
  private int victim(int set, int random) {
    int victim = -1;
    for (int way = 0; way < WAYS; way++) {
      int entry = (set * WAYS + ((way + random) & (WAYS - 1))) * WORDS;
      if (state(entry) == EMPTY) {
        return entry;
      }
      if (state(entry) != PENDING) {
        victim = entry;
      }
    }
    return victim;
  }

  private long state(int entry) {
    return table[entry + WORDS - 1] & STATE;
  }

  private void setState(int entry, long state) {
    table[entry + WORDS - 1] = (table[entry + WORDS - 1] & ~STATE) | state;
  }
}
