package io.sigsift.sigstore;

import io.sigsift.Reason;
import io.sigsift.crypto.key.Hash;
import io.sigsift.keyless.JsonValue;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The path from a log entry to the root of the log's Merkle tree (RFC 9162, section 2.1.3).
 *
 * @param index the leaf's place
 * @param treeSize the number of leaves
 * @param rootHash the root that it claims
 * @param hashes the siblings, from the leaf up
 * @param checkpoint the log's signed note on that tree; empty if there is none
 */
record InclusionProof(
    long index, long treeSize, byte[] rootHash, List<byte[]> hashes, String checkpoint) {
  private static final byte LEAF = 0;
  private static final byte NODE = 1;

  static InclusionProof read(JsonValue proof) throws IOException {
    List<byte[]> hashes = new ArrayList<>();
    for (JsonValue hash : proof.get("hashes").list()) {
      hashes.add(hash.bytes());
    }
    return new InclusionProof(
        proof.get("logIndex").number(),
        proof.get("treeSize").number(),
        proof.get("rootHash").bytes(),
        hashes,
        proof.get("checkpoint", "envelope").textOr(""));
  }

  void verify(byte[] body) throws Refusal {
    require(index < treeSize, "its index is not below the tree's size");
    MessageDigest sha256 = Hash.SHA256.newDigest();
    sha256.update(LEAF);
    byte[] hash = sha256.digest(body);
    long node = index;
    long last = treeSize - 1;
    for (byte[] sibling : hashes) {
      require(
          last > 0 && sibling.length == hash.length,
          "it has a hash too many, or one of another length");
      // The last node of a level may have no sibling on its right, and then moves up as it is.
      while (node == last && node % 2 == 0) {
        node >>= 1;
        last >>= 1;
      }
      boolean isRight = node % 2 == 1;
      sha256.update(NODE);
      sha256.update(isRight ? sibling : hash);
      hash = sha256.digest(isRight ? hash : sibling);
      node >>= 1;
      last >>= 1;
    }
    require(last == 0, "it has too few hashes");
    require(Arrays.equals(hash, rootHash), "it does not lead to its root hash");
  }

  private static void require(boolean holds, String otherwise) throws Refusal {
    Refusal.unless(holds, Reason.BAD_INCLUSION_PROOF, otherwise);
  }
}
