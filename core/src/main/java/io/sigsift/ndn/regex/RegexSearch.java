package io.sigsift.ndn.regex;

import static java.util.Objects.requireNonNull;

import io.sigsift.ledger.Limits;
import io.sigsift.ndn.regex.RegexItem.Atom;
import io.sigsift.ndn.regex.RegexItem.Member;
import io.sigsift.ndn.regex.RegexItem.Repeat;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One match of a name, in the order of ndn-cxx, because that order decides the captures.
 *
 * <p>A sequence offers its first item the longest run of components, then ever shorter ones, until
 * the rest matches what is left; a repeat splits its run the same way. Each attempt at a group
 * overwrites its capture, and going back undoes nothing. So an attempt may be left out only if it
 * can change no capture that is read.
 *
 * <p>That search is exponential. Once it has run for a while, each part remembers its result and
 * what it wrote, which makes it polynomial; and past a number of steps it gives up.
 */
public final class RegexSearch {
  /** The search was given up, so nothing is known of the name. */
  public static final class TooCostly extends RuntimeException {
    TooCostly() {
      super(null, null, false, false);
    }
  }

  private static final int STEPS_WITHOUT_MEMORY = 200;
  private static final int MAX_REMEMBERED = 30_000;
  private static final int MAX_DEPTH = 400;

  /** In place of a count of repetitions: the sequence from the item on. */
  private static final int SEQUENCE = -1;

  private record Part(RegexItem item, int count, int from, int to) {}

  /** A part's result, and each capture that it wrote with its start and end. */
  private record Memory(boolean matches, int[] writes) {}

  private final PrintedName name;

  /** For each capture: its start, its end, and the step that wrote it. */
  private final int[] captures;

  private @Nullable Map<Part, Memory> remembered;
  private int steps;
  private int depth;

  RegexSearch(PrintedName name, int captureCount) {
    this.name = name;
    this.captures = new int[3 * captureCount];
  }

  boolean matches(@Nullable RegexItem first) {
    return part(first, SEQUENCE, 0, name.size());
  }

  /** The first component of a capture. One inside a component has that component, or none. */
  int start(int capture) {
    return captures[3 * capture];
  }

  int end(int capture) {
    return captures[3 * capture + 1];
  }

  private boolean part(@Nullable RegexItem item, int count, int from, int to) {
    if (item == null) {
      return from == to;
    }
    spend(1);
    if (remembered == null && steps > STEPS_WITHOUT_MEMORY) {
      remembered = new HashMap<>();
    }
    Map<Part, Memory> memories = remembered;
    Memory known = memories == null ? null : memories.get(new Part(item, count, from, to));
    if (known != null) {
      for (int i = 0; i < known.writes().length; i += 3) {
        write(known.writes()[i], known.writes()[i + 1], known.writes()[i + 2]);
      }
      return known.matches();
    }
    if (++depth > MAX_DEPTH) {
      throw new TooCostly();
    }
    int before = steps;
    boolean matches = count == SEQUENCE ? sequence(item, from, to) : repeat(item, count, from, to);
    depth--;
    if (memories != null && memories.size() < MAX_REMEMBERED) {
      memories.put(new Part(item, count, from, to), new Memory(matches, writesSince(before)));
    }
    return matches;
  }

  private boolean sequence(RegexItem item, int from, int to) {
    RegexItem next = item.next;
    int longest = to - from;
    int shortest = 0;
    if (!item.restRecords) {
      longest -= next == null ? 0 : next.restShortest;
      shortest = to - from - (next == null ? 0 : next.restLongest);
    }
    if (!item.records) {
      longest = Math.min(longest, item.longest);
      shortest = Math.max(shortest, item.shortest);
    }
    boolean plain = !item.records && item.atom.set() != null;
    for (int run = plain && longest >= shortest ? runOf(item.atom, from, longest) : longest;
        run >= shortest;
        run--) {
      if ((plain || item(item, from, from + run)) && part(next, SEQUENCE, from + run, to)) {
        return true;
      }
    }
    return false;
  }

  private boolean item(RegexItem item, int from, int to) {
    return item.repeat == null ? atom(item.atom, from, to) : part(item, 0, from, to);
  }

  private boolean repeat(RegexItem item, int count, int from, int to) {
    Repeat repeat = requireNonNull(item.repeat);
    if (from == to || count == repeat.most()) {
      return from == to && count >= repeat.least();
    }
    // Here ndn-cxx would repeat an empty match for ever, and the count no longer matters.
    boolean endless = repeat.most() == RegexItem.MANY && count == repeat.least();
    // What a run too long for the atom would capture, the longest that fits overwrites.
    for (int run = Math.min(to - from, item.atom.longest()); run >= 0; run--) {
      if (atom(item.atom, from, from + run)
          && !(endless && run == 0)
          && part(item, endless ? count : count + 1, from + run, to)) {
        return true;
      }
    }
    return false;
  }

  private boolean atom(Atom atom, int from, int to) {
    if (atom.set() != null) {
      return to == from + 1 && takes(atom, from);
    }
    boolean matches = part(atom.body(), SEQUENCE, from, to);
    if (atom.capture() > 0) {
      write(atom.capture(), from, matches ? to : from);
    }
    return matches;
  }

  /** How many components in a row a set takes, up to this many. */
  private int runOf(Atom atom, int from, int most) {
    List<Member> set = requireNonNull(atom.set());
    int run = !atom.negated() && set.size() == 1 && set.get(0).pattern().matchesAll() ? most : 0;
    while (run < most && takes(atom, from + run)) {
      run++;
    }
    return run;
  }

  private boolean takes(Atom atom, int index) {
    List<Member> set = requireNonNull(atom.set());
    for (int i = 0; i < set.size(); i++) {
      Member member = set.get(i);
      spend(member.pattern().cost(name, index));
      if (member.pattern().matches(name, index)) {
        member.captures().forEach(capture -> write(capture, index, index + 1));
        return !atom.negated();
      }
    }
    return atom.negated();
  }

  private void write(int capture, int from, int to) {
    spend(1);
    captures[3 * capture] = from;
    captures[3 * capture + 1] = to;
    captures[3 * capture + 2] = steps;
  }

  private int[] writesSince(int step) {
    int[] writes = new int[captures.length];
    int size = 0;
    for (int capture = 0; 3 * capture < captures.length; capture++) {
      if (captures[3 * capture + 2] > step) {
        writes[size++] = capture;
        writes[size++] = start(capture);
        writes[size++] = end(capture);
      }
    }
    return Arrays.copyOf(writes, size);
  }

  private void spend(int cost) {
    steps += cost;
    if (steps > Limits.REGEX_STEPS) {
      throw new TooCostly();
    }
  }
}
