package io.sigsift.site;

import static java.util.Objects.requireNonNull;

import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The anchors that count for a name. Anchors come in numbered groups: one for all that are trusted
 * everywhere, one for each file that is trusted under some prefixes, and with a negative number one
 * for each that is only distrusted. Immutable.
 */
public final class Scope {
  public static final int TRUSTED_EVERYWHERE = 0;

  /** That of a name which no rule gives further anchors. */
  public static final Scope PLAIN = new Scope(new BitSet());

  /** Every anchor that counts for some name. */
  public static final Scope WIDEST = new Scope(null);

  private final @Nullable BitSet groups;

  private Scope(@Nullable BitSet groups) {
    this.groups = groups;
  }

  static Scope of(int group) {
    BitSet one = new BitSet();
    one.set(group);
    return new Scope(one);
  }

  public boolean includes(int group) {
    return group == TRUSTED_EVERYWHERE || (group > 0 && (groups == null || groups.get(group)));
  }

  public boolean isPlain() {
    return groups != null && groups.isEmpty();
  }

  Scope with(Scope other) {
    if (isPlain() || equals(other)) {
      return other;
    }
    BitSet both = (BitSet) requireNonNull(groups).clone();
    both.or(requireNonNull(other.groups));
    return new Scope(both);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Scope scope && Objects.equals(groups, scope.groups));
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(groups);
  }
}
