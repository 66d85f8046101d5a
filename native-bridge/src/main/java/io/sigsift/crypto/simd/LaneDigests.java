package io.sigsift.crypto.simd;

import io.sigsift.crypto.check.Digests;
import io.sigsift.crypto.check.Hasher;
import io.sigsift.crypto.key.Hash;
import java.util.Arrays;

/** Gathers messages for the kernel to hash side by side. The JDK gets what is not worth that. */
final class LaneDigests implements Digests {
  /** A longer message would keep the other lanes waiting for too long. */
  private static final int LONGEST_BYTES = 9 << 10;

  /** So much stays in a core's own cache while it is hashed. */
  private static final int ENOUGH_BYTES = 32 << 10;

  private static final int MOST_STREAMS = 16;

  private final Hasher hasher = new Hasher();
  private final Kernel kernel;
  private final Queue sha256;
  private final Queue sha512 = new Queue(Kernel.Hashing.SHA512_IN_LANES);

  LaneDigests(Kernel kernel, Kernel.Hashing sha256) {
    this.kernel = kernel;
    this.sha256 = new Queue(sha256);
  }

  @Override
  public void add(
      Hash hash,
      byte[] prefix,
      int prefixLength,
      byte[] bytes,
      int offset,
      int length,
      byte[] out,
      int outOffset) {
    Queue queue = hash == Hash.SHA256 ? sha256 : hash == Hash.SHA512 ? sha512 : null;
    if (queue == null || length > LONGEST_BYTES) {
      hasher.add(hash, prefix, prefixLength, bytes, offset, length, out, outOffset);
      return;
    }
    int at = queue.reserve(prefixLength + length, out, outOffset);
    System.arraycopy(prefix, 0, queue.messages, at, prefixLength);
    System.arraycopy(bytes, offset, queue.messages, at + prefixLength, length);
  }

  @Override
  public void flush() {
    sha256.flush();
    sha512.flush();
  }

  @Override
  public void discard() {
    sha256.clear();
    sha512.clear();
  }

  /** A message with its padding; {@code kernel.h} has the same rule. */
  static int paddedLength(int length, Hash hash) {
    return (length + hash.length() / 4 + 2 * hash.length()) & -(2 * hash.length());
  }

  private final class Queue {
    private final Kernel.Hashing how;
    private final int[] lengths = new int[Kernel.MAX_BATCH];
    private final byte[][] outs = new byte[Kernel.MAX_BATCH][];
    private final int[] outOffsets = new int[Kernel.MAX_BATCH];
    private byte[] messages = {};
    private byte[] digests = {};
    private int used;
    private int count;

    Queue(Kernel.Hashing how) {
      this.how = how;
    }

    /** Returns where the message goes. */
    int reserve(int length, byte[] out, int outOffset) {
      if (count == Kernel.MAX_BATCH || (used >= ENOUGH_BYTES && count % MOST_STREAMS == 0)) {
        flush();
      }
      int at = used;
      int end = at + paddedLength(length, how.hash);
      if (end > messages.length) {
        messages = Arrays.copyOf(messages, 2 * end);
      }
      lengths[count] = length;
      outs[count] = out;
      outOffsets[count++] = outOffset;
      used = end;
      return at;
    }

    void clear() {
      count = 0;
      used = 0;
    }

    void flush() {
      int size = count;
      int width = how.hash.length();
      clear();
      if (digests.length < size * width) {
        digests = new byte[2 * size * width];
      }
      boolean hashed = size >= how.fewest && kernel.hash(how, messages, lengths, size, digests);
      for (int i = 0, at = 0; i < size; at += paddedLength(lengths[i++], how.hash)) {
        if (hashed) {
          System.arraycopy(digests, i * width, outs[i], outOffsets[i], width);
        } else {
          hasher.hash(how.hash, messages, at, lengths[i], outs[i], outOffsets[i]);
        }
      }
    }
  }
}
