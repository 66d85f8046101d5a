package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.site.Scope;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds whether a role has a chain at one time, to an anchor of one scope. It climbs the edges that
 * are open then, until it meets roles whose answer is known, and spreads their chains back down,
 * the shorter replacing the longer. Loops need no care, since a role gets a chain only from one
 * that has one.
 *
 * <p>Every role on the way keeps its answer, with the span of time for which it holds. So the keys
 * under one authority share one search of what lies above it, and most packets need none.
 */
final class ChainSearch {
  /** Which certificates count. The later questions explain a no to the first. */
  enum Question {
    /** Those that are valid at the time. */
    VALID,
    /** Also those that have expired. */
    STARTED,
    EVER
  }

  private record Edge(Role subject, Grant grant) {}

  private final Question question;
  private final Scope scope;
  private final long millis;
  private final long horizon;
  private final int longest;

  /** Whether kept chains are used, though a shorter one may have become known since. */
  private final boolean reuses;

  /** Every role met, with the open edges that rest on it. */
  private final Map<Role, List<Edge>> below = new HashMap<>();

  private final List<Role> climbed = new ArrayList<>();
  private final Map<Role, Finding> found = new HashMap<>();
  private final Deque<Role> improved = new ArrayDeque<>();

  /** The span in which no edge that was closed opens. */
  private long from = Long.MIN_VALUE;

  private long to = Long.MAX_VALUE;
  private boolean tooLong;

  private ChainSearch(
      Question question, Scope scope, long millis, long horizon, int longest, boolean reuses) {
    this.scope = scope;
    this.question = question;
    this.millis = millis;
    this.horizon = horizon;
    this.longest = longest;
    this.reuses = reuses;
  }

  /** Counts only the grants that were known at the horizon. The ring's lock must be held. */
  static @Nullable Chain find(
      Role role, Question question, Scope scope, long millis, long horizon, int longest) {
    Finding known = role.lastAnswer(question, scope);
    if (known != null && known.answers(millis, horizon)) {
      return known.chain();
    }
    ChainSearch search = new ChainSearch(question, scope, millis, horizon, longest, true);
    Chain chain = search.run(role);
    return chain == null && search.tooLong
        ? new ChainSearch(question, scope, millis, horizon, longest, false).run(role)
        : chain;
  }

  private @Nullable Chain run(Role start) {
    meet(start);
    for (int i = 0; i < climbed.size(); i++) {
      climb(climbed.get(i));
    }
    for (Role role = improved.poll(); role != null; role = improved.poll()) {
      requireNonNull(below.get(role)).forEach(this::descend);
    }
    Finding none = tooLong && reuses ? null : new Finding(null, from, to, horizon);
    for (Role role : climbed) {
      Finding finding = found.getOrDefault(role, none);
      if (finding != null) {
        role.keep(question, scope, finding);
      }
    }
    Finding answer = found.get(start);
    return answer == null ? null : answer.chain();
  }

  /** Returns the list of the edges that rest on the role. */
  private List<Edge> meet(Role role) {
    List<Edge> edges = below.get(role);
    if (edges != null) {
      return edges;
    }
    Finding known = role.lastAnswer(question, scope);
    if (known == null
        || !known.answers(millis, horizon)
        || (known.chain() != null && !reuses && !role.isAnchor())) {
      climbed.add(role);
    } else if (known.chain() == null) {
      narrow(known.from(), known.to());
    } else {
      found.put(role, known);
      improved.add(role);
    }
    edges = new ArrayList<>(1);
    below.put(role, edges);
    return edges;
  }

  private void climb(Role role) {
    for (Times times : role.edges()) {
      Grant grant = openGrant(times);
      if (grant != null) {
        Edge edge = new Edge(role, grant);
        meet(grant.issuer()).add(edge);
        if (grant.permit() != null) {
          meet(grant.permit()).add(edge);
        }
      }
    }
  }

  private @Nullable Grant openGrant(Times times) {
    Grant grant = times.startedBy(millis, horizon);
    if (question == Question.EVER) {
      return grant == null && times.first.since() <= horizon ? times.first : grant;
    }
    boolean ended = grant != null && (millis > grant.notAfter() || !grant.isEverValid());
    if (grant != null && (question == Question.STARTED || !ended)) {
      return grant;
    }
    narrow(
        grant != null && grant.isEverValid() ? grant.notAfter() + 1 : Long.MIN_VALUE,
        times.nextStart(millis) - 1);
    return null;
  }

  private void descend(Edge edge) {
    Grant grant = edge.grant();
    Finding issuer = found.get(grant.issuer());
    Finding permit = grant.permit() == null ? issuer : found.get(grant.permit());
    if (issuer == null || permit == null) {
      return;
    }
    Chain above = requireNonNull(issuer.chain());
    Finding before = found.get(edge.subject());
    if (above.length() == longest) {
      tooLong = true;
    } else if (before == null || above.length() + 1 < requireNonNull(before.chain()).length()) {
      long start =
          question == Question.EVER || !grant.isEverValid() ? Long.MIN_VALUE : grant.notBefore();
      long end = question == Question.VALID ? grant.notAfter() : Long.MAX_VALUE;
      found.put(
          edge.subject(),
          new Finding(
              new Chain(
                  edge.subject(),
                  grant.link().certificate,
                  above,
                  above.length() + 1,
                  Math.min(grant.notAfter(), above.notAfter())),
              Math.max(start, Math.max(issuer.from(), permit.from())),
              Math.min(end, Math.min(issuer.to(), permit.to())),
              Math.max(grant.since(), Math.max(issuer.moment(), permit.moment()))));
      improved.add(edge.subject());
    }
  }

  private void narrow(long first, long last) {
    from = Math.max(from, first);
    to = Math.min(to, last);
  }
}
