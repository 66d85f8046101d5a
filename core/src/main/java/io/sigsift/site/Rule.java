package io.sigsift.site;

import io.sigsift.Verdict;
import io.sigsift.option.Setting;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One site rule. Each sort uses the fields that bear on it, and none changes once it is filed. */
final class Rule {
  static final int NO_POLICY = -1;

  /** Its place among all rules. */
  final int number;

  private final Setting<?> option;
  private final Object value;

  /** Its prefix in each notation that can read it. They have the same length and stars. */
  List<Prefix> prefixes = List.of();

  Set<Verdict> accepted = Set.of();

  /** Its place in {@link Site#policies}. */
  int policy = NO_POLICY;

  /** The anchors that it adds. */
  @Nullable Scope scope;

  Rule(int number, Setting<?> option, Object value) {
    this.number = number;
    this.option = option;
    this.value = value;
  }

  Prefix prefix() {
    return prefixes.get(0);
  }

  /** Returns all rules of its very prefix, later ones included. */
  List<Rule> fileIn(PrefixTree<Rule> tree) {
    prefixes.stream().skip(1).forEach(further -> tree.put(further, this));
    return tree.put(prefix(), this);
  }

  @Override
  public String toString() {
    return "--" + option.name() + " " + value;
  }
}
