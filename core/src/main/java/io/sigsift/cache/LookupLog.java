package io.sigsift.cache;

import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.check.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A run's lookups in the result cache, from which follow its misses in a cache of any size.
 *
 * <p>They are played through real {@link ResultCache}s, in the rounds in which they came. Those up
 * to the default size get every lookup, so their counts are exact. Larger ones are played at the
 * end, from a bounded log. When that fills, it keeps only the checks with certain bits, half as
 * many each time, and a cache that is as much smaller stands in for the real one. Only misses are
 * scaled up again, because in a large cache a popular check has few of them and so cannot tilt the
 * sample.
 */
public final class LookupLog {
  private static final int MOST_LOGGED = 1 << 22;
  private static final int BUFFERED = 1 << 16;
  private static final int SMALLEST = 16;

  /** Below these bits lie those by which the cache picks a set and a victim. */
  private static final int SAMPLED_FROM_BIT = 34;

  /** Beyond this a sample is too thin to stand in for anything. */
  private static final int MOST_HALVINGS = 14;

  private static final long STARTS_ROUND = Long.MIN_VALUE;

  private final int bound;
  private final int largestExact;
  private final SortedMap<Long, Player> exact = new TreeMap<>();
  private final long[] buffer = new long[BUFFERED];
  private int buffered;
  private long[] log = new long[SMALLEST];
  private int logged;
  private int halvings;
  private long total;

  public LookupLog() {
    this(MOST_LOGGED, ResultCache.DEFAULT_ENTRIES);
  }

  LookupLog(int bound, int largestExact) {
    this.bound = bound;
    this.largestExact = largestExact;
  }

  /** Takes a check that is alone in its round, by its SHA-256. */
  public void add(byte[] identity) {
    add(new long[] {BigEndian.i64(identity, 0), BigEndian.i64(identity, Long.BYTES)}, 1);
  }

  synchronized void add(long[] identities, int count) {
    total += count;
    for (int i = 0; i < count; i++) {
      if (buffered == BUFFERED) {
        drain();
      }
      int at = i * ResultCache.WORDS;
      long check = (identities[at + 1] << 32 | (identities[at] & 0xffffffffL)) & ~STARTS_ROUND;
      buffer[buffered++] = i == 0 ? check | STARTS_ROUND : check;
    }
  }

  public synchronized long lookups() {
    return total;
  }

  /** Whether the misses of caches beyond the default size are estimates. */
  public synchronized boolean isSample() {
    drain();
    return halvings > 0;
  }

  /**
   * The misses at each power of two, up to this size or one that holds every check, whichever is
   * more.
   */
  public synchronized SortedMap<Long, Long> missesBySize(long atLeast) {
    drain();
    long distinct = distinct() << halvings;
    SortedMap<Long, Long> misses = new TreeMap<>();
    for (long entries = SMALLEST; ; entries *= 2) {
      Player player = exact.get(entries);
      long missed =
          player != null
              ? player.misses
              : Math.min(total, playLog(entries >> halvings) << halvings);
      misses.put(entries, missed);
      // A few checks may share a set at any size.
      if (entries >= atLeast
          && entries >= distinct
          && (missed <= distinct || entries >= 16 * distinct)) {
        return misses;
      }
    }
  }

  private void drain() {
    for (long entries = SMALLEST; entries <= largestExact; entries *= 2) {
      Player player = exact.computeIfAbsent(entries, size -> new Player(size.intValue()));
      for (int i = 0; i < buffered; i++) {
        player.play(buffer[i]);
      }
    }
    for (int i = 0; i < buffered; i++) {
      while (logged >= bound && halvings < MOST_HALVINGS) {
        halve();
      }
      keep(buffer[i]);
    }
    buffered = 0;
  }

  private void halve() {
    halvings++;
    int before = logged;
    logged = 0;
    for (int i = 0; i < before; i++) {
      keep(log[i]);
    }
  }

  /** A check that follows itself is a hit in any large cache, and no halving would thin it out. */
  private void keep(long lookup) {
    long check = lookup & ~STARTS_ROUND;
    boolean sampled = (check >>> SAMPLED_FROM_BIT & ((1L << halvings) - 1)) == 0;
    if (sampled && logged < bound && (logged == 0 || log[logged - 1] != check)) {
      log = logged < log.length ? log : Arrays.copyOf(log, 2 * logged);
      log[logged++] = check;
    }
  }

  private long distinct() {
    long[] sorted = Arrays.copyOf(log, logged);
    Arrays.sort(sorted);
    return IntStream.range(0, logged).filter(i -> i == 0 || sorted[i] != sorted[i - 1]).count();
  }

  /** A slice of the sets at a time, to bound memory. In so large a cache, rounds hardly matter. */
  private long playLog(long entries) {
    int sliceEntries = (int) Math.max(ResultCache.WAYS, Math.min(entries, largestExact));
    long slices = Math.max(1, entries / sliceEntries);
    int sliceBit = Integer.numberOfTrailingZeros(sliceEntries / ResultCache.WAYS);
    long misses = 0;
    for (long slice = 0; slice < slices; slice++) {
      Player player = new Player(sliceEntries);
      for (int i = 0; i < logged; i++) {
        if ((log[i] >>> sliceBit & (slices - 1)) == slice) {
          player.play(log[i] | STARTS_ROUND);
        }
      }
      misses += player.misses;
    }
    return misses;
  }

  /** Asks a cache as a {@link Checker} does: a round's misses are settled only at its end. */
  private static final class Player {
    private final ResultCache cache;
    private final long[] identity = new long[ResultCache.WORDS];
    private final List<Long> claimed = new ArrayList<>();
    long misses;

    Player(int entries) {
      cache = new ResultCache(entries);
    }

    void play(long lookup) {
      if ((lookup & STARTS_ROUND) != 0) {
        claimed.forEach(check -> cache.settle(identityOf(check), 0, Outcome.MATCH));
        claimed.clear();
      }
      if (cache.claim(identityOf(lookup), 0) == ResultCache.Lookup.CLAIMED) {
        claimed.add(lookup);
        misses++;
      }
    }

    private long[] identityOf(long lookup) {
      identity[0] = (int) lookup;
      identity[1] = (lookup & ~STARTS_ROUND) >>> 32;
      return identity;
    }
  }
}
