package io.sigsift.site;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The policy and the anchors for the name that was last entered. One thread owns it. */
public final class Area {
  private final SiteState state;
  private final PrefixTree.@Nullable Search<Rule> search;

  private @Nullable Rule winner;
  private Scope scope = Scope.PLAIN;

  Area(SiteState state, PrefixTree.@Nullable Search<Rule> search) {
    this.state = state;
    this.search = search;
  }

  /** Moves to an encoded name. */
  public Area enter(byte[] name, int from, int to) {
    if (search == null) {
      return this;
    }
    Rule best = null;
    Scope anchors = Scope.PLAIN;
    List<Rule> rules = search.above(name, from, to);
    for (int i = 0; i < rules.size(); i++) {
      Rule rule = rules.get(i);
      state.meet(rule);
      if (rule.policy != Rule.NO_POLICY && (best == null || rule.prefix().beats(best.prefix()))) {
        best = rule;
      }
      anchors = rule.scope == null ? anchors : anchors.with(rule.scope);
    }
    winner = best;
    scope = anchors;
    return this;
  }

  /** Its place in {@link Site#policies}. */
  public int policy() {
    return winner == null ? 0 : winner.policy;
  }

  /** The rule that gave the policy, as an option; null if none did. */
  public @Nullable String policyRule() {
    return winner == null ? null : winner.toString();
  }

  public Scope scope() {
    return scope;
  }
}
