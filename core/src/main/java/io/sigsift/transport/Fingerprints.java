package io.sigsift.transport;

/** A set of hashes in fixed memory, in which a new one may push out an old. */
public final class Fingerprints {
  private static final int SLOTS = 1 << 18;

  private long[] slots = {};

  public void add(long hash) {
    slots = slots.length > 0 ? slots : new long[SLOTS];
    slots[slotOf(hash)] = hash;
  }

  public boolean contains(long hash) {
    return slots.length > 0 && slots[slotOf(hash)] == hash;
  }

  public void clear() {
    slots = new long[0];
  }

  private static int slotOf(long hash) {
    return (int) hash & (SLOTS - 1);
  }
}
