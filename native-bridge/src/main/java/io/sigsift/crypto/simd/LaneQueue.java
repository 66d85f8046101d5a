package io.sigsift.crypto.simd;

import static java.util.Objects.requireNonNull;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.VerificationKey;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.locks.Lock;

/**
 * One thread's checks of one algorithm, under any keys. It sorts them by the tables that their keys
 * have, and builds small ones side by side for the keys that have none.
 */
final class LaneQueue {
  /** Where the checks go that the kernel does not decide. */
  interface Fallback {
    /** Whether to bother it with checks that are too few to be worth the lanes. */
    boolean wantsStragglers();

    void take(SignatureCheck check);
  }

  private final Kernel kernel;
  private final KernelAlgorithm algorithm;
  private final KeyTables tables;
  private final Fallback fallback;
  private final List<KernelBatch> bySize = new ArrayList<>();
  private final List<SignatureCheck> checks = new ArrayList<>();
  private final List<SignatureCheck> withoutTable = new ArrayList<>();

  /** The keys that got a table for this run, and those tables. */
  private final List<VerificationKey> newKeys = new ArrayList<>();

  private long[] newTables = {};

  LaneQueue(
      Kernel kernel,
      KernelAlgorithm algorithm,
      KeyTables tables,
      Digests digests,
      Fallback fallback) {
    this.kernel = kernel;
    this.algorithm = algorithm;
    this.tables = tables;
    this.fallback = fallback;
    for (TableSize size : TableSize.values()) {
      bySize.add(new KernelBatch(kernel, algorithm, size, digests));
    }
  }

  void add(SignatureCheck check) {
    checks.add(check);
    if (checks.size() == Kernel.MAX_BATCH) {
      run();
    }
  }

  /** Decides each check, or hands it to the fallback. */
  void run() {
    if (checks.isEmpty()) {
      return;
    }
    long now = tables.advance(checks.size());
    try {
      for (int i = 0; i < checks.size(); i++) {
        tables.charge(kernel, algorithm, checks.get(i).key(), now);
      }
      Lock pin = tables.pin();
      pin.lock();
      try {
        sort();
        buildSmallTables();
        for (int i = 0; i < bySize.size(); i++) {
          run(bySize.get(i));
        }
      } finally {
        pin.unlock();
        Reference.reachabilityFence(this);
      }
    } finally {
      finish(now);
    }
  }

  /** Drops what a fault left behind. */
  void clear() {
    checks.clear();
  }

  private void sort() {
    for (int i = 0; i < checks.size(); i++) {
      SignatureCheck check = checks.get(i);
      KeyTables.Table table = KeyTables.accountOf(check.key()).table;
      if (table == null) {
        withoutTable.add(check);
      } else {
        bySize.get(table.size.ordinal()).add(check, table.address);
      }
    }
  }

  private void buildSmallTables() {
    if (withoutTable.isEmpty()) {
      return;
    }
    if (withoutTable.size() < algorithm.fewestChecks(null) && fallback.wantsStragglers()) {
      handOver(withoutTable);
      return;
    }
    IdentityHashMap<VerificationKey, Integer> places = new IdentityHashMap<>();
    for (SignatureCheck check : withoutTable) {
      if (places.putIfAbsent(check.key(), newKeys.size()) == null) {
        newKeys.add(check.key());
      }
    }
    newTables = kernel.prepare(algorithm, TableSize.SMALL, newKeys);
    for (SignatureCheck check : withoutTable) {
      long table = newTables[requireNonNull(places.get(check.key()))];
      if (table != 0) {
        bySize.get(TableSize.SMALL.ordinal()).add(check, table);
      } else {
        fallback.take(check);
      }
    }
  }

  private void run(KernelBatch batch) {
    int count = batch.checks.size();
    if (count > 0
        && ((count < algorithm.fewestChecks(batch.size) && fallback.wantsStragglers())
            || !batch.run())) {
      handOver(batch.checks);
    }
  }

  private void handOver(List<SignatureCheck> undecided) {
    for (int i = 0; i < undecided.size(); i++) {
      fallback.take(undecided.get(i));
    }
  }

  private void finish(long now) {
    long[] built = newTables;
    List<VerificationKey> keys = newKeys.isEmpty() ? List.of() : List.copyOf(newKeys);
    newTables = built.length == 0 ? built : new long[0];
    newKeys.clear();
    checks.clear();
    withoutTable.clear();
    for (int i = 0; i < bySize.size(); i++) {
      bySize.get(i).checks.clear();
    }
    for (int i = 0; i < built.length; i++) {
      tables.offer(keys.get(i), built[i], kernel.tableBytes(algorithm, TableSize.SMALL), now);
    }
  }
}
