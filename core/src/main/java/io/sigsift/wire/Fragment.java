package io.sigsift.wire;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a packet. Places count bytes, as in IP, or pieces, as in NDNLPv2; only the former can
 * overlap in part.
 *
 * @param start its first place
 * @param end the place after its last
 * @param total the places of the whole packet, or {@link #UNKNOWN}
 * @param bytes what there is of it
 * @param headers what else a copy of it must have equal
 * @param damage why its end is missing; null if it is whole
 * @param source where it came from, for the reassembler's user
 */
public record Fragment<S extends Fragment.Source>(
    long start,
    long end,
    long total,
    byte[] bytes,
    byte[] headers,
    @Nullable Damage damage,
    S source) {
  /** What a reassembler's user keeps with a fragment. */
  public interface Source {
    /** The bytes that it holds on to. */
    default int heldBytes() {
      return 0;
    }

    /** The frames that it stands for, if its user counts them. */
    default int frames() {
      return 0;
    }
  }

  public static final long UNKNOWN = -1;

  private static final int OVERHEAD_BYTES = 400;

  private static final byte[] NO_HEADERS = {};

  public Fragment(
      long start, long end, long total, byte[] bytes, @Nullable Damage damage, S source) {
    this(start, end, total, bytes, NO_HEADERS, damage, source);
  }

  /** Whether another fragment for the same places is a copy of this one. */
  public boolean isRepeatedBy(Fragment<S> other) {
    return mismatch(other) < 0 && other.bytes.length <= bytes.length;
  }

  /** The memory that it takes. */
  long weight() {
    return OVERHEAD_BYTES + (long) bytes.length + headers.length + source.heldBytes();
  }

  /** The part between two places. */
  Fragment<S> slice(long from, long to) {
    if (from == start && to == end) {
      return this;
    }
    byte[] part =
        Arrays.copyOfRange(
            bytes,
            (int) Math.min(from - start, bytes.length),
            (int) Math.min(to - start, bytes.length));
    return new Fragment<>(
        from, to, total, part, headers, part.length < to - from ? damage : null, source);
  }

  /** The first byte that differs from another fragment for the same places, or -1. */
  int mismatch(Fragment<S> other) {
    if (!Arrays.equals(headers, other.headers)) {
      return 0;
    }
    int first = Arrays.mismatch(bytes, other.bytes);
    boolean onlyCut =
        (damage != null && first == bytes.length)
            || (other.damage != null && first == other.bytes.length);
    return onlyCut ? -1 : first;
  }
}
