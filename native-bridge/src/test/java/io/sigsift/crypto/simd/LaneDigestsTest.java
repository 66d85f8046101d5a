package io.sigsift.crypto.simd;

import static org.assertj.core.api.Assertions.assertThat;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.key.Hash;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LaneDigestsTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @MethodSource("io.sigsift.crypto.simd.Kernels#available")
  void givesTheDigestsOfTheJdk(Kernel kernel) {
    for (Kernel.Hashing sha256 : List.of(Kernel.Hashing.SHA256_IN_LANES, kernel.sha256())) {
      Digests digests = new LaneDigests(kernel, sha256);
      for (Hash hash : List.of(Hash.SHA256, Hash.SHA512, Hash.SHA384)) {
        agree(digests, hash, 700, i -> i);
        agree(digests, hash, 1100, i -> 0);
        for (int count = 1; count < 36; count++) {
          agree(digests, hash, count, i -> random.nextInt(random.nextInt(9) == 0 ? 12_000 : 300));
        }
      }
    }
  }

  private void agree(Digests digests, Hash hash, int count, IntUnaryOperator lengths) {
    byte[] source = new byte[13_000];
    byte[] actual = new byte[count * hash.length()];
    MessageDigest jdk = hash.newDigest();
    byte[] expected = new byte[actual.length];
    random.nextBytes(source);
    for (int i = 0; i < count; i++) {
      int length = lengths.applyAsInt(i);
      int prefix = Math.min(length, i % 3 * 32);
      int offset = random.nextInt(999);
      digests.add(hash, source, prefix, source, offset, length - prefix, actual, i * hash.length());
      jdk.update(source, 0, prefix);
      byte[] digest = jdk.digest(Arrays.copyOfRange(source, offset, offset + length - prefix));
      System.arraycopy(digest, 0, expected, i * hash.length(), hash.length());
      // The caller may use its buffer again at once.
      source[offset]++;
    }
    digests.flush();
    assertThat(actual).as("%d messages under %s", count, hash).isEqualTo(expected);
  }

  @Test
  void whatWasDiscardedOverwritesNothing() {
    Kernel kernel = Kernels.quickest();
    Digests digests = new LaneDigests(kernel, kernel.sha256());
    byte[] message = new byte[20_000];
    byte[] digest = new byte[32];
    digests.add(Hash.SHA256, message, 0, message, 0, 100, digest, 0);
    digests.discard();
    digests.add(Hash.SHA256, message, 0, message, 0, message.length, digest, 0);
    digests.flush();
    assertThat(digest).isEqualTo(Hash.SHA256.of(message));
  }
}
