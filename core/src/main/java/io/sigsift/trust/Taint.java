package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds whether a key that is not trusted descends from a distrusted one, which no rule may accept.
 *
 * <p>A distrusted key makes no roles, so whoever holds it cannot crowd out honest keys. The graph
 * therefore has no edges to follow, and this climbs the certificates instead. The search is
 * bounded, and giving up gains an attacker nothing that a new key without any certificate would
 * not.
 */
final class Taint {
  private static final int MOST_CERTIFICATES = 1024;
  private static final int MOST_ISSUERS = 64;
  private static final int MOST_VERIFICATIONS = 64;

  private record Ascent(KnownKey key, List<Certificate> path) {}

  private final KeyIndex index;
  private final ChainRules rules;

  /** Null in a search that believes every certificate, and so needs no cryptography. */
  private final @Nullable Predicate<KnownKey> isTrusted;

  private final Deque<Ascent> open = new ArrayDeque<>();
  private final Set<KnownKey> met = new HashSet<>();
  private final Map<Reference, List<Candidate>> issuers = new HashMap<>();
  private int verifications;

  private Taint(KeyIndex index, ChainRules rules, @Nullable Predicate<KnownKey> isTrusted) {
    this.index = index;
    this.rules = rules;
    this.isTrusted = isTrusted;
  }

  /** Whether {@link #find} could find anything, in any scope and at any time. */
  static boolean isClaimed(KnownKey key, KeyIndex index, ChainRules rules) {
    return new Taint(index, rules, null).above(key, Long.MAX_VALUE) != null;
  }

  /** The way up, past no trusted key and by certificates known at this moment; null if none. */
  static @Nullable Break find(
      KnownKey key, long moment, KeyIndex index, ChainRules rules, Predicate<KnownKey> isTrusted) {
    return new Taint(index, rules, isTrusted).above(key, moment);
  }

  private @Nullable Break above(KnownKey start, long moment) {
    met.add(start);
    open.add(new Ascent(start, List.of()));
    int left = MOST_CERTIFICATES;
    for (Ascent next = open.poll(); next != null; next = open.poll()) {
      for (Link link = next.key().first; link != null && left-- > 0; link = link.later) {
        Break found = link.since <= moment ? climb(link, next.path()) : null;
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
    boolean tainted =
        link.refusal == Reason.DISTRUSTED || rules.hasDistrustedName(link.certificate);
    for (Candidate issuer : tainted ? List.<Candidate>of() : issuersOf(signature.signer)) {
      KnownKey key = issuer.key();
      if (!met.contains(key)
          && (isTrusted == null || (!isTrusted.test(key) && isSignedBy(signature, key)))) {
        tainted |= key.isDistrusted();
        met.add(key);
        open.add(new Ascent(key, path));
      }
    }
    return tainted
        ? new Break(Reason.DISTRUSTED, path, signature.signer.keys().get(0), null)
        : null;
  }

  private List<Candidate> issuersOf(Reference signer) {
    return issuers.size() < MOST_ISSUERS
        ? issuers.computeIfAbsent(signer, first -> index.find(signer, true, true).keys())
        : issuers.getOrDefault(signer, List.of());
  }

  private boolean isSignedBy(Endorsement signature, KnownKey key) {
    Boolean known = signature.knownToBeBy(key.key());
    return known != null
        ? known
        : verifications++ < MOST_VERIFICATIONS
            && rules.matches(signature.link.certificate, 0, key.key());
  }
}
