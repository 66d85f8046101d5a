package io.sigsift.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sigsift.crypto.key.Hash;
import java.nio.ByteBuffer;
import java.util.SortedMap;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LookupLogTest {
  /** Popular checks among many rare ones. */
  private static void fill(int lookups, LookupLog... logs) {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < lookups; i++) {
      int check = (int) Math.pow(200_000, random.nextDouble());
      for (LookupLog log : logs) {
        log.add(identityOf(check));
      }
    }
  }

  private static byte[] identityOf(int check) {
    return Hash.SHA256.of(ByteBuffer.allocate(4).putInt(check).array());
  }

  @Test
  void aSampleIsWithinTwoPointsOfTheWhole() {
    LookupLog whole = new LookupLog();
    LookupLog sample = new LookupLog(1 << 16, 1 << 13);
    fill(250_000, whole, sample);
    SortedMap<Long, Long> exact = whole.missesBySize(1 << 20);

    assertThat(whole.isSample()).isFalse();
    assertThat(sample.isSample()).isTrue();
    assertThat(sample.missesBySize(1 << 18).headMap(1L << 19))
        .hasSize(15)
        .allSatisfy(
            (entries, misses) ->
                assertThat(misses)
                    .as("at %d", entries)
                    .isCloseTo(exact.get(entries), within(5000L)));
  }

  @Test
  void endsAtASizeThatHoldsEverythingAlsoWhenPlayedInSlices() {
    LookupLog log = new LookupLog();
    for (int i = 0; i < 6000; i++) {
      log.add(identityOf(i % 3000));
    }

    SortedMap<Long, Long> least = log.missesBySize(0);
    assertThat(least.get(16L)).isGreaterThan(5900);
    assertThat(least.lastKey()).isGreaterThanOrEqualTo(3000);
    assertThat(least.get(least.lastKey())).isEqualTo(3000);
    assertThat(log.missesBySize(1 << 20).get(1L << 20)).isEqualTo(3000);
  }

  @Test
  void oneCheckOverAndOverStaysWithinTheBound() {
    LookupLog log = new LookupLog(64, 16);
    for (int i = 0; i < 10_000; i++) {
      log.add(identityOf(7));
    }

    assertThat(log.lookups()).isEqualTo(10_000);
    assertThat(log.missesBySize(64).values()).containsOnly(1L);
  }
}
