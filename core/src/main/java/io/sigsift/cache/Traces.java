package io.sigsift.cache;

import io.sigsift.bytes.BigEndian;
import io.sigsift.crypto.key.Hash;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;

/**
 * What is left of things that were let go: a Bloom filter, which may hold a thing that was never
 * added, but never lacks one that was. It grows in layers; once the last is full, doubts become
 * ever more common, which fails closed.
 */
public final class Traces {
  private static final int FIRST_WORDS = 1 << 10;
  private static final int MAX_WORDS = 1 << 27;

  /** With these, about one fresh thing in a million is doubted for each full layer. */
  private static final int BITS_PER_TRACE = 32;

  private static final int PROBES = 12;

  private final List<long[]> layers = new ArrayList<>();
  private final MessageDigest sha256 = Hash.SHA256.newDigest();
  private long wordsLeft;
  private long room;

  public Traces(long budgetBytes) {
    wordsLeft = Math.max(FIRST_WORDS, budgetBytes / Long.BYTES);
  }

  public void add(byte[]... parts) {
    if (room <= 0 && wordsLeft >= FIRST_WORDS) {
      long wanted = layers.isEmpty() ? FIRST_WORDS : 4L * layers.get(layers.size() - 1).length;
      int words = (int) Math.min(Math.min(wanted, MAX_WORDS), wordsLeft);
      layers.add(new long[words]);
      wordsLeft -= words;
      room = (long) words * Long.SIZE / BITS_PER_TRACE;
    }
    room--;
    byte[] digest = digest(parts);
    long[] layer = layers.get(layers.size() - 1);
    for (int probe = 0; probe < PROBES; probe++) {
      long bit = bit(digest, probe, layer);
      layer[(int) (bit / Long.SIZE)] |= 1L << bit;
    }
  }

  public boolean mayHold(byte[]... parts) {
    if (layers.isEmpty()) {
      return false;
    }
    byte[] digest = digest(parts);
    return layers.stream().anyMatch(layer -> holds(layer, digest));
  }

  public void writeTo(DataOutput out) throws IOException {
    out.writeLong(room);
    out.writeInt(layers.size());
    for (long[] layer : layers) {
      out.writeInt(layer.length);
      for (long word : layer) {
        out.writeLong(word);
      }
    }
  }

  /** Adds all the layers that {@link #writeTo} wrote, even past the budget. */
  public void readFrom(DataInput in) throws IOException {
    long theirRoom = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      long[] layer = new long[in.readInt()];
      for (int i = 0; i < layer.length; i++) {
        layer[i] = in.readLong();
      }
      layers.add(layer);
      wordsLeft -= layer.length;
      room = theirRoom;
    }
  }

  private static boolean holds(long[] layer, byte[] digest) {
    for (int probe = 0; probe < PROBES; probe++) {
      long bit = bit(digest, probe, layer);
      if ((layer[(int) (bit / Long.SIZE)] >>> bit & 1) == 0) {
        return false;
      }
    }
    return true;
  }

  /** Each probe reads eight bytes of the digest, two further on than the last. */
  private static long bit(byte[] digest, int probe, long[] layer) {
    return Long.remainderUnsigned(
        BigEndian.i64(digest, 2 * probe), (long) layer.length * Long.SIZE);
  }

  private byte[] digest(byte[]... parts) {
    for (byte[] part : parts) {
      sha256.update(part);
    }
    return sha256.digest();
  }
}
