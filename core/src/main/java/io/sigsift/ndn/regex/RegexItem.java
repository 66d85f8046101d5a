package io.sigsift.ndn.regex;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One item of an NDN regular expression, a set of components or a group, with its repeat and the
 * items that follow it in its sequence.
 */
final class RegexItem {
  /** A count or length without a bound. */
  static final int MANY = 1 << 30;

  /**
   * What is repeated.
   *
   * @param set the components that it takes; null if it is a group
   * @param negated whether it takes all others instead
   * @param body a group's first item; null if it has none
   * @param capture the number of a group that an expansion reads, else 0
   */
  record Atom(@Nullable List<Member> set, boolean negated, @Nullable RegexItem body, int capture) {
    /** Whether an attempt at it changes a capture that is read. */
    boolean records() {
      return set != null
          ? set.stream().anyMatch(member -> !member.captures().isEmpty())
          : capture > 0 || (body != null && body.restRecords);
    }

    int shortest() {
      return set != null ? 1 : body == null ? 0 : body.restShortest;
    }

    int longest() {
      return set != null ? 1 : body == null ? 0 : body.restLongest;
    }
  }

  /** A member of a set, and the captures inside it that an expansion reads. */
  record Member(ComponentPattern pattern, List<Integer> captures) {}

  /** How often an atom comes. A group without any repeat may be empty; one with {@code {1}} not. */
  record Repeat(int least, int most) {}

  final Atom atom;
  final @Nullable Repeat repeat;
  final @Nullable RegexItem next;

  /** Of this item alone. The lengths are bounds, in components. */
  final boolean records;

  final int shortest;
  final int longest;

  /** The same together with the items that follow. */
  final boolean restRecords;

  final int restShortest;
  final int restLongest;

  RegexItem(Atom atom, @Nullable Repeat repeat, @Nullable RegexItem next) {
    this.atom = atom;
    this.repeat = repeat;
    this.next = next;
    records = atom.records();
    shortest = bounded((long) atom.shortest() * (repeat == null ? 1 : repeat.least()));
    longest = bounded((long) atom.longest() * (repeat == null ? 1 : repeat.most()));
    restRecords = records || (next != null && next.restRecords);
    restShortest = bounded((long) shortest + (next == null ? 0 : next.restShortest));
    restLongest = bounded((long) longest + (next == null ? 0 : next.restLongest));
  }

  private static int bounded(long length) {
    return (int) Math.min(length, MANY);
  }
}
