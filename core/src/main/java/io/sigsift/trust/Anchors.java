package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The keys that the user trusts, and the further names that certificates give them.
 *
 * <p>Unless names carry rights, a trusted key is trusted under any name. Anyone can write such a
 * certificate, so it only says which anchor to try. If one has to be forgotten, its anchor is tried
 * for every name from then on, and so junk cannot make the ring lose a name.
 *
 * <p>A key that is trusted only under some prefixes, or only distrusted, is an anchor too. It does
 * not bind its name here, since that would change the verdicts of packets outside its scope.
 */
final class Anchors {
  /** An anchor under a handle, and how many of the certificates held say so. */
  private static final class Alias {
    final Role anchor;
    final long since;
    int certificates;

    Alias(Role anchor, long since) {
      this.anchor = anchor;
      this.since = since;
    }
  }

  /** What the aliases of one certificate cost. */
  static final int ALIAS_BYTES = 3 * (ByHandle.ENTRY_BYTES + 32);

  private final List<Role> all = new ArrayList<>();
  private final ByHandle<Role> given = new ByHandle<>();
  private final ByHandle<Role> limited = new ByHandle<>();
  private final Map<VerificationKey, List<Role>> byKey = new HashMap<>();
  private final ByHandle<Alias> aliases = new ByHandle<>();

  /** The anchors that lost a name, each with the earliest moment of such a name. */
  private final Map<Role, Long> nameless = new LinkedHashMap<>();

  Anchors(List<Anchor> trusted, boolean nameBound, SiteState site) {
    for (Anchor anchor : trusted) {
      boolean distrusted = anchor.isOnlyKnown() || anchor.isDistrustedIn(site);
      Role role = Role.anchor(anchor, all.size() - trusted.size(), distrusted);
      all.add(role);
      ByHandle<Role> filed = anchor.isTrustedEverywhere() ? given : limited;
      Handles.of(anchor.keyName(), anchor.key(), anchor.keyDigest())
          .forEach(handle -> filed.put(handle, role.serial, role));
      if (!nameBound && !anchor.isOnlyKnown()) {
        List<Role> lenders = byKey.computeIfAbsent(anchor.key(), first -> new ArrayList<>(1));
        if (lenders.stream().noneMatch(role::countsLike)) {
          lenders.add(role);
        }
      }
    }
  }

  List<Role> all() {
    return all;
  }

  /** The anchors that options bind the reference to. It then means their keys alone. */
  List<Role> boundTo(Reference reference) {
    for (Bytes handle : reference.keys()) {
      List<Role> bound = given.at(handle);
      if (!bound.isEmpty()) {
        return bound;
      }
    }
    return List.of();
  }

  /** The anchors that the reference names, and that are not trusted everywhere. */
  List<Role> limitedAt(Reference reference) {
    List<Role> named = new ArrayList<>(0);
    for (Bytes handle : reference.keys()) {
      named.addAll(limited.at(handle));
    }
    return named;
  }

  /** The anchors whose names start with a locator that is shorter than they are. */
  List<Role> under(Bytes prefix) {
    List<Role> found = given.under(prefix, Integer.MAX_VALUE);
    found.addAll(limited.under(prefix, Integer.MAX_VALUE));
    return found;
  }

  static boolean answers(Role anchor, Reference reference) {
    return reference.admits(
        anchor.certificateName(), requireNonNull(anchor.key().anchor()).certificateDigest());
  }

  /** The anchors that lend their trust to a certificate of the same key. */
  List<Role> copiedBy(VerificationKey key) {
    return byKey.getOrDefault(key, List.of());
  }

  /** Says whether the handle did not lead to the anchor before. */
  boolean addAlias(Bytes handle, Role anchor, long now) {
    boolean fresh = aliases.put(handle, anchor.serial, new Alias(anchor, now));
    requireNonNull(aliases.get(handle, anchor.serial)).certificates++;
    return fresh;
  }

  void forgetAlias(Bytes handle, Role anchor) {
    Alias alias = requireNonNull(aliases.get(handle, anchor.serial));
    if (--alias.certificates == 0) {
      aliases.remove(handle, anchor.serial);
      nameless.merge(anchor, alias.since, Math::min);
    }
  }

  /** The anchors that certificates say, or may have said, that the reference means. */
  List<Candidate> byHearsay(Reference reference) {
    List<Candidate> found = new ArrayList<>(0);
    for (Bytes handle : reference.roles()) {
      aliases.at(handle).forEach(alias -> found.add(hearsay(alias.anchor, alias.since)));
    }
    if (reference.certificate() == null && Handles.isName(reference.keys().get(0))) {
      nameless.forEach((anchor, since) -> found.add(hearsay(anchor, since)));
    }
    return found;
  }

  static Candidate hearsay(Role anchor, long since) {
    return new Candidate(anchor.key(), List.of(anchor), since, true);
  }
}
