package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds whether a key that is not trusted descends from a distrusted one, which no rule may accept.
 *
 * <p>A distrusted key makes no roles, so whoever holds it cannot crowd out honest keys. The graph
 * therefore has no edges to follow, and this climbs what the certificates claim instead. A false
 * claim can only keep a packet from being accepted. The search is bounded, and giving up gains an
 * attacker nothing that a key without any certificate would not.
 */
final class Taint {
  private static final int MOST_CERTIFICATES = 1024;
  private static final int MOST_ISSUERS = 64;

  private record Ascent(KnownKey key, List<Certificate> path) {}

  private final KeyIndex index;
  private final Predicate<KnownKey> isTrusted;
  private final Deque<Ascent> open = new ArrayDeque<>();
  private final Set<KnownKey> met = new HashSet<>();
  private final Set<Reference> issuers = new HashSet<>();

  private Taint(KeyIndex index, Predicate<KnownKey> isTrusted) {
    this.index = index;
    this.isTrusted = isTrusted;
  }

  /** The way up, past no trusted key and by certificates known at this moment; null if none. */
  static @Nullable Break above(
      KnownKey start, long moment, KeyIndex index, Predicate<KnownKey> isTrusted) {
    Taint search = new Taint(index, isTrusted);
    search.met.add(start);
    search.open.add(new Ascent(start, List.of()));
    int left = MOST_CERTIFICATES;
    for (Ascent next = search.open.poll(); next != null; next = search.open.poll()) {
      for (Link link = next.key().first; link != null && left-- > 0; link = link.later) {
        Break found = link.since <= moment ? search.climb(link, next.path()) : null;
        if (found != null) {
          return found;
        }
      }
    }
    return null;
  }

  private @Nullable Break climb(Link link, List<Certificate> below) {
    Endorsement signature = link.endorsement;
    if (signature == null) {
      return null;
    }
    List<Certificate> path = new ArrayList<>(below);
    path.add(link.certificate);
    boolean tainted = link.refusal == Reason.DISTRUSTED;
    if (!tainted && issuers.size() < MOST_ISSUERS && !issuers.contains(signature.signer)) {
      List<Candidate> named = index.find(signature.signer, true, true).keys();
      tainted = named.isEmpty() && signature.signer.isDistrustedIn(index.site);
      issuers.add(signature.signer);
      for (Candidate issuer : named) {
        KnownKey key = issuer.key();
        if (!signature.isKnownNotToBeBy(key.key()) && met.add(key) && !isTrusted.test(key)) {
          tainted |= key.isDistrusted();
          open.add(new Ascent(key, path));
        }
      }
    }
    return tainted
        ? new Break(Reason.DISTRUSTED, path, signature.signer.keys().get(0), null)
        : null;
  }
}
