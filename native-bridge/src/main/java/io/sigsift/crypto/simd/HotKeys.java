package io.sigsift.crypto.simd;

import io.sigsift.crypto.key.VerificationKey;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * The kernel's tables for the keys that sign much, within a budget of native memory. When that is
 * spent, a table gives way only after it has long been idle, so that more keys than fit do not
 * thrash.
 */
public final class HotKeys {
  /** About 2,000 P-256 keys, or 1,300 Ed25519 keys. */
  public static final long BUDGET_BYTES = Long.getLong("sigsift.simd.megabytes", 512) << 20;

  /** The checks, under any key, after which an unused table counts as idle. */
  static final long IDLE_CHECKS = 1 << 20;

  private static final class Table {
    final long address;
    final long bytes;
    long lastUse;

    Table(long address, long bytes, long now) {
      this.address = address;
      this.bytes = bytes;
      this.lastUse = now;
    }
  }

  /** Held for reading while any address is in use, and for writing to release one. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private final Map<VerificationKey, Table> tables = new ConcurrentHashMap<>();
  private final AtomicLong bytes = new AtomicLong();
  private final AtomicLong clock = new AtomicLong();
  private final Kernel kernel;
  private final long budget;
  private volatile long lastSweep;

  HotKeys(Kernel kernel, long budget) {
    this.kernel = kernel;
    this.budget = budget;
  }

  /** Counts checks as done, and returns the time for {@link #addressOf}. */
  long advance(int checks) {
    return clock.addAndGet(checks);
  }

  Lock pin() {
    return lock.readLock();
  }

  /** Notes a check under a key, and builds its table when that is due. The pin must not be held. */
  void warm(VerificationKey key, KernelAlgorithm algorithm, long now) {
    if (tables.containsKey(key) || ++key.coldChecks < Kernel.hotAfter(algorithm)) {
      return;
    }
    key.coldChecks = 0;
    long size = kernel.tableBytes(algorithm);
    if (bytes.get() + size > budget && now - lastSweep >= IDLE_CHECKS / 4) {
      lastSweep = now;
      releaseUnusedSince(now - IDLE_CHECKS);
    }
    long address = bytes.addAndGet(size) <= budget ? kernel.prepare(algorithm, key) : 0;
    if (address == 0 || tables.putIfAbsent(key, new Table(address, size, now)) != null) {
      Kernel.release(address);
      bytes.addAndGet(-size);
    }
  }

  /** The key's table, or 0. It is good for as long as the pin is held. */
  long addressOf(VerificationKey key, long now) {
    Table table = tables.get(key);
    // Written seldom, since all workers read this cache line.
    if (table != null && now - table.lastUse > IDLE_CHECKS / 64) {
      table.lastUse = now;
    }
    return table == null ? 0 : table.address;
  }

  void releaseUnusedSince(long time) {
    lock.writeLock().lock();
    try {
      tables.forEach(
          (key, table) -> {
            if (table.lastUse < time && tables.remove(key, table)) {
              Kernel.release(table.address);
              bytes.addAndGet(-table.bytes);
            }
          });
    } finally {
      lock.writeLock().unlock();
    }
  }
}
