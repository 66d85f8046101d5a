package io.sigsift.wire;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Ledger;
import io.sigsift.ledger.Ledger.Fate;
import io.sigsift.ledger.Ledger.Stage;
import io.sigsift.ledger.Limits;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts fragments together, for IP, NDNLPv2, 802.11 and the guard. One thread owns it.
 *
 * <p>Fragments with one key belong together, but senders use a key again. Two things keep an old
 * packet's fragments out of a new one:
 *
 * <ul>
 *   <li>A packet's fragments come in a burst. If the burst after a pause is whole by itself, what
 *       came before it is another packet. Only if it is over and is not, are the two joined.
 *   <li>A finished packet is remembered for a while, so that late copies of its fragments are known
 *       by comparison.
 * </ul>
 *
 * <p>Every fragment reaches the receiver in exactly one call.
 *
 * @param <K> what the fragments of one packet share; comparable, since senders choose it
 * @param <S> where a fragment came from
 */
public final class Reassembler<K extends Comparable<K>, S extends Fragment.Source> {
  /**
   * The bounds of a reassembler.
   *
   * @param patienceNanos how long a missing fragment is awaited
   * @param pauseNanos the silence that ends a burst
   * @param pendingBytes the memory for unfinished packets
   * @param memoryNanos how long a finished packet is remembered
   * @param memoryBytes the memory for those
   */
  public record Bounds(
      long patienceNanos, long pauseNanos, long pendingBytes, long memoryNanos, long memoryBytes) {
    /** NFD resends a fragment three times, each after a second or so at most. */
    public static final Bounds OF_CAPTURES =
        new Bounds(
            Limits.REASSEMBLY_NANOS,
            100_000_000L,
            Limits.FRAGMENT_BYTES,
            10_000_000_000L,
            Math.min(64 << 20, Limits.FRAGMENT_BYTES / 2));
  }

  /** Takes what becomes of the fragments. It must not call the reassembler's {@code add}. */
  public interface Receiver<K, S extends Fragment.Source> {
    /** A packet that is whole, or that was given up. */
    void assembled(K key, Assembly<S> packet);

    /** Whether an unfinished packet only lacks a start that came before the capture did. */
    default boolean isTail(Assembly<S> packet) {
      return false;
    }

    /** Fragments that give no record: copies, or a tail. */
    default void passedOver(K key, Assembly<S> fragments) {}

    /** Memory is short, so the next packet is given up early. */
    default void overflowed() {}
  }

  private static final class Group<S extends Fragment.Source> {
    final long startNanos;
    Assembly<S> burst;
    @Nullable Assembly<S> earlier;
    long lastNanos;

    /** How far all bursts together are known to reach from the start. */
    long reach;

    /** The fragment with which they first reached the end. */
    @Nullable S completion;

    /** Whether all its fragments only repeat the last finished packet with this key. */
    boolean onlyCopies;

    Group(Fragment<S> fragment, long nowNanos, boolean copy) {
      startNanos = nowNanos;
      lastNanos = nowNanos;
      burst = new Assembly<>(fragment);
      onlyCopies = copy;
    }

    boolean isWholeWithEarlier() {
      if (earlier == null) {
        return false;
      }
      reach = earlier.reachWith(burst, reach);
      long total = earlier.total() >= 0 ? earlier.total() : burst.total();
      return total >= 0 && reach >= total;
    }

    long weight() {
      return GROUP_BYTES + burst.weight() + (earlier == null ? 0 : earlier.weight());
    }
  }

  private record Finished<S extends Fragment.Source>(Assembly<S> packet, long nanos) {}

  private static final int GROUP_BYTES = 300;

  private final Map<K, Group<S>> pending = new LinkedHashMap<>();

  /** Whole with their earlier bursts, and waiting for the last to end; the quietest first. */
  private final Map<K, Group<S>> undecided = new LinkedHashMap<>();

  private final Map<K, Finished<S>> finished = new LinkedHashMap<>();
  private final Bounds bounds;
  private final Receiver<K, S> receiver;
  private final Ledger ledger;
  private long pendingWeight;
  private long finishedWeight;

  /** For a user that keeps no ledger. */
  public Reassembler(Bounds bounds, Receiver<K, S> receiver) {
    this(bounds, receiver, new Ledger());
  }

  public Reassembler(Bounds bounds, Receiver<K, S> receiver, Ledger ledger) {
    this.bounds = bounds;
    this.receiver = receiver;
    this.ledger = ledger;
  }

