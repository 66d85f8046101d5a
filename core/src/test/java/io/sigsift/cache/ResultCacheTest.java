package io.sigsift.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.cache.ResultCache.Lookup;
import io.sigsift.crypto.check.Outcome;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultCacheTest {
  private final ResultCache cache = new ResultCache(8);

  /** An identity in the first set, behind another, so that its offset counts. */
  private static long[] identity(long second, long third, long last) {
    return new long[] {-1, -1, -1, -1, 0, second, third, last << 2};
  }

  private Lookup claim(long[] identity) {
    return cache.claim(identity, ResultCache.WORDS);
  }

  private void store(long[] identity, Outcome outcome) {
    assertThat(claim(identity)).isEqualTo(Lookup.CLAIMED);
    cache.settle(identity, ResultCache.WORDS, outcome);
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 5, 6, 7})
  void everyWordOfAnIdentityCounts(int word) {
    long[] other = identity(1, 2, 3);
    other[word] ^= 4;
    store(identity(1, 2, 3), Outcome.MATCH);

    assertThat(claim(identity(1, 2, 3))).isEqualTo(Lookup.MATCH);
    assertThat(claim(other)).isEqualTo(Lookup.CLAIMED);
  }

  @Test
  void onlyADefiniteOutcomeIsKept() {
    store(identity(1, 0, 0), Outcome.MISMATCH);
    store(identity(2, 0, 0), Outcome.UNSUPPORTED);
    store(identity(0, 0, 0), null);

    assertThat(Stream.of(1, 2, 0).map(i -> claim(identity(i, 0, 0))))
        .containsExactly(Lookup.MISMATCH, Lookup.CLAIMED, Lookup.CLAIMED);
  }

  @Test
  void eachSetHoldsFourAndReplacesNoneThatIsOwed() {
    for (long set = 0; set < 2; set++) {
      for (int way = 0; way < 4; way++) {
        long[] identity = identity(1, way, 0);
        identity[4] = set;
        assertThat(claim(identity)).isEqualTo(Lookup.CLAIMED);
      }
    }
    store(identity(1, 4, 0), Outcome.MATCH);
    assertThat(IntStream.range(0, 5).mapToObj(i -> claim(identity(1, i, 0))))
        .containsExactly(
            Lookup.PENDING, Lookup.PENDING, Lookup.PENDING, Lookup.PENDING, Lookup.CLAIMED);

    cache.settle(identity(1, 3, 0), ResultCache.WORDS, Outcome.MATCH);
    assertThat(claim(identity(1, 3, 0))).isEqualTo(Lookup.MATCH);
    assertThat(claim(identity(1, 4, 0))).isEqualTo(Lookup.CLAIMED);
    assertThat(claim(identity(1, 4, 0)))
        .as("it does not inherit the outcome of the entry that it replaces")
        .isEqualTo(Lookup.PENDING);
  }

  @ParameterizedTest
  @EnumSource
  void whoWaitsGetsTheOutcomeThatWasOwed(Outcome outcome) throws Exception {
    long[] identity = identity(0, 2, 3);
    claim(identity);
    FutureTask<Outcome> waiting = new FutureTask<>(() -> cache.await(identity, ResultCache.WORDS));
    Thread waiter = new Thread(waiting);
    waiter.start();
    while (waiter.isAlive() && waiter.getState() != Thread.State.WAITING) {
      Thread.onSpinWait();
    }

    cache.settle(identity, ResultCache.WORDS, outcome);

    assertThat(waiting.get()).isEqualTo(outcome == Outcome.UNSUPPORTED ? null : outcome);
  }

  @Test
  void anInterruptedWaitGivesNoOutcome() {
    claim(identity(1, 2, 3));
    Thread.currentThread().interrupt();

    assertThat(cache.await(identity(1, 2, 3), ResultCache.WORDS)).isNull();
    assertThat(Thread.interrupted()).isTrue();
  }
}
