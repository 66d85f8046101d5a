package io.sigsift.site;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds two rules for a policy of which neither wins for some name. */
final class Ties {
  /** Prefixes of one shape have their stars in the same places. */
  private record Shape(Prefix example, List<Rule> rules) {}

  private final Map<List<Object>, Shape> shapes = new LinkedHashMap<>();
  private final List<Rule> all;

  /** Of all the rules that will be checked. */
  Ties(List<Rule> all) {
    this.all = all;
  }

  /** Throws IllegalArgumentException if this rule ties with one that was checked before. */
  void check(Rule rule, List<Rule> samePrefix) {
    Prefix prefix = rule.prefix();
    samePrefix.forEach(other -> refuseTie(rule, other));
    for (Shape shape : shapes.values()) {
      Prefix example = shape.example();
      if (!example.stars.equals(prefix.stars) && !example.beats(prefix) && !prefix.beats(example)) {
        for (Rule other : shape.rules()) {
          refuseTie(rule, other);
        }
      }
    }
    shapes
        .computeIfAbsent(
            List.of(prefix.components.length, prefix.stars),
            first -> new Shape(prefix, new ArrayList<>()))
        .rules()
        .add(rule);
  }

  /** A longer prefix cannot settle it, since a name may end where these do. */
  private void refuseTie(Rule rule, Rule other) {
    Prefix both =
        other.policy == rule.policy || other.number > rule.number
            ? null
            : rule.prefix().overlap(other.prefix());
    if (both != null
        && all.stream()
            .noneMatch(
                third -> third.prefix().beats(rule.prefix()) && third.prefix().covers(both))) {
      throw new IllegalArgumentException(
          rule
              + " and "
              + other
              + " match the same names, and neither wins by its length or by fewer *");
    }
  }
}
