package io.sigsift.trust;

import io.sigsift.bytes.BigEndian;
import io.sigsift.bytes.Bytes;
import io.sigsift.bytes.Notation;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One worker's memory of what key references resolved to, so that a packet under a familiar key
 * takes no lock and allocates nothing. Anyone can write a reference, so it is emptied when what it
 * keeps has outgrown its budget.
 */
public final class KeyFinder {
  private static final int SLOTS = 4096;

  /** A longer reference is not kept, and printed only if its record is. */
  private static final int LONGEST_KEPT = 1024;

  private static final int OVERHEAD_BYTES = 200;

  /** How a format reads its key references, and prints them as the key of a record. */
  public interface References extends Notation {
    Reference read(byte[] bytes, int from, int to);
  }

  private record Found(
      Bytes written, String label, Candidates candidates, long version, long weight) {}

  private final @Nullable Found[] slots = new Found[SLOTS];
  private final KeyRing ring;
  private final References references;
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
    int slot = BigEndian.hash(bytes, from, to) & (SLOTS - 1);
    Found found = slots[slot];
    if (found == null
        || found.version() != ring.version()
        || !found.written().matches(bytes, from, to)) {
      found = resolve(bytes, from, to);
      keep(slot, found);
    }
    judgement.key(found.label());
    return found.candidates();
  }

  private Found resolve(byte[] bytes, int from, int to) {
    long version = ring.version();
    Candidates candidates = ring.find(references.read(bytes, from, to));
    String label = references.print(bytes, from, to);
    return new Found(
        Bytes.copyOf(bytes, from, to),
        label,
        candidates,
        version,
        OVERHEAD_BYTES + (to - from) + label.length() + candidates.weight());
  }

  private void keep(int slot, Found found) {
    Found replaced = slots[slot];
    weight += found.weight() - (replaced == null ? 0 : replaced.weight());
    if (weight > Limits.LOCATOR_BYTES) {
      Arrays.fill(slots, null);
      weight = found.weight();
    }
    slots[slot] = found;
  }
}
