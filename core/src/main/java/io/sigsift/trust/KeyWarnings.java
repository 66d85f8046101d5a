package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.site.Scope;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

/** What the packets of a ring show to be wrong with its keys, or about to be. Threads share it. */
public final class KeyWarnings {
  /** The time of a role's latest packet whose chain ended soon after. */
  private record Use(Scope scope, long millis) {}

  private final long noticeMillis;
  private final Map<Role, Use> uses = new ConcurrentHashMap<>();
  private final Set<String> secretsWithLineEnds = new ConcurrentSkipListSet<>();

  KeyWarnings(long noticeMillis) {
    this.noticeMillis = noticeMillis;
  }

  public static String dateOf(Instant end) {
    return end.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** A packet was valid by this chain. */
  void noteUse(Chain chain, Scope scope, long millis) {
    if (chain.notAfter() < millis + noticeMillis) {
      Use before = uses.get(chain.role());
      if (before == null || before.millis() < millis) {
        uses.merge(chain.role(), new Use(scope, millis), (a, b) -> a.millis() < b.millis() ? b : a);
      }
    }
  }

  /** Whether to try a secret without its line end. Once is enough to tell the user. */
  boolean doubts(Anchor secret) {
    return !secretsWithLineEnds.contains(secret.source());
  }

  void noteLineEnd(Anchor secret) {
    secretsWithLineEnds.add(secret.source());
  }

  /** If so, later certificates may be renewals, and {@link #lines} should know them all. */
  public boolean seesExpiries() {
    return !uses.isEmpty();
  }

  public List<String> lines(KeyRing ring) {
    Set<String> lines = new TreeSet<>();
    uses.forEach((role, use) -> addExpiry(ring, role, use, lines));
    for (String source : secretsWithLineEnds) {
      lines.add(
          source
              + ": some invalid packets match this secret without its final line end; save it with"
              + " 'printf %s', not 'echo'");
    }
    return List.copyOf(lines);
  }

  /** Follows the renewals, and names what ends the last of them. */
  private void addExpiry(KeyRing ring, Role role, Use use, Set<String> lines) {
    Chain last = null;
    for (long millis = use.millis(); millis < use.millis() + noticeMillis; ) {
      Chain chain = ring.chainOf(role, use.scope(), millis, Long.MAX_VALUE);
      if (chain == null) {
        break;
      }
      if (chain.notAfter() >= use.millis() + noticeMillis - 1) {
        return;
      }
      last = chain;
      millis = chain.notAfter() + 1;
    }
    for (Chain link = last; link != null; link = link.issuer()) {
      Certificate certificate = link.certificate();
      if (certificate != null && certificate.notAfter() == requireNonNull(last).notAfter()) {
        lines.add(
            "the certificate "
                + Handles.print(requireNonNull(certificate.name()))
                + " is in use, and expires on "
                + dateOf(Instant.ofEpochMilli(certificate.notAfter())));
      }
    }
  }
}
