package io.sigsift.ndn.regex;

import io.sigsift.ndn.regex.RegexItem.Atom;
import io.sigsift.ndn.regex.RegexItem.Member;
import io.sigsift.ndn.regex.RegexItem.Repeat;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads an NDN regular expression that has neither {@code ^} nor {@code $}. */
final class RegexParser {
  private static final int MAX_ITEMS = 300;
  private static final int MAX_DEPTH = 50;
  private static final Repeat ONCE = new Repeat(1, 1);
  private static final Pattern REPEAT =
      Pattern.compile("[*+?]|\\{(\\d{1,9})}|\\{(?!,})(\\d{0,9}),(\\d{0,9})}");

  /** A capture of whole components if there is no pattern, else a group inside one component. */
  record Capture(@Nullable ComponentPattern pattern, int group) {}

  /** By number; 0 is the whole name. */
  final List<Capture> captures = new ArrayList<>(List.of(new Capture(null, 0)));

  private final String source;
  private final Set<Integer> wanted;
  private int at;
  private int items;

  /** Only the wanted captures are filled, since the others would cost time. */
  RegexParser(String source, Set<Integer> wanted) {
    this.source = source;
    this.wanted = wanted;
  }

  /** The first item; null if there is none. */
  @Nullable RegexItem parse() {
    RegexItem first = sequence(0);
    if (at < source.length()) {
      throw new IllegalArgumentException("a ')' closes nothing");
    }
    return first;
  }

  private @Nullable RegexItem sequence(int depth) {
    if (at == source.length() || source.charAt(at) == ')') {
      return null;
    }
    if (++items > MAX_ITEMS || depth > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "it has more than " + MAX_ITEMS + " items or " + MAX_DEPTH + " levels");
    }
    Atom atom = accept('(') ? group(depth) : set();
    Repeat repeat = repeat();
    return new RegexItem(
        atom, repeat == null && atom.set() != null ? ONCE : repeat, sequence(depth));
  }

  private Atom group(int depth) {
    int capture = captures.size();
    captures.add(new Capture(null, 0));
    RegexItem body = sequence(depth + 1);
    expect(')');
    return new Atom(null, false, body, wanted.contains(capture) ? capture : 0);
  }

  private Atom set() {
    if (!accept('[')) {
      return new Atom(List.of(member()), false, null, 0);
    }
    boolean negated = accept('^');
    List<Member> set = new ArrayList<>();
    while (!accept(']')) {
      set.add(member());
    }
    return new Atom(set, negated, null, 0);
  }

  private Member member() {
    expect('<');
    int end = source.indexOf('>', at);
    if (end < 0 || source.lastIndexOf('<', end) >= at) {
      throw new IllegalArgumentException("a '<' is never closed");
    }
    ComponentPattern pattern = new ComponentPattern(source.substring(at, end));
    at = end + 1;
    List<Integer> filled = new ArrayList<>();
    for (int group = 1; group <= pattern.groups(); group++) {
      if (wanted.contains(captures.size())) {
        pattern.requireSameCapture(group);
        filled.add(captures.size());
      }
      captures.add(new Capture(pattern, group));
    }
    return new Member(pattern, filled);
  }

  private @Nullable Repeat repeat() {
    Matcher written = REPEAT.matcher(source).region(at, source.length());
    if (!written.lookingAt()) {
      return null;
    }
    at = written.end();
    Repeat repeat =
        switch (written.group()) {
          case "*" -> new Repeat(0, RegexItem.MANY);
          case "+" -> new Repeat(1, RegexItem.MANY);
          case "?" -> new Repeat(0, 1);
          default ->
              written.group(1) != null
                  ? new Repeat(count(written.group(1), 0), count(written.group(1), 0))
                  : new Repeat(count(written.group(2), 0), count(written.group(3), RegexItem.MANY));
        };
    if (repeat.most() < repeat.least()) {
      throw new IllegalArgumentException(written.group() + " counts backwards");
    }
    return repeat;
  }

  private static int count(String digits, int otherwise) {
    return digits.isEmpty() ? otherwise : Integer.parseInt(digits);
  }

  private boolean accept(char expected) {
    boolean found = at < source.length() && source.charAt(at) == expected;
    at += found ? 1 : 0;
    return found;
  }

  private void expect(char expected) {
    if (!accept(expected)) {
      throw new IllegalArgumentException(
          "'"
              + expected
              + "' is expected "
              + (at < source.length() ? "before '" + source.substring(at) + "'" : "at its end"));
    }
  }
}
