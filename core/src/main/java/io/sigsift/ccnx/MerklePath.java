package io.sigsift.ccnx;

import io.sigsift.crypto.check.Hasher;

/**
 * The hashes from a leaf up to its root, worked out only as far as someone asks. One thread owns
 * it.
 */
public final class MerklePath {
  /** The room for each hash. */
  public static final int STRIDE = 32;

  /** The hash at each height that has been reached, from the leaf's at 0. */
  public final byte[] hashes = new byte[Integer.SIZE * STRIDE];

  private final byte[] pair = new byte[2 * STRIDE];
  private final Hasher hasher;
  private Witness witness = new Witness();
  private int reached;

  public MerklePath(Hasher hasher) {
    this.hasher = hasher;
  }

  public void start(CcnxMessage object, Witness witness) {
    this.witness = witness;
    reached = 0;
    hasher.hash(witness.hash, object.bytes, object.signed.from, object.signed.length(), hashes, 0);
  }

  /** Starts from a leaf's hash that was worked out before. */
  void resume(byte[] leafHash, Witness witness) {
    this.witness = witness;
    reached = 0;
    System.arraycopy(leafHash, 0, hashes, 0, STRIDE);
  }

  /** Works out the hash at this height, and returns where it is in {@link #hashes}. */
  public int climbTo(int height) {
    int length = witness.hash.length();
    for (; reached < height; reached++) {
      int own = (witness.node >> reached & 1) * length;
      System.arraycopy(hashes, reached * STRIDE, pair, own, length);
      System.arraycopy(witness.bytes, witness.sibling(reached), pair, length - own, length);
      hasher.hash(witness.hash, pair, 0, 2 * length, hashes, (reached + 1) * STRIDE);
    }
    return height * STRIDE;
  }
}
