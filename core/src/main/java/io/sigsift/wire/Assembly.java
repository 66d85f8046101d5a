package io.sigsift.wire;

import io.sigsift.Verdict;
import io.sigsift.ledger.Limits;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The fragments of one packet so far. They never overlap: the first copy of each place stays. */
public final class Assembly<S extends Fragment.Source> {
  private final TreeMap<Long, Fragment<S>> fragments = new TreeMap<>();
  private final S first;
  private S last;
  private long total = Fragment.UNKNOWN;
  private long covered;
  private long storedBytes;
  private long weight;
  private int frames;
  private @Nullable Damage damage;

  /** From this place on nothing can be believed. */
  private long spoiledAt = Long.MAX_VALUE;

  /** The bytes that were not kept, since their places were taken: equal ones, and others. */
  long equalBytes;

  long disputedBytes;

  Assembly(Fragment<S> fragment) {
    first = fragment.source();
    last = first;
    add(fragment);
  }

  /** The source of the fragment that arrived first. */
  public S first() {
    return first;
  }

  /** The source of the last fragment to arrive that was no mere copy. */
  public S last() {
    return last;
  }

  /** The frames that its fragments came in, copies included. */
  public int frames() {
    return frames;
  }

  /** The places of the whole packet, or {@link Fragment#UNKNOWN}. */
  public long total() {
    return total;
  }

  /** The fragments in their order. */
  public List<Fragment<S>> fragments() {
    return new ArrayList<>(fragments.values());
  }

  /** The fragment that starts at this place, if any. */
  public @Nullable Fragment<S> at(long place) {
    return fragments.get(place);
  }

  /** Why the packet cannot be verified; null if it can. */
  public @Nullable Damage damage() {
    return !isWhole()
        ? Damage.LOST_FRAGMENT
        : storedBytes > Limits.PACKET_BYTES ? Damage.TOO_LARGE : damage;
  }

  /** The packet, as far as it is unbroken and undisputed from its start. */
  public byte[] bytes() {
    return join(0);
  }

  /** The end of the packet, if only its start is missing; otherwise null. */
  public byte @Nullable [] tail() {
    long start = fragments.isEmpty() ? 0 : fragments.firstKey();
    return start > 0 && damage == null && start + covered == total ? join(start) : null;
  }

  boolean isWhole() {
    return total >= 0 && covered >= total;
  }

  long weight() {
    return weight;
  }

  long storedBytes() {
    return storedBytes;
  }

  /** Whether a fragment would carry on from a run that starts the packet. */
  boolean isContinuedBy(Fragment<S> fragment) {
    return covered == end() && fragment.start() >= covered;
  }

  /** Whether every byte of a fragment is here, and equal. */
  boolean holds(Fragment<S> fragment) {
    if (fragment.total() != Fragment.UNKNOWN && fragment.total() != total) {
      return false;
    }
    for (long at = fragment.start(); at < fragment.end(); ) {
      Fragment<S> known = atOrAfter(at);
      if (known == null || known.start() > at) {
        return false;
      }
      long until = Math.min(known.end(), fragment.end());
      if (!known.slice(at, until).isRepeatedBy(fragment.slice(at, until))) {
        return false;
      }
      at = until;
    }
    return true;
  }

  boolean holdsAll(Assembly<S> other) {
    return other.disputedBytes == 0 && other.fragments.values().stream().allMatch(this::holds);
  }

  /** How far the two reach together without a break, given that they reach this place. */
  long reachWith(Assembly<S> other, long place) {
    long at = place;
    for (long before = -1; at > before; ) {
      before = at;
      at = other.endOfFragmentAt(endOfFragmentAt(at));
    }
    return at;
  }

  void add(Fragment<S> fragment) {
    frames += fragment.source().frames();
    long before = covered + disputedBytes;
    for (long at = fragment.start(); at < fragment.end(); ) {
      Fragment<S> known = atOrAfter(at);
      boolean free = known == null || known.start() > at;
      long until =
          known == null
              ? fragment.end()
              : Math.min(fragment.end(), free ? known.start() : known.end());
      if (known == null || free) {
        store(fragment.slice(at, until));
      } else {
        compare(known.slice(at, until), fragment.slice(at, until));
      }
      at = until;
    }
    takeTotal(fragment.total());
    last = covered + disputedBytes > before ? fragment.source() : last;
  }

  /** Takes in fragments that arrived later, of which one may be known to have made it whole. */
  void addAll(Assembly<S> later, @Nullable S completion) {
    int both = frames + later.frames;
    later.fragments.values().forEach(this::add);
    takeTotal(later.total);
    if (later.damage != null) {
      spoil(later.spoiledAt, later.damage);
    }
    equalBytes += later.equalBytes;
    disputedBytes += later.disputedBytes;
    frames = both;
    last = completion != null && damage == null ? completion : later.last;
  }

  private void takeTotal(long stated) {
    total = total >= 0 ? total : stated;
    if ((stated >= 0 && stated != total) || (total >= 0 && end() > total)) {
      spoil(Math.min(total, stated >= 0 ? stated : total) - 1, Damage.CONFLICTING_OVERLAP);
    }
  }

  private void store(Fragment<S> fragment) {
    fragments.put(fragment.start(), fragment);
    covered += fragment.end() - fragment.start();
    storedBytes += fragment.bytes().length;
    weight += fragment.weight();
    if (fragment.damage() != null) {
      spoil(fragment.end(), fragment.damage());
    }
  }

  private void compare(Fragment<S> known, Fragment<S> again) {
    int first = known.mismatch(again);
    if (first >= 0) {
      spoil(Math.min(known.start() + first, known.end()), Damage.CONFLICTING_OVERLAP);
      disputedBytes += again.bytes().length;
    } else {
      int compared = Math.min(known.bytes().length, again.bytes().length);
      equalBytes += compared;
      disputedBytes += again.bytes().length - compared;
    }
  }

  private void spoil(long place, Damage cause) {
    spoiledAt = Math.min(spoiledAt, place);
    damage = damage == null || cause.verdict() == Verdict.INCOMPLETE ? cause : damage;
  }

  private byte[] join(long start) {
    ByteArrayOutputStream joined =
        new ByteArrayOutputStream((int) Math.min(storedBytes, Limits.PACKET_BYTES));
    long at = start;
    for (Fragment<S> next : fragments.values()) {
      if (next.start() != at || at >= spoiledAt || joined.size() > Limits.PACKET_BYTES) {
        break;
      }
      joined.writeBytes(next.slice(at, Math.min(next.end(), spoiledAt)).bytes());
      at = next.end();
    }
    return joined.toByteArray();
  }

  private long end() {
    return fragments.isEmpty() ? 0 : fragments.lastEntry().getValue().end();
  }

  private long endOfFragmentAt(long place) {
    Fragment<S> known = atOrAfter(place);
    return known == null || known.start() > place ? place : known.end();
  }

  private @Nullable Fragment<S> atOrAfter(long place) {
    Map.Entry<Long, Fragment<S>> entry = fragments.floorEntry(place);
    if (entry == null || entry.getValue().end() <= place) {
      entry = fragments.higherEntry(place);
    }
    return entry == null ? null : entry.getValue();
  }
}
