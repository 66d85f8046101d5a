package io.sigsift.ccnx1.reach;

import io.sigsift.bytes.Bytes;
import io.sigsift.message.Sighting;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The manifests that nothing may have vouched for yet, kept in case a parent comes. Anyone can make
 * one, so they have a pool of their own, from which the oldest go first.
 */
final class Orphans {
  private static final int OVERHEAD_BYTES = 220;

  /** One manifest, with its pointers back to back. */
  static final class Orphan {
    final byte[] pointers;
    final Sighting seen;

    /**
     * Whether a key that is trusted everywhere has reached it, so that no other root can add
     * anything.
     */
    boolean settled;

    Orphan(byte[] pointers, Sighting seen) {
      this.pointers = pointers;
      this.seen = seen;
    }
  }

  private final Map<Bytes, Orphan> byHash = new LinkedHashMap<>();
  private long weight;

  boolean isEmpty() {
    return byHash.isEmpty();
  }

  @Nullable Orphan get(Bytes hash) {
    return byHash.get(hash);
  }

  void add(Bytes hash, Orphan orphan) {
    byHash.put(hash, orphan);
    weight += OVERHEAD_BYTES + orphan.pointers.length;
  }

  /** Says whether one had to go that might still have been needed. */
  boolean shrinkTo(long budgetBytes) {
    boolean lost = false;
    for (Iterator<Orphan> oldestFirst = byHash.values().iterator(); weight > budgetBytes; ) {
      Orphan oldest = oldestFirst.next();
      oldestFirst.remove();
      weight -= OVERHEAD_BYTES + oldest.pointers.length;
      lost |= !oldest.settled;
    }
    return lost;
  }
}
