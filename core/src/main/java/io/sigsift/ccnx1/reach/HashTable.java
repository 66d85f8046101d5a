package io.sigsift.ccnx1.reach;

import io.sigsift.bytes.BigEndian;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Whole SHA-256 hashes, each with the manifest that lists it, at about 42 bytes each. A hash may
 * stand in it under several manifests. Nothing is ever removed.
 *
 * <p>Entries lie in the order of their arrival, which is mostly the order in which they are asked
 * for. An index by open addressing leads to them. The bits of a slot that the entry's number leaves
 * free hold more of the hash, so that a probe seldom touches another's entry.
 */
final class HashTable {
  private static final int WORDS = 4;
  private static final int PAGE_BITS = 10;
  private static final int PAGE_ENTRIES = 1 << PAGE_BITS;
  private static final int ENTRY_BYTES = WORDS * Long.BYTES + Integer.BYTES;
  private static final int MOST_SLOTS = 1 << 28;

  /** A signer chooses its pointers freely, and must not be able to make them collide. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private final long budgetBytes;
  private long[][] hashes = new long[1][];
  private Voucher[][] vouchers = new Voucher[1][];
  private int[] index = new int[64];
  private int size;
  private long voucherBytes;
  private @Nullable Voucher last;

  HashTable(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  long bytes() {
    return (long) size * ENTRY_BYTES + (long) index.length * Integer.BYTES + voucherBytes;
  }

  /** Whether one more entry stays within its budget. */
  boolean hasRoom() {
    long slots = isCrowded() ? 2L * index.length : index.length;
    return size == 0
        || (slots <= MOST_SLOTS
            && bytes() + ENTRY_BYTES + (slots - index.length) * Integer.BYTES <= budgetBytes);
  }

  /** The first manifest that lists the hash at this place and passes the test. */
  @Nullable Voucher find(byte[] bytes, int at, Predicate<Voucher> wanted) {
    long first = BigEndian.i64(bytes, at);
    long second = BigEndian.i64(bytes, at + 8);
    long third = BigEndian.i64(bytes, at + 16);
    long fourth = BigEndian.i64(bytes, at + 24);
    int spread = spread(first, second, third, fourth);
    int mask = index.length - 1;
    for (int slot = spread & mask; index[slot] != 0; slot = (slot + 1) & mask) {
      if (((index[slot] ^ spread) & ~mask) == 0) {
        int entry = (index[slot] & mask) - 1;
        long[] page = hashes[entry >> PAGE_BITS];
        int place = entry & (PAGE_ENTRIES - 1);
        if (page[WORDS * place] == first
            && page[WORDS * place + 1] == second
            && page[WORDS * place + 2] == third
            && page[WORDS * place + 3] == fourth
            && wanted.test(vouchers[entry >> PAGE_BITS][place])) {
          return vouchers[entry >> PAGE_BITS][place];
        }
      }
    }
    return null;
  }

  /**
   * Draws the slots of this many hashes into the calling core's cache, so that their misses
   * overlap. The result means nothing, but the caller must keep it.
   */
  int prefetch(byte[] bytes, int count) {
    int sum = 0;
    for (int at = 0; at < count * WORDS * Long.BYTES; at += WORDS * Long.BYTES) {
      int spread =
          spread(
              BigEndian.i64(bytes, at),
              BigEndian.i64(bytes, at + 8),
              BigEndian.i64(bytes, at + 16),
              BigEndian.i64(bytes, at + 24));
      sum += index[spread & (index.length - 1)];
    }
    return sum;
  }

  void add(byte[] bytes, int at, Voucher voucher) {
    if (isCrowded()) {
      index = new int[2 * index.length];
      for (int entry = 0; entry < size; entry++) {
        file(entry);
      }
    }
    int page = size >> PAGE_BITS;
    int place = size & (PAGE_ENTRIES - 1);
    if (place == 0) {
      hashes = page < hashes.length ? hashes : Arrays.copyOf(hashes, 2 * page);
      vouchers = page < vouchers.length ? vouchers : Arrays.copyOf(vouchers, 2 * page);
      hashes[page] = new long[WORDS * PAGE_ENTRIES];
      vouchers[page] = new Voucher[PAGE_ENTRIES];
    }
    for (int word = 0; word < WORDS; word++) {
      hashes[page][WORDS * place + word] = BigEndian.i64(bytes, at + word * Long.BYTES);
    }
    vouchers[page][place] = voucher;
    voucherBytes += last == null || last.hash() != voucher.hash() ? voucher.weight() : 0;
    last = voucher;
    file(size++);
  }

  private boolean isCrowded() {
    return size >= index.length / 4 * 3;
  }

  private void file(int entry) {
    long[] page = hashes[entry >> PAGE_BITS];
    int at = WORDS * (entry & (PAGE_ENTRIES - 1));
    int spread = spread(page[at], page[at + 1], page[at + 2], page[at + 3]);
    int mask = index.length - 1;
    int slot = spread & mask;
    while (index[slot] != 0) {
      slot = (slot + 1) & mask;
    }
    index[slot] = (spread & ~mask) | (entry + 1);
  }

  private int spread(long first, long second, long third, long fourth) {
    return (int)
        BigEndian.mix(
            BigEndian.mix(BigEndian.mix(BigEndian.mix(seed ^ first) + second) + third) + fourth);
  }
}
