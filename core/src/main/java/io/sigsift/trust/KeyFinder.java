package io.sigsift.trust;

import io.sigsift.packet.BigEndian;
import io.sigsift.packet.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One worker's memory of what key references resolved to, so that a packet under a familiar key
 * takes no lock and allocates nothing.
 */
public final class KeyFinder {
  private static final int SLOTS = 4096;

  /** How a format reads its key references. */
  public interface References {
    List<Bytes> handles(byte[] bytes, int from, int to);

    /** The key as records show it. */
    String label(byte[] bytes, int from, int to);
  }

  /** What one reference resolved to. */
  public record Found(Bytes reference, String label, Candidates candidates, long version) {}

  private final @Nullable Found[] slots = new Found[SLOTS];
  private final KeyRing ring;
  private final References references;

  public KeyFinder(KeyRing ring, References references) {
    this.ring = ring;
    this.references = references;
  }

  public Found find(byte[] bytes, int from, int to) {
    int slot = BigEndian.hash(bytes, from, to) & (SLOTS - 1);
    long version = ring.version();
    Found found = slots[slot];
    if (found == null
        || found.version() != version
        || !found.reference().matches(bytes, from, to)) {
      found =
          new Found(
              Bytes.copyOf(bytes, from, to),
              references.label(bytes, from, to),
              ring.find(references.handles(bytes, from, to)),
              version);
      slots[slot] = found;
    }
    return found;
  }
}
