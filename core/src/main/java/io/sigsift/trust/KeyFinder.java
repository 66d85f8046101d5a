package io.sigsift.trust;

import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Notation;
import io.sigsift.bytes.Text;
import io.sigsift.message.Judgement;
import org.jspecify.annotations.Nullable;

/**
 * One worker's memory of what key references resolved to, so that a packet under a familiar key
 * takes no lock and allocates nothing. Anyone can write a reference, so it is emptied when what it
 * keeps has outgrown its budget.
 */
public final class KeyFinder {
  private static final int FIRST_SLOTS = 1024;

  /** A reference may lie in any of this many slots in a row, so that few push each other out. */
  private static final int WAYS = 4;

  /** A longer reference is not kept, and printed only if its record is. */
  private static final int LONGEST_KEPT = 1024;

  private static final int OVERHEAD_BYTES = 300;

  /** How a format reads its key references, and prints them as the key of a record. */
  public interface References extends Notation {
    Reference read(byte[] bytes, int from, int to);
  }

  /** For a format that names a key by its SHA-256. */
  public static final References DIGESTS =
      new References() {
        @Override
        public Reference read(byte[] bytes, int from, int to) {
          return Reference.toKey(Handles.ofDigest(bytes, from, to));
        }

        @Override
        public void append(byte[] bytes, int from, int to, Text out) {
          out.append(Handles.printDigest(bytes, from, to));
        }
      };

  private record Found(
      int hash, Bytes written, String label, Candidates candidates, long version, long weight) {}

  private final KeyRing ring;
  private final References references;
  private @Nullable Found[] slots = new Found[FIRST_SLOTS];
  private int kept;
  private long weight;

  public KeyFinder(KeyRing ring, References references) {
    this.ring = ring;
    this.references = references;
  }

  /** Resolves the reference that lies in this range of a packet, and names the packet's key. */
  public Candidates find(Judgement judgement, int from, int to) {
    byte[] bytes = judgement.message().bytes();
    if (to - from > LONGEST_KEPT) {
      judgement.key(references, from, to);
      return ring.find(references.read(bytes, from, to));
    }
    int hash = BigEndian.hash(bytes, from, to);
    Found found = slots[slotOf(hash)];
    if (found == null
        || found.version() != ring.version()
        || !found.written().matches(bytes, from, to)) {
      found = resolve(hash, bytes, from, to);
      keep(found);
    }
    judgement.key(found.label());
    return found.candidates();
  }

  /** The slot that has this hash, or else a free one, or else the first. */
  private int slotOf(int hash) {
    for (int way = 0; way < WAYS; way++) {
      int slot = (hash + way) & (slots.length - 1);
      Found found = slots[slot];
      if (found == null || found.hash() == hash) {
        return slot;
      }
    }
    return hash & (slots.length - 1);
  }

  private Found resolve(int hash, byte[] bytes, int from, int to) {
    long version = ring.version();
    Candidates candidates = ring.find(references.read(bytes, from, to));
    String label = references.print(bytes, from, to);
    return new Found(
        hash,
        Bytes.copyOf(bytes, from, to),
        label,
        candidates,
        version,
        OVERHEAD_BYTES + (to - from) + label.length() + candidates.weight());
  }

  private void keep(Found found) {
    if (weight + found.weight() > ring.lookupBytes) {
      resize(slots.length);
    } else if (kept > slots.length / WAYS) {
      for (Found earlier : resize(WAYS * slots.length)) {
        if (earlier != null) {
          put(earlier);
        }
      }
    }
    put(found);
  }

  /** Empties it, and returns what it held. */
  private @Nullable Found[] resize(int size) {
    @Nullable Found[] before = slots;
    slots = new Found[size];
    kept = 0;
    weight = 0;
    return before;
  }

  private void put(Found found) {
    int slot = slotOf(found.hash());
    Found replaced = slots[slot];
    kept += replaced == null ? 1 : 0;
    weight += found.weight() - (replaced == null ? 0 : replaced.weight());
    slots[slot] = found;
  }
}
