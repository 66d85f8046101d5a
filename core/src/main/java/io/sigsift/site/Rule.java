package io.sigsift.site;

import static java.util.Objects.requireNonNull;

import io.sigsift.Verdict;
import io.sigsift.option.Setting;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One site rule. Each sort uses the fields that bear on it, and none changes once it is filed. */
final class Rule {
  static final int NO_POLICY = -1;

  /** Its place among all rules. */
  final int number;

  private final Setting<?> option;
  private final Object value;

  @Nullable Prefix prefix;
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
    return requireNonNull(prefix);
  }

  @Override
  public String toString() {
    return "--" + option.name() + " " + value;
  }
}
