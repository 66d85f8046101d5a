package io.sigsift.ccnx1.reach;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Sighting;
import java.nio.ByteBuffer;
import java.security.InvalidKeyException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReachTest {
  private static final Sighting SEEN = new Sighting("", 1);
  private static final Root TOP = new Root(rootKey(), null);
  private static final Reach.Trust ALL =
      new Reach.Trust() {
        @Override
        public boolean trusts(Root root) {
          return true;
        }

        @Override
        public boolean trustsEverywhere(Root root) {
          return true;
        }
      };

  private final Reach reach = new Reach(new AtomicLong(), 400_000, 10_000);

  private static VerificationKey rootKey() {
    try {
      return VerificationKey.hmac(new byte[1]);
    } catch (InvalidKeyException e) {
      throw new AssertionError(e);
    }
  }

  /** Hashes that differ only in their last bytes, as a signer could choose them. */
  private static byte[] hashes(int from, int to) {
    ByteBuffer all = ByteBuffer.allocate(32 * (to - from));
    IntStream.range(from, to).forEach(number -> all.put(new byte[28]).putInt(number));
    return all.array();
  }

  private static byte[] hash(int number) {
    return hashes(number, number + 1);
  }

  private boolean reaches(int number) {
    return reach.find(hash(number), 0, voucher -> true) != null;
  }

  @Test
  void holdsJustWhatWasListed() {
    reach.addRoot(TOP, hash(-1), hashes(0, 8000), SEEN, ALL, false);
    reach.addRoot(TOP, hash(-2), hashes(0, 8000), SEEN, ALL, false);

    assertThat(IntStream.range(0, 16_000).filter(this::reaches))
        .isEqualTo(IntStream.range(0, 8000).boxed().toList());
    assertThat(reach.limit()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void pastItsBoundAScanKeepsTheFirstAndLiveInputTheLatest(boolean scanning) {
    reach.addRoot(TOP, hash(-1), hashes(0, 50_000), SEEN, ALL, scanning);

    assertThat(reaches(0)).isEqualTo(scanning);
    assertThat(reaches(49_999)).isEqualTo(!scanning);
    assertThat(reach.limit()).isEqualTo(Reach.HASH_LIMIT);
  }

  @Test
  void strangersPushOutOnlyStrangers() {
    reach.addRoot(TOP, hash(-1), hash(1), SEEN, ALL, false);
    for (int junk = 100; junk < 1000; junk++) {
      reach.addUnsigned(hash(junk), hashes(1000 * junk, 1000 * junk + 100), SEEN, ALL, false);
    }

    assertThat(reaches(1)).isTrue();
    assertThat(reaches(999_000)).isFalse();
    assertThat(reach.limit()).isNull();
  }

  @Test
  void anOrphanThatWasForgottenIsReportedAndFoundByAnotherPass() {
    Runnable pass =
        () -> {
          reach.beginPass();
          reach.addUnsigned(hash(1), hash(2), SEEN, ALL, true);
          IntStream.range(100, 2000)
              .forEach(junk -> reach.addUnsigned(hash(junk), hash(0), SEEN, ALL, true));
          reach.addRoot(TOP, hash(-1), hash(1), SEEN, ALL, true);
        };

    pass.run();
    assertThat(reaches(2)).isFalse();
    assertThat(reach.limit()).isEqualTo(Reach.ORPHAN_LIMIT);
    assertThat(reach.needsAnotherPass()).isTrue();
    pass.run();
    assertThat(reaches(2)).isTrue();
    assertThat(reach.limit()).isNull();
  }

  @Test
  void aLoopEnds() {
    reach.addUnsigned(hash(1), hash(2), SEEN, ALL, false);
    reach.addUnsigned(hash(2), hashes(1, 4), SEEN, ALL, false);
    reach.addRoot(TOP, hash(-1), hash(1), SEEN, ALL, false);

    assertThat(reach.pathFrom(reach.find(hash(3), 0, voucher -> true)))
        .extracting(Voucher::hash)
        .containsExactly(hash(2), hash(1), hash(-1));
  }
}
