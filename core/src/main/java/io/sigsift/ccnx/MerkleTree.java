package io.sigsift.ccnx;

import io.sigsift.crypto.key.Hash;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;

/**
 * The tree over n leaves, numbered like a heap: node k has children 2k and 2k+1, and leaf i is node
 * n+i.
 */
public final class MerkleTree {
  private final Hash hash;
  private final byte[][] nodes;

  /** Builds the tree over at least two signed ranges. */
  public MerkleTree(Hash hash, List<byte[]> signedRanges) {
    int leaves = signedRanges.size();
    this.hash = hash;
    this.nodes = new byte[2 * leaves][];
    MessageDigest digest = hash.newDigest();
    for (int node = nodes.length - 1; node >= leaves; node--) {
      nodes[node] = digest.digest(signedRanges.get(node - leaves));
    }
    for (int node = leaves - 1; node >= 1; node--) {
      digest.update(nodes[2 * node]);
      nodes[node] = digest.digest(nodes[2 * node + 1]);
    }
  }

  public byte[] root() {
    return nodes[1].clone();
  }

  public byte[] witness(int leaf) {
    int start = nodes.length / 2 + leaf;
    List<byte[]> siblings = new ArrayList<>();
    for (int node = start; node > 1; node /= 2) {
      siblings.add(0, nodes[node ^ 1]);
    }
    return Witness.encode(hash, start, siblings);
  }
}
