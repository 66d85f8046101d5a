package io.sigsift.crypto.simd;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.TestKey;
import io.sigsift.crypto.check.Engine;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.security.InvalidKeyException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class KeyTablesTest {
  private final Kernel kernel = Kernels.quickest();
  private final long small = kernel.tableBytes(KernelAlgorithm.P256, TableSize.SMALL);
  private final long medium = kernel.tableBytes(KernelAlgorithm.P256, TableSize.MEDIUM);
  private final AtomicInteger fallbacksOpened = new AtomicInteger();

  /** A right signature under a key that no engine has seen. */
  private static SignatureCheck signed(KernelAlgorithm algorithm, int seed, boolean vouchedFor)
      throws InvalidKeyException {
    SignatureCheck check = TestKey.of(algorithm, seed).sign(Hash.SHA256, new byte[1]);
    VerificationKey fresh = VerificationKey.parse(check.key().encoded());
    fresh.vouchedFor = vouchedFor;
    return check.under(fresh, check.scheme, check.hash);
  }

  private static SignatureCheck signed(int seed, boolean vouchedFor) throws InvalidKeyException {
    return signed(KernelAlgorithm.P256, seed, vouchedFor);
  }

  private SimdEngine engine(KeyTables tables) {
    return new SimdEngine(
        kernel,
        tables,
        () -> {
          fallbacksOpened.incrementAndGet();
          return Kernels.conscrypt();
        },
        warning -> {});
  }

  /** The size of the key's table after so many more checks. */
  private TableSize after(KeyTables tables, SignatureCheck check, int checks) {
    assertThat(Kernels.matchesBy(engine(tables).newSession(), Kernels.copies(check, checks)))
        .doesNotContain(false);
    KeyTables.Table table = KeyTables.accountOf(check.key()).table;
    return table == null ? null : table.size;
  }

  @Test
  void aKeyEarnsEachTableInTurn() throws Exception {
    KeyTables tables = new KeyTables(64 << 20);
    SignatureCheck check = signed(0, true);
    assertThat(after(tables, check, 1)).isNull();
    assertThat(tables.usedBytes()).isZero();
    assertThat(after(tables, check, 1)).isEqualTo(TableSize.SMALL);
    assertThat(after(tables, check, TableSize.MEDIUM.earnedAfter - 3)).isEqualTo(TableSize.SMALL);
    assertThat(after(tables, check, 1)).isEqualTo(TableSize.MEDIUM);
    assertThat(tables.usedBytes()).isEqualTo(small + medium);
    int further = TableSize.LARGE.earnedAfter - TableSize.MEDIUM.earnedAfter;
    assertThat(after(tables, check, further - 1)).isEqualTo(TableSize.MEDIUM);
    assertThat(after(tables, check, 1)).isEqualTo(TableSize.LARGE);
  }

  @Test
  void strangersTakeNothingFromKeysThatAreVouchedFor() throws Exception {
    KeyTables tables = new KeyTables(16 * medium);
    List<SignatureCheck> kept = new ArrayList<>();
    for (int seed = 0; seed < 12; seed++) {
      kept.add(signed(seed, false));
      assertThat(after(tables, kept.get(seed), 300))
          .isEqualTo(seed == 0 ? TableSize.MEDIUM : TableSize.SMALL);
    }
    for (int seed = 0; seed < 12; seed++) {
      kept.add(signed(seed, true));
      assertThat(after(tables, kept.get(12 + seed), 300))
          .isEqualTo(seed < 10 ? TableSize.MEDIUM : TableSize.SMALL);
    }
    tables.advance((int) (2 * KeyTables.IDLE_CHECKS));
    assertThat(after(tables, signed(0, false), 300)).isEqualTo(TableSize.MEDIUM);
    assertThat(after(tables, kept.get(0), 0)).as("an idle stranger gave way").isNull();
    assertThat(after(tables, kept.get(12), 0)).isEqualTo(TableSize.MEDIUM);
  }

  @Test
  void noTableGivesWayWhileAThreadHoldsThePin() throws Exception {
    KeyTables tables = new KeyTables(2 * medium);
    SignatureCheck idle = signed(0, true);
    SignatureCheck newcomer = signed(1, true);
    assertThat(after(tables, idle, 300)).isEqualTo(TableSize.MEDIUM);
    tables.advance((int) (2 * KeyTables.IDLE_CHECKS));
    Thread evicting = new Thread(() -> after(tables, newcomer, 300));
    Lock pin = tables.pin();
    pin.lock();
    try {
      evicting.start();
      while (evicting.isAlive() && evicting.getState() != Thread.State.WAITING) {
        Thread.yield();
      }
      assertThat(KeyTables.accountOf(idle.key()).table).isNotNull();
    } finally {
      pin.unlock();
    }
    evicting.join();
    assertThat(after(tables, idle, 0)).isNull();
    assertThat(after(tables, newcomer, 0)).isEqualTo(TableSize.MEDIUM);
  }

  @Test
  void tablesAreFreedWithTheirKeyThoughTheEngineLivesOn() throws Exception {
    KeyTables tables = new KeyTables(64 << 20);
    Engine.Session session = engine(tables).newSession();
    Kernels.matchesBy(session, Kernels.copies(signed(0, true), 300));
    assertThat(tables.usedBytes()).isEqualTo(medium);
    while (tables.usedBytes() > 0) {
      System.gc();
    }
    assertThat(Kernels.matchesBy(session, List.of(signed(0, true)))).containsExactly(true);
  }

  @Test
  void theBudgetFollowsTheHeap() {
    assertThat(KeyTables.budget(64 << 20, null)).isEqualTo(16 << 20);
    assertThat(KeyTables.budget(Long.MAX_VALUE, null)).isEqualTo(192 << 20);
    assertThat(KeyTables.budget(64 << 20, 500L)).isEqualTo(500 << 20);
  }

  @Test
  void keysThatAreSeenOnceShareABatchAndTheirForgeriesStayInTheKernel() throws Exception {
    KeyTables tables = new KeyTables(64 << 20);
    SimdEngine engine = engine(tables);
    List<SignatureCheck> checks = new ArrayList<>();
    List<Boolean> expected = new ArrayList<>();
    for (int i = 0; i < 90; i++) {
      checks.add(signed(KernelAlgorithm.values()[i % 4], i % 2, false));
      expected.add(i % 3 != 0);
      if (!expected.get(i)) {
        checks.get(i).message(new byte[2]).digestWith(new Hasher());
      }
    }
    assertThat(Kernels.matchesBy(engine.newSession(), checks)).isEqualTo(expected);
    assertThat(engine.decidedByKernel()).hasValue(90);
    assertThat(fallbacksOpened).hasValue(0);
    assertThat(tables.usedBytes()).isZero();
  }

  @Test
  void loneChecksGoToConscryptUnlessTheKernelIsQuicker() throws Exception {
    SimdEngine engine = engine(new KeyTables(64 << 20));
    Engine.Session session = engine.newSession();
    SignatureCheck rsa = signed(KernelAlgorithm.RSA2048, 0, true);
    SignatureCheck p256 = signed(0, true);
    for (int i = 0; i < 300; i++) {
      assertThat(Kernels.matchesBy(session, List.of(rsa))).containsExactly(true);
      assertThat(Kernels.matchesBy(session, List.of(p256))).containsExactly(true);
    }
    long before = engine.decidedByKernel().orElseThrow();
    Kernels.matchesBy(session, List.of(rsa));
    assertThat(engine.decidedByKernel()).hasValue(before);
    Kernels.matchesBy(session, List.of(p256));
    assertThat(engine.decidedByKernel()).hasValue(before + 1);
    assertThat(fallbacksOpened).hasValue(1);
  }
}
