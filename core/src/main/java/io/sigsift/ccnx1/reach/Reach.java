package io.sigsift.ccnx1.reach;

import io.sigsift.bytes.Bytes;
import io.sigsift.ccnx1.packet.Ccnx1Types;
import io.sigsift.message.Sighting;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The hashes that valid manifests reach, for a whole session. Threads share it.
 *
 * <p>A root whose signature matched files its pointers. A manifest without a signature files its
 * own once its hash is found here, and until then it is an {@link Orphans orphan}. What must hold:
 *
 * <ol>
 *   <li>An entry is a fact: this key signed a manifest of this name, from which hashes lead to this
 *       one. Whether that makes an object valid is for the rules of whoever asks.
 *   <li>Only a root that some rules trust files anything, so strangers cannot fill the tables.
 *   <li>A hash is filed once for each key, so loops and repeated subtrees cost nothing more. No
 *       call recurses, so depth does not matter.
 *   <li>There are two tables. When the newer is full the older is dropped, so a service runs for
 *       ever. A scan ahead drops nothing, since the packets behind it are still to be judged.
 *   <li>Whatever is forgotten makes nothing valid, and shows in {@link #limit}.
 * </ol>
 */
public final class Reach {
  static final String HASH_LIMIT =
      "the manifests list more objects than the memory holds, so some were forgotten";
  static final String ORPHAN_LIMIT =
      "too many manifests came before anything vouched for them, so some were forgotten";

  /** What one set of rules says of roots. One thread owns it. */
  public interface Trust {
    /** Whether its key may sign its name. */
    boolean trusts(Root root);

    /** Whether its key may sign any name. */
    boolean trustsEverywhere(Root root);
  }

  /** The pointers of a manifest that has been reached, and are still to be filed. */
  private record Pending(Voucher voucher, byte[] pointers) {}

  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final AtomicLong learnt;
  private final long tableBytes;
  private final long orphanBytes;
  private final Orphans orphans = new Orphans();
  private HashTable newer;
  private @Nullable HashTable older;
  private boolean dropped;
  private boolean lostOrphan;
  private volatile boolean overflowed;
  private volatile boolean grewAfterLoss;

  /** Written only so that the compiler keeps the reads behind it. */
  @SuppressWarnings("unused")
  private int prefetched;

  /** The values of {@code learnt} are the moments, and each manifest counts in it. */
  public Reach(AtomicLong learnt, long hashBytes, long orphanBytes) {
    this.learnt = learnt;
    this.tableBytes = hashBytes / 2;
    this.newer = new HashTable(tableBytes);
    this.orphanBytes = orphanBytes;
  }

  /** Files a root that the rules trust. */
  public void addRoot(
      Root root, byte[] hash, byte[] pointers, Sighting seen, Trust trust, boolean scanning) {
    lock.writeLock().lock();
    try {
      spread(
          new Voucher(hash, root, true, learnt.incrementAndGet(), seen), pointers, trust, scanning);
      trimOrphans();
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** Takes a manifest that has no signature of its own. */
  public void addUnsigned(
      byte[] hash, byte[] pointers, Sighting seen, Trust trust, boolean scanning) {
    lock.writeLock().lock();
    try {
      long now = learnt.incrementAndGet();
      List<Root> roots = new ArrayList<>(1);
      // A test that none passes visits them all.
      find(hash, 0, parent -> trust.trusts(parent.root()) && !roots.add(parent.root()));
      roots.forEach(
          root -> spread(new Voucher(hash, root, false, now, seen), pointers, trust, scanning));
      if (roots.stream().noneMatch(trust::trustsEverywhere)
          && orphans.get(Bytes.wrap(hash)) == null) {
        orphans.add(Bytes.wrap(hash), new Orphans.Orphan(pointers, seen));
      }
      trimOrphans();
    } finally {
      lock.writeLock().unlock();
    }
  }

  /**
   * Runs lookups of this many hashes, which lie back to back. Only in there may {@link #find} be
   * called.
   */
  public void read(byte[] hashes, int count, Runnable lookups) {
    lock.readLock().lock();
    try {
      prefetched =
          newer.prefetch(hashes, count) + (older == null ? 0 : older.prefetch(hashes, count));
      lookups.run();
    } finally {
      lock.readLock().unlock();
    }
  }

  /** The first manifest that lists the hash at this place and passes the test. */
  public @Nullable Voucher find(byte[] hashes, int at, Predicate<Voucher> wanted) {
    Voucher found = older == null ? null : older.find(hashes, at, wanted);
    return found != null ? found : newer.find(hashes, at, wanted);
  }

  /** The manifests from this one up to its root, or as far as they are still held. */
  public List<Voucher> pathFrom(Voucher parent) {
    List<Voucher> path = new ArrayList<>();
    read(
        parent.hash(),
        1,
        () -> {
          for (Voucher step = parent; step != null; ) {
            path.add(step);
            step = step.isRoot() ? null : parentOf(step);
          }
        });
    return path;
  }

  /** The limit that may have kept an object from being reached, if there was one. */
  public @Nullable String limit() {
    return overflowed ? HASH_LIMIT : grewAfterLoss ? ORPHAN_LIMIT : null;
  }

  /** Call it before reading an input that can be read again. */
  public void beginPass() {
    lock.writeLock().lock();
    try {
      lostOrphan = false;
      grewAfterLoss = false;
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** Whether a parent may have come after its orphan was forgotten, and there is room for more. */
  public boolean needsAnotherPass() {
    return grewAfterLoss && !overflowed;
  }

  /** Another root of the same key may have filed it first. */
  private @Nullable Voucher parentOf(Voucher child) {
    Voucher parent = find(child.hash(), 0, above -> above.root().equals(child.root()));
    return parent != null
        ? parent
        : find(child.hash(), 0, above -> above.root().key().equals(child.root().key()));
  }

  /** Files a manifest's pointers, and those of every orphan that they lead to. */
  private void spread(Voucher top, byte[] topPointers, Trust trust, boolean scanning) {
    Root root = top.root();
    boolean everywhere = trust.trustsEverywhere(root);
    Predicate<Voucher> asGood =
        other -> other.root().key().equals(root.key()) && trust.trusts(other.root());
    Deque<Pending> pending = new ArrayDeque<>(List.of(new Pending(top, topPointers)));
    for (Pending next = pending.poll(); next != null; next = pending.poll()) {
      byte[] pointers = next.pointers();
      prefetched = newer.prefetch(pointers, pointers.length / Ccnx1Types.SHA256_BYTES);
      for (int at = 0; at < pointers.length; at += Ccnx1Types.SHA256_BYTES) {
        // Once tables are being dropped, what comes again is filed again, so that it stays.
        Voucher known =
            dropped && !scanning ? newer.find(pointers, at, asGood) : find(pointers, at, asGood);
        if (known != null) {
          continue;
        }
        if (!makeRoom(scanning)) {
          return;
        }
        newer.add(pointers, at, next.voucher());
        if (lostOrphan) {
          grewAfterLoss = true;
        }
        Bytes hash =
            orphans.isEmpty() ? null : Bytes.copyOf(pointers, at, at + Ccnx1Types.SHA256_BYTES);
        Orphans.Orphan orphan = hash == null ? null : orphans.get(hash);
        if (hash != null && orphan != null) {
          orphan.settled |= everywhere;
          pending.add(
              new Pending(
                  new Voucher(hash.array(), root, false, top.since(), orphan.seen),
                  orphan.pointers));
        }
      }
    }
  }

  /** They borrow from the tables, and give way as those grow. */
  private void trimOrphans() {
    long free = 2 * tableBytes - newer.bytes() - (older == null ? 0 : older.bytes());
    lostOrphan |= orphans.shrinkTo(orphanBytes + Math.max(0, free / 2));
  }

  private boolean makeRoom(boolean scanning) {
    if (newer.hasRoom()) {
      return true;
    }
    if (older != null) {
      overflowed = true;
      if (scanning) {
        return false;
      }
      dropped = true;
    }
    older = newer;
    newer = new HashTable(tableBytes);
    return true;
  }
}
