package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.site.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key in one capacity: an anchor, or those of its certificates that neither the policy nor a
 * locator can tell apart. Roles are the vertices of the graph that a {@link KeyRing} keeps.
 */
public final class Role {
  /** This object, its first edge, and what it keeps of a search. */
  static final int BYTES = 216;

  private static final int MOST_SCOPED_ANSWERS = 6;
  private static final Finding NEVER =
      new Finding(null, Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE);

  private record Answer(ChainSearch.Question question, Scope scope, Finding finding) {}

  private final KnownKey key;
  private final @Nullable Bytes certificateName;
  private final boolean anchor;

  /** Unique in the ring, and in the order of making. */
  final long serial;

  /** The moment at which it was made. */
  final long since;

  /** By issuer, or by issuer and permit. The ring's lock guards it. */
  private Map<Object, Times> edges = Map.of();

  /** The last answer to each question in the plain scope; workers read them without the lock. */
  private volatile @Nullable Finding valid;

  private volatile @Nullable Finding started;
  private volatile @Nullable Finding ever;

  /** The last few answers in other scopes, the newest first. */
  private volatile List<Answer> scoped = List.of();

  /** For an anchor, the answer in every scope that includes it. */
  private @Nullable Finding always;

  private Role(
      KnownKey key, @Nullable Bytes certificateName, boolean anchor, long serial, long since) {
    this.since = since;
    this.key = key;
    key.key().vouchedFor |= !key.isDistrusted();
    this.certificateName = certificateName;
    this.anchor = anchor;
    this.serial = serial;
  }

  static Role certified(KnownKey key, @Nullable Bytes certificateName, long serial, long since) {
    return new Role(key, certificateName, false, serial, since);
  }

  static Role anchor(Anchor given, long serial, boolean distrusted) {
    KnownKey key = new KnownKey(given.key(), given.keyName(), given, 0, distrusted);
    Role role = new Role(key, given.certificateName(), true, serial, 0);
    role.always =
        new Finding(
            new Chain(role, null, null, 0, Long.MAX_VALUE), Long.MIN_VALUE, Long.MAX_VALUE, 0);
    key.roles = Map.of(Bytes.EMPTY, role);
    return role;
  }

  public KnownKey key() {
    return key;
  }

  /**
   * The name of one of its NDN certificates, as far as the policy tells them apart by it; null for
   * an anchor that came without one.
   */
  public @Nullable Bytes certificateName() {
    return certificateName;
  }

  public boolean isAnchor() {
    return anchor;
  }

  /** Whether it is an anchor that this scope includes. */
  boolean isAnchorIn(Scope scope) {
    return anchor && scope.includes(requireNonNull(key.anchor()).group());
  }

  /** Whether two anchors count for the same names. */
  boolean countsLike(Role other) {
    return requireNonNull(key.anchor()).group() == requireNonNull(other.key.anchor()).group()
        && key.isDistrusted() == other.key.isDistrusted();
  }

  @Nullable Finding lastAnswer(ChainSearch.Question question, Scope scope) {
    if (anchor || key.isDistrusted()) {
      return !key.isDistrusted() && isAnchorIn(scope) ? always : NEVER;
    }
    if (scope.isPlain()) {
      return question == ChainSearch.Question.VALID
          ? valid
          : question == ChainSearch.Question.STARTED ? started : ever;
    }
    List<Answer> answers = scoped;
    for (int i = 0; i < answers.size(); i++) {
      if (answers.get(i).question() == question && answers.get(i).scope().equals(scope)) {
        return answers.get(i).finding();
      }
    }
    return null;
  }

  /** The ring's lock must be held. */
  void keep(ChainSearch.Question question, Scope scope, Finding finding) {
    if (!scope.isPlain()) {
      List<Answer> answers = new ArrayList<>(List.of(new Answer(question, scope, finding)));
      answers.addAll(scoped.subList(0, Math.min(scoped.size(), MOST_SCOPED_ANSWERS - 1)));
      scoped = answers;
      return;
    }
    switch (question) {
      case VALID -> valid = finding;
      case STARTED -> started = finding;
      case EVER -> ever = finding;
    }
  }

  void add(Grant grant) {
    Object from = grant.permit() == null ? grant.issuer() : List.of(grant.issuer(), grant.permit());
    Times times = edges.get(from);
    if (times == null) {
      edges = Few.with(edges, from, new Times(grant));
    } else {
      times.add(grant);
    }
  }

  Collection<Times> edges() {
    return edges.values();
  }
}
