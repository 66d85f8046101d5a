package io.sigsift.crypto.simd;

import io.sigsift.crypto.key.VerificationKey;
import java.lang.ref.Cleaner;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/**
 * The tables that keys have earned, within one budget of native memory for the whole process.
 *
 * <p>Keys that nobody vouches for have a pool of their own, and a quarter of each pool is kept for
 * small tables. A table is freed with its key. In a full pool it also gives way once it has long
 * been idle, but no sooner, so that more keys than fit do not thrash. A thread may use a table for
 * as long as it holds both the {@linkplain #pin pin} and the key.
 */
public final class KeyTables {
  /** The checks, under any key, after which an unused table counts as idle. */
  static final long IDLE_CHECKS = 1 << 20;

  private static final long MOST_BYTES = 192 << 20;
  private static final Cleaner CLEANER = Cleaner.create();

  public static final KeyTables OF_PROCESS =
      new KeyTables(
          budget(Runtime.getRuntime().maxMemory(), Long.getLong("sigsift.simd.megabytes")));

  /** What is kept on a key. It must not lead back to the key, or that could never be collected. */
  static final class Account {
    private final AtomicBoolean building = new AtomicBoolean();

    /** Its largest table. */
    volatile @Nullable Table table;

    /** Threads may lose each other's counts. */
    private int checks;

    private long lastUse;
  }

  /** Running it frees it, which its {@link Cleaner.Cleanable} does at most once. */
  static final class Table implements Runnable {
    final long address;
    final TableSize size;
    private final long bytes;
    private final Pool pool;
    private final Account account;
    private final Cleaner.Cleanable cleanable;

    private Table(
        long address, TableSize size, long bytes, Pool pool, Account account, VerificationKey key) {
      this.address = address;
      this.size = size;
      this.bytes = bytes;
      this.pool = pool;
      this.account = account;
      this.cleanable = CLEANER.register(key, this);
    }

    @Override
    public void run() {
      account.table = null;
      account.checks = 0;
      pool.tables.remove(this);
      Kernel.release(address);
      pool.used.addAndGet(-bytes);
    }
  }

  private static final class Pool {
    final Set<Table> tables = ConcurrentHashMap.newKeySet();
    final AtomicLong used = new AtomicLong();
    final long budget;
    volatile long lastSweep;

    Pool(long budget) {
      this.budget = budget;
    }
  }

  /** Held for reading while any address is in use, and for writing to take a table from a key. */
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  private final AtomicLong clock = new AtomicLong();
  private final Pool vouched;
  private final Pool strangers;

  KeyTables(long budget) {
    strangers = new Pool(budget / 8);
    vouched = new Pool(budget - strangers.budget);
  }

  /** A quarter of the heap's limit, so that whoever confines the process confines the tables. */
  static long budget(long heapBytes, @Nullable Long megabytes) {
    return megabytes != null ? megabytes << 20 : Math.min(heapBytes / 4, MOST_BYTES);
  }

  long usedBytes() {
    return vouched.used.get() + strangers.used.get();
  }

  /** Counts checks as done, and returns the time. */
  long advance(int checks) {
    return clock.addAndGet(checks);
  }

  Lock pin() {
    return lock.readLock();
  }

  static Account accountOf(VerificationKey key) {
    if (key.kernelForm instanceof Account account) {
      return account;
    }
    // If two threads get here, the tables of one account are only forgotten until they are freed.
    Account account = new Account();
    key.kernelForm = account;
    return account;
  }

  /** Notes a check, and builds the windows that it earns. The pin must not be held. */
  void charge(Kernel kernel, KernelAlgorithm algorithm, VerificationKey key, long now) {
    Account account = accountOf(key);
    // Both are written seldom, since all workers read this cache line.
    if (now - account.lastUse > IDLE_CHECKS / 64) {
      account.lastUse = now;
    }
    if (account.checks < TableSize.LARGE.earnedAfter) {
      account.checks++;
    }
    if (algorithm.hasWindows() && windowsDue(account) != null) {
      buildWindows(kernel, algorithm, key, account, now);
    }
  }

  /**
   * Takes over a small table that was built for one batch, and keeps it if the key has earned it.
   * The pin must not be held.
   */
  void offer(VerificationKey key, long address, long bytes, long now) {
    Account account = accountOf(key);
    Pool pool = poolOf(key);
    if (address != 0
        && account.checks >= TableSize.SMALL.earnedAfter
        && account.table == null
        && reserve(pool, pool.budget, bytes, now)) {
      keep(key, account, pool, TableSize.SMALL, address, bytes);
    } else {
      Kernel.release(address);
    }
  }

  private static @Nullable TableSize windowsDue(Account account) {
    Table table = account.table;
    TableSize next =
        table == null || table.size == TableSize.SMALL ? TableSize.MEDIUM : TableSize.LARGE;
    return account.checks >= next.earnedAfter && (table == null || table.size != next)
        ? next
        : null;
  }

  private void buildWindows(
      Kernel kernel, KernelAlgorithm algorithm, VerificationKey key, Account account, long now) {
    if (!account.building.compareAndSet(false, true)) {
      return;
    }
    try {
      TableSize size = windowsDue(account);
      if (size == null) {
        return;
      }
      Pool pool = poolOf(key);
      long bytes = kernel.tableBytes(algorithm, size);
      // If there is no room or the kernel refuses the key, it must pay again before the next try.
      account.checks = size.earnedAfter / 2;
      if (reserve(pool, pool.budget / 4 * 3, bytes, now)) {
        long address = kernel.prepare(algorithm, size, List.of(key))[0];
        if (address != 0) {
          account.checks = size.earnedAfter;
          keep(key, account, pool, size, address, bytes);
        } else {
          pool.used.addAndGet(-bytes);
        }
      }
    } finally {
      account.building.set(false);
    }
  }

  /** Smaller tables stay until the key goes, since other threads may be reading them. */
  private void keep(
      VerificationKey key, Account account, Pool pool, TableSize size, long address, long bytes) {
    pin().lock();
    try {
      Table table = new Table(address, size, bytes, pool, account, key);
      pool.tables.add(table);
      synchronized (account) {
        Table known = account.table;
        account.table = known != null && known.size.compareTo(size) > 0 ? known : table;
      }
    } finally {
      pin().unlock();
    }
  }

  private Pool poolOf(VerificationKey key) {
    return key.vouchedFor ? vouched : strangers;
  }

  private boolean reserve(Pool pool, long limit, long bytes, long now) {
    if (pool.used.get() + bytes > limit && now - pool.lastSweep >= IDLE_CHECKS / 4) {
      pool.lastSweep = now;
      releaseUnusedSince(pool, now - IDLE_CHECKS);
    }
    if (pool.used.addAndGet(bytes) <= limit) {
      return true;
    }
    pool.used.addAndGet(-bytes);
    return false;
  }

  private void releaseUnusedSince(Pool pool, long time) {
    lock.writeLock().lock();
    try {
      for (Table table : pool.tables) {
        if (table.account.lastUse < time) {
          table.cleanable.clean();
        }
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
