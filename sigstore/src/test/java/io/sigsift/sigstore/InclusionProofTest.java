package io.sigsift.sigstore;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sigsift.crypto.key.Hash;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InclusionProofTest {
  private static byte[] hash(int mark, byte[]... parts) {
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update((byte) mark);
    Stream.of(parts).forEach(sha256::update);
    return sha256.digest();
  }

  /** RFC 9162's recursive definition, which also gathers the path of one leaf. */
  private static byte[] rootOf(int from, int to, int leaf, List<byte[]> path) {
    if (to - from == 1) {
      return hash(0, new byte[] {(byte) from});
    }
    int middle = from + Integer.highestOneBit(to - from - 1);
    byte[] left = rootOf(from, middle, leaf, path);
    byte[] right = rootOf(middle, to, leaf, path);
    if (leaf >= from && leaf < to) {
      path.add(leaf < middle ? right : left);
    }
    return hash(1, left, right);
  }

  @Test
  void everyLeafOfEverySmallTreeIsProvenAtItsOwnPlaceAlone() throws Refusal {
    for (int size = 1; size <= 34; size++) {
      for (int leaf = 0; leaf < size; leaf++) {
        List<byte[]> path = new ArrayList<>();
        byte[] root = rootOf(0, size, leaf, path);
        byte[] body = {(byte) leaf};

        new InclusionProof(leaf, size, root, path, "").verify(body);
        InclusionProof moved = new InclusionProof(leaf + 1, size, root, path, "");
        assertThatThrownBy(() -> moved.verify(body)).isInstanceOf(Refusal.class);
      }
    }
  }
}
