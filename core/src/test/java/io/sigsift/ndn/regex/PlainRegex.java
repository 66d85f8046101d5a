package io.sigsift.ndn.regex;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** ndn-cxx's order of search with nothing left out or remembered, over one-letter components. */
final class PlainRegex {
  /** A set of letters, or else a group. A group without a repeat has a least of -1. */
  private record Item(String letters, List<Item> body, int capture, int least, int most) {}

  final String source;
  private final Random random;
  private final List<Item> items;
  private final StringBuilder written = new StringBuilder("^");
  private int groups;
  private String name;
  private String[] captures;

  PlainRegex(Random random) {
    this.random = random;
    this.items = invent(2);
    this.source = written.append('$').toString();
  }

  int groups() {
    return groups;
  }

  /** The captures by number, or null if the letters do not match. */
  String[] match(String letters) {
    name = letters;
    captures = new String[groups + 1];
    Arrays.fill(captures, "");
    captures[0] = letters;
    return sequence(items, 0, letters.length()) ? captures : null;
  }

  private boolean sequence(List<Item> rest, int from, int to) {
    for (int split = to; split >= from && !rest.isEmpty(); split--) {
      Item item = rest.get(0);
      if ((item.least() < 0 ? once(item, from, split) : repeat(item, 0, from, split))
          && sequence(rest.subList(1, rest.size()), split, to)) {
        return true;
      }
    }
    return rest.isEmpty() && from == to;
  }

  private boolean repeat(Item item, int count, int from, int to) {
    for (int split = to; split >= from && from < to && count != item.most(); split--) {
      boolean endless = split == from && item.most() < 0 && count >= item.least();
      if (once(item, from, split) && !endless && repeat(item, count + 1, split, to)) {
        return true;
      }
    }
    return from == to && count >= item.least();
  }

  private boolean once(Item item, int from, int to) {
    if (item.letters() != null) {
      boolean matches = to == from + 1 && item.letters().contains(name.substring(from, to));
      if (matches && item.capture() > 0) {
        captures[item.capture()] = name.substring(from, to);
      }
      return matches;
    }
    boolean matches = sequence(item.body(), from, to);
    captures[item.capture()] = matches ? name.substring(from, to) : "";
    return matches;
  }

  private List<Item> invent(int depth) {
    List<Item> sequence = new ArrayList<>();
    for (int i = random.nextInt(3); i >= 0; i--) {
      int sort = random.nextInt(depth > 0 ? 9 : 5);
      int capture = sort >= 4 ? ++groups : 0;
      written.append(
          List.of("<a>", "<>", "[<a><b>]", "[^<a>]", "<(b|c)>", "(").get(Math.min(sort, 5)));
      List<Item> body = sort > 4 ? invent(depth - 1) : null;
      int repeat = random.nextInt(9);
      written
          .append(sort > 4 ? ")" : "")
          .append(List.of("", "", "*", "+", "?", "{0,2}", "{2}", "{,1}", "{2,}").get(repeat));
      sequence.add(
          new Item(
              sort > 4 ? null : List.of("a", "abc", "ab", "bc", "bc").get(sort),
              body,
              capture,
              List.of(-1, -1, 0, 1, 0, 0, 2, 0, 2).get(repeat),
              List.of(1, 1, -1, -1, 1, 2, 2, 1, -1).get(repeat)));
    }
    return sequence;
  }
}
