package io.sigsift.trust;

import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.ledger.Limits;
import io.sigsift.site.SiteState;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The certificates, keys and roles that a {@link KeyRing} holds, and the ways to find them. Keys
 * with roles are filed apart from those of strangers, so no number of those can hide one.
 */
final class KeyIndex {
  /** Encodings of one key differ in their digests, but a few are all that anyone honest uses. */
  private static final int HANDLES_PER_STRANGER = 8;

  private record Subject(Bytes name, Bytes fingerprint) implements Comparable<Subject> {
    static Subject of(@Nullable Bytes name, VerificationKey key) {
      return new Subject(name == null ? Bytes.EMPTY : name, Bytes.wrap(key.fingerprint()));
    }

    // A record's own would generate classes when first used, which slows every start.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Subject subject && compareTo(subject) == 0;
    }

    @Override
    public int hashCode() {
      return 31 * name.hashCode() + fingerprint.hashCode();
    }

    @Override
    public int compareTo(Subject other) {
      int byName = name.compareTo(other.name);
      return byName != 0 ? byName : fingerprint.compareTo(other.fingerprint);
    }
  }

  final Anchors anchors;
  final SiteState site;

  private final Map<Bytes, Link> links = new HashMap<>();
  private final Map<Subject, KnownKey> subjects = new LinkedHashMap<>();
  private final ByHandle<Role> roles = new ByHandle<>();
  private final ByHandle<KnownKey> strangers = new ByHandle<>();

  /** Signatures under the handles at which a signer of theirs may yet appear. */
  private final ByHandle<Endorsement> awaiting = new ByHandle<>();

  private final Pools pools;
  private long serials;

  KeyIndex(Anchors anchors, SiteState site, Pools pools) {
    this.site = site;
    this.anchors = anchors;
    this.pools = pools;
  }

  @Nullable Link link(Bytes identity) {
    return links.get(identity);
  }

  /** In order of arrival. */
  Collection<KnownKey> keys() {
    return subjects.values();
  }

  /** Files a new certificate as a stranger's. */
  Link add(Certificate certificate, List<ChainRules.Signed> signatures, long now) {
    KnownKey key =
        subjects.computeIfAbsent(
            Subject.of(certificate.keyName(), certificate.key()),
            subject ->
                new KnownKey(
                    certificate.key(),
                    certificate.keyName(),
                    null,
                    now,
                    site.distrusts(certificate.key(), certificate.keyName())));
    Link link = new Link(certificate, key, now);
    key.add(link);
    links.put(certificate.identity(), link);
    Endorsement outer = null;
    for (ChainRules.Signed signed : signatures) {
      outer = await(link, signed, outer);
    }
    pools.addStranger(link);
    return link;
  }

  /** Lets a key without a role be found, so that its packets are untrusted rather than unknown. */
  void listAsStranger(Link link) {
    KnownKey key = link.subject;
    for (Bytes handle : link.certificate.handles()) {
      if (key.handles.size() < HANDLES_PER_STRANGER && strangers.put(handle, key.since, key)) {
        key.handles = Few.with(key.handles, handle);
      }
    }
  }

  /** Lets a certificate be found by the identity of a copy that was forgotten. */
  void findUnder(Bytes identity, Link link) {
    links.put(identity, link);
  }

  /** Forgets a certificate that is not vouched for. */
  void remove(Link link) {
    links.remove(link.certificate.identity());
    for (Endorsement next = link.endorsement; next != null; next = next.inner) {
      stopAwaiting(next);
    }
    KnownKey key = link.subject;
    key.remove(link);
    if (key.first == null) {
      unlistAsStranger(key);
      subjects.remove(Subject.of(key.name(), key.key()));
    }
  }

  Role newRole(Link link, @Nullable Bytes certificateName, Grant first) {
    pools.charge(link, Role.BYTES);
    return Role.certified(link.subject, certificateName, ++serials, first.since());
  }

  /** Says whether the handle did not lead to the role before. */
  boolean list(Bytes handle, Role role) {
    unlistAsStranger(role.key());
    return roles.put(handle, role.serial, role);
  }

  /** The role of one certificate alone; null while it has no grant. */
  @Nullable Role ownRole(Link link) {
    if (link.ownRole == null && !link.grants().isEmpty()) {
      Role role = newRole(link, link.certificate.name(), link.grants().get(0));
      link.grants().forEach(role::add);
      link.ownRole = role;
    }
    return link.ownRole;
  }

  List<Endorsement> awaiting(Bytes handle) {
    return awaiting.at(handle);
  }

  void stopAwaiting(Endorsement endorsement) {
    endorsement.signer.awaited().forEach(handle -> awaiting.remove(handle, endorsement.serial()));
  }

  /** The keys that a reference may mean; those without a role for it only {@code withOthers}. */
  Candidates find(Reference reference, boolean withOthers, boolean settled) {
    Gathering found = new Gathering(anchors.boundTo(reference), anchors.limitedAt(reference));
    Bytes prefix = reference.certificate() == null ? reference.prefix() : null;
    found.addAnchors(reference, prefix == null ? List.of() : anchors.under(prefix));
    Link named = linkNamedBy(reference);
    Role own = named == null ? null : ownRole(named);
    found.addRoles(own == null ? List.of() : List.of(own));
    reference.roles().forEach(handle -> found.addRoles(roles.at(handle, Gathering.ROLES_ASKED)));
    found.addRoles(prefix == null ? List.of() : roles.under(prefix, Gathering.ROLES_ASKED));
    if (!reference.nameBound()) {
      found.addHearsay(anchors.byHearsay(reference));
      if (named != null) {
        for (Role copied : anchors.copiedBy(named.certificate.key())) {
          found.addHearsay(List.of(Anchors.hearsay(copied, named.since)));
        }
      }
    }
    if (withOthers) {
      for (Bytes handle : reference.keys()) {
        found.addOthers(
            roles.at(handle, Gathering.ROLES_ASKED).stream().map(Role::key).distinct().toList(),
            Limits.CHAINED_KEYS_PER_NAME);
        found.addOthers(
            strangers.at(handle, Limits.UNCHAINED_KEYS_PER_NAME + 1),
            Limits.UNCHAINED_KEYS_PER_NAME);
      }
      if (prefix != null) {
        found.addOthers(
            strangers.under(prefix, Limits.UNCHAINED_KEYS_PER_NAME + 1),
            Limits.UNCHAINED_KEYS_PER_NAME);
      }
    }
    return found.finish(reference, settled);
  }

  private @Nullable Link linkNamedBy(Reference reference) {
    Link named = reference.certificate() == null ? null : links.get(reference.certificate());
    return named != null && named.answers(reference) ? named : null;
  }

  private Endorsement await(Link link, ChainRules.Signed signed, @Nullable Endorsement outer) {
    // The certificates of one issuer share one reference.
    List<Endorsement> siblings = awaiting.at(signed.signer().awaited().get(0), 1);
    boolean shared = !siblings.isEmpty() && siblings.get(0).signer.equals(signed.signer());
    Endorsement endorsement =
        new Endorsement(link, signed, shared ? siblings.get(0).signer : signed.signer(), outer);
    List<Bytes> handles = endorsement.signer.awaited();
    handles.forEach(handle -> awaiting.put(handle, endorsement.serial(), endorsement));
    endorsement.weight =
        Endorsement.OVERHEAD_BYTES
            + (long) ByHandle.ENTRY_BYTES * handles.size()
            + (shared ? 0 : signed.signer().weight());
    link.weight += endorsement.weight;
    if (outer == null) {
      link.endorsement = endorsement;
    } else {
      outer.inner = endorsement;
    }
    return endorsement;
  }

  private void unlistAsStranger(KnownKey key) {
    key.handles.forEach(handle -> strangers.remove(handle, key.since));
    key.handles = List.of();
  }
}
