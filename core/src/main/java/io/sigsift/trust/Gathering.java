package io.sigsift.trust;

import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ledger.Limits;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gathers the {@link Candidates} for one reference, with a separate limit for each sort. */
final class Gathering {
  /** One more than may be used, which shows that there are too many. */
  static final int ROLES_ASKED = Limits.ROLES_PER_NAME + 1;

  private final List<Role> bound;
  private final List<Role> limited;

  /** By key; by role for hearsay, which may come later than the same anchor under its own name. */
  private final Map<Object, Candidate> keys = new LinkedHashMap<>();

  private final Set<VerificationKey> certified = new HashSet<>();
  private int roles;
  private boolean truncated;

  /** If options bind the reference to anchors, no key but an anchor's is taken. */
  Gathering(List<Role> bound, List<Role> limited) {
    this.bound = bound;
    this.limited = limited;
  }

  static boolean allows(List<Role> bound, KnownKey key) {
    return bound.isEmpty()
        || bound.stream().anyMatch(anchor -> anchor.key().key().equals(key.key()));
  }

  void addAnchors(Reference reference, List<Role> byPrefix) {
    List<Role> anchors = new ArrayList<>(bound);
    anchors.addAll(limited);
    anchors.addAll(bound.isEmpty() ? byPrefix : List.of());
    for (Role anchor : anchors) {
      keys.put(
          anchor.key(),
          new Candidate(
              anchor.key(),
              Anchors.answers(anchor, reference) ? List.of(anchor) : List.of(),
              0,
              false));
    }
  }

  void addRoles(List<Role> found) {
    for (Role role : found) {
      KnownKey key = role.key();
      if (++roles > Limits.ROLES_PER_NAME) {
        truncated = true;
      } else if (allows(bound, key)) {
        if (certified.size() < Limits.CHAINED_KEYS_PER_NAME || certified.contains(key.key())) {
          certified.add(key.key());
          keys.computeIfAbsent(
                  key, first -> new Candidate(key, new ArrayList<>(1), key.since, false))
              .roles()
              .add(role);
        } else {
          truncated = true;
        }
      }
    }
  }

  void addHearsay(List<Candidate> found) {
    for (Candidate candidate : found) {
      if (allows(bound, candidate.key())) {
        keys.putIfAbsent(candidate.roles().get(0), candidate);
      }
    }
  }

  /** Keys that can only make a packet untrusted rather than invalid. */
  void addOthers(List<KnownKey> found, int most) {
    if (bound.isEmpty()) {
      truncated |= found.size() > most && !keys.keySet().containsAll(found);
      found.stream()
          .limit(most)
          .forEach(key -> keys.putIfAbsent(key, new Candidate(key, List.of(), key.since, false)));
    }
  }

  Candidates finish(Reference reference, boolean settled) {
    return new Candidates(
        reference,
        List.copyOf(keys.values()),
        !bound.isEmpty(),
        truncated,
        settled,
        limited,
        new HashMap<>(),
        new HashMap<>());
  }
}
