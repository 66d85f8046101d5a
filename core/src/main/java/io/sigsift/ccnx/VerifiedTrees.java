package io.sigsift.ccnx;

import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * One worker's memory of trees whose root signature has verified, with the nodes that led there.
 *
 * <p>A node is stored only together with all its ancestors and their siblings. So a leaf whose path
 * meets a stored node, and whose witness from there up equals the stored siblings, hashes to the
 * verified root without more hashing. Anything else is no answer, and is worked out in full.
 */
final class VerifiedTrees {
  private static final int SLOTS = 64;

  /** Deeper nodes are not stored, which bounds a tree at 128 KiB. */
  private static final int MAX_NODES = 4096;

  private final Tree[] trees = new Tree[SLOTS];

  VerifiedTrees() {
    Arrays.setAll(trees, slot -> new Tree());
  }

  /** Whether the leaf is known to hash to a root that this check's key and signature verified. */
  boolean covers(SignatureCheck root, Witness witness, MerklePath path) {
    Tree tree = treeFor(root);
    return tree.isSignedAs(root, witness) && tree.admits(witness, path);
  }

  /** Remembers a leaf whose root has just verified. */
  void add(SignatureCheck root, Witness witness, MerklePath path) {
    Tree tree = treeFor(root);
    tree.reset(root, witness);
    tree.store(1, path.hashes, path.climbTo(witness.depth));
    tree.storeBelow(witness.depth, witness, path);
  }

  /** Tells the signatures of different trees apart, but for chance and forgery. */
  static int hashOf(SignatureCheck root) {
    int end = root.signatureOffset + root.signatureLength;
    return BigEndian.hash(root.signature, Math.max(root.signatureOffset, end - Long.BYTES), end);
  }

  private Tree treeFor(SignatureCheck root) {
    return trees[hashOf(root) & (SLOTS - 1)];
  }

  private static final class Tree {
    private final BitSet known = new BitSet();
    private @Nullable VerificationKey key;
    private Hash signatureHash = Hash.SHA256;
    private Hash treeHash = Hash.SHA256;
    private byte[] signature = {};
    private int signatureLength;
    private byte[] nodes = {};

    boolean isSignedAs(SignatureCheck root, Witness witness) {
      return root.key().equals(key)
          && root.hash == signatureHash
          && witness.hash == treeHash
          && Arrays.equals(
              signature,
              0,
              signatureLength,
              root.signature,
              root.signatureOffset,
              root.signatureOffset + root.signatureLength);
    }

    void reset(SignatureCheck root, Witness witness) {
      key = root.key();
      signatureHash = root.hash;
      treeHash = witness.hash;
      signatureLength = root.signatureLength;
      signature = signature.length < signatureLength ? new byte[signatureLength] : signature;
      System.arraycopy(root.signature, root.signatureOffset, signature, 0, signatureLength);
      known.clear();
    }

    boolean admits(Witness witness, MerklePath path) {
      int met = 0;
      while (!known.get(witness.node >> met)) {
        met++;
      }
      if (!holds(witness.node >> met, path.hashes, path.climbTo(met))) {
        return false;
      }
      for (int height = met; height < witness.depth; height++) {
        if (!holds((witness.node >> height) ^ 1, witness.bytes, witness.sibling(height))) {
          return false;
        }
      }
      storeBelow(met, witness, path);
      return true;
    }

    void storeBelow(int top, Witness witness, MerklePath path) {
      for (int height = top - 1; height >= 0 && witness.node >> height < MAX_NODES; height--) {
        store(witness.node >> height, path.hashes, path.climbTo(height));
        store((witness.node >> height) ^ 1, witness.bytes, witness.sibling(height));
      }
    }

    void store(int node, byte[] source, int at) {
      if (nodes.length <= node * MerklePath.STRIDE) {
        nodes = Arrays.copyOf(nodes, 2 * Integer.highestOneBit(node) * MerklePath.STRIDE);
      }
      System.arraycopy(source, at, nodes, node * MerklePath.STRIDE, treeHash.length());
      known.set(node);
    }

    private boolean holds(int node, byte[] source, int at) {
      int stored = node * MerklePath.STRIDE;
      return Arrays.equals(
          nodes, stored, stored + treeHash.length(), source, at, at + treeHash.length());
    }
  }
}