  /** Takes a fragment. Time never steps back. */
  public void add(K key, Fragment<S> fragment, long nowNanos) {
    ledger.take(Stage.FRAGMENTS, fragment.bytes().length);
    Assembly<S> before = finished(key);
    boolean copy = before != null && before.holds(fragment);
    Group<S> group = pending.get(key);
    // Late copies must not join a new packet; but that may well begin as the last one did.
    if (group != null && group.onlyCopies && !copy && !group.burst.isContinuedBy(fragment)) {
      close(key);
      group = null;
    }
    if (group == null) {
      group = new Group<>(fragment, nowNanos, copy);
      pending.put(key, group);
    } else {
      pendingWeight -= group.weight();
      extend(group, fragment, nowNanos);
      group.onlyCopies &= copy;
    }
    pendingWeight += group.weight();
    if (group.burst.isWhole()) {
      close(key);
    } else if (group.isWholeWithEarlier()) {
      undecided.remove(key);
      undecided.put(key, group);
      group.completion = group.completion != null ? group.completion : fragment.source();
    }
    shrinkTo(bounds.pendingBytes());
  }

  /** The memory that unfinished packets take. */
  public long pendingBytes() {
    return pendingWeight;
  }

  /** Gives up the oldest unfinished packets until the others take no more than this. */
  public void shrinkTo(long bytes) {
    while (pendingWeight > bytes) {
      receiver.overflowed();
      close(firstKey(pending));
    }
  }

  /** The last packet that was finished under this key, if it is still remembered. */
  public @Nullable Assembly<S> finished(K key) {
    Finished<S> before = finished.get(key);
    return before == null ? null : before.packet();
  }

  /** The fragment that completed the first packet that is whole but held back, if there is one. */
  public @Nullable S firstUndecided() {
    return undecided.isEmpty() ? null : firstValue(undecided).completion;
  }

  /** Ends what has waited long enough; {@code Long.MAX_VALUE} ends everything. */
  public void expire(long nowNanos) {
    while (!undecided.isEmpty()
        && isDue(firstValue(undecided).lastNanos, bounds.pauseNanos(), nowNanos)) {
      close(firstKey(undecided));
    }
    while (!pending.isEmpty()
        && isDue(firstValue(pending).startNanos, bounds.patienceNanos(), nowNanos)) {
      close(firstKey(pending));
    }
    while (!finished.isEmpty()
        && isDue(firstValue(finished).nanos(), bounds.memoryNanos(), nowNanos)) {
      forget(firstKey(finished));
    }
  }

  /** Stops waiting for the packets that are whole with their earlier bursts. */
  public void decide() {
    while (!undecided.isEmpty()) {
      close(firstKey(undecided));
    }
  }

  private void extend(Group<S> group, Fragment<S> fragment, long nowNanos) {
    if (nowNanos - group.lastNanos < bounds.pauseNanos()) {
      group.burst.add(fragment);
    } else {
      group.earlier = joined(group);
      group.burst = new Assembly<>(fragment);
    }
    group.lastNanos = nowNanos;
  }

  private void close(K key) {
    Group<S> group = requireNonNull(pending.remove(key));
    undecided.remove(key);
    pendingWeight -= group.weight();
    Assembly<S> packet = group.burst.isWhole() ? group.burst : joined(group);
    Assembly<S> other = packet.equals(group.burst) ? group.earlier : null;
    if (other != null) {
      settle(key, other, group.onlyCopies || packet.holdsAll(other));
    }
    settle(key, packet, group.onlyCopies);
    if (packet.isWhole()) {
      remember(key, new Finished<>(packet, group.lastNanos));
    }
  }

  private void settle(K key, Assembly<S> packet, boolean copies) {
    Fate fate =
        packet.isWhole()
            ? packet.damage() == null ? Fate.HANDED_ON : Fate.REPORTED
            : copies ? Fate.RESENT : receiver.isTail(packet) ? Fate.TAIL : Fate.REPORTED;
    ledger.settle(Stage.FRAGMENTS, fate, packet.storedBytes());
    ledger.settle(Stage.FRAGMENTS, Fate.RESENT, packet.equalBytes);
    ledger.settle(Stage.FRAGMENTS, Fate.REPORTED, packet.disputedBytes);
    if (fate == Fate.RESENT || fate == Fate.TAIL) {
      receiver.passedOver(key, packet);
    } else {
      receiver.assembled(key, packet);
    }
  }

  private void remember(K key, Finished<S> packet) {
    forget(key);
    finished.put(key, packet);
    finishedWeight += GROUP_BYTES + packet.packet().weight();
    while (finishedWeight > bounds.memoryBytes()) {
      forget(firstKey(finished));
    }
  }

  private void forget(K key) {
    Finished<S> gone = finished.remove(key);
    finishedWeight -= gone == null ? 0 : GROUP_BYTES + gone.packet().weight();
  }

  private static <S extends Fragment.Source> Assembly<S> joined(Group<S> group) {
    if (group.earlier == null) {
      return group.burst;
    }
    group.earlier.addAll(group.burst, group.completion);
    return group.earlier;
  }

  private static boolean isDue(long sinceNanos, long waitNanos, long nowNanos) {
    return nowNanos == Long.MAX_VALUE || nowNanos - sinceNanos >= waitNanos;
  }

  private static <K> K firstKey(Map<K, ?> oldestFirst) {
    return oldestFirst.keySet().iterator().next();
  }

  private static <V> V firstValue(Map<?, V> oldestFirst) {
    return oldestFirst.values().iterator().next();
  }
}
