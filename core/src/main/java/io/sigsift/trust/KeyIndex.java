package io.sigsift.trust;

import io.sigsift.packet.Bytes;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The certificates that a {@link KeyRing} holds and the ways to find them, within a memory budget.
 * Past that it forgets the oldest certificates that are on no chain; if too few are, it takes no
 * more. The ring's lock guards it.
 */
final class KeyIndex {
  /** A rough count of the objects and map entries around each certificate. */
  private static final int CERTIFICATE_OVERHEAD_BYTES = 1500;

  private record Subject(Bytes name, Bytes fingerprint) implements Comparable<Subject> {
    @Override
    public int compareTo(Subject other) {
      int byName = name.compareTo(other.name);
      return byName != 0 ? byName : fingerprint.compareTo(other.fingerprint);
    }
  }

  final ByHandle<KnownKey> all = new ByHandle<>();
  final ByHandle<KnownKey> chained = new ByHandle<>();
  final ByHandle<Link> byIssuer = new ByHandle<>();

  private final Map<Subject, KnownKey> subjects = new LinkedHashMap<>();
  private final Set<Bytes> identities = new HashSet<>();
  private final long budget;
  private long weight;
  private boolean filledWithChains;

  KeyIndex(long budget) {
    this.budget = budget;
  }

  boolean knows(Bytes identity) {
    return identities.contains(identity);
  }

  boolean isFull() {
    return weight > budget;
  }

  /** In order of arrival. */
  Collection<KnownKey> keys() {
    return subjects.values();
  }

  /** Files a new certificate under its key and its issuer. */
  Link add(Certificate certificate, long now) {
    Bytes name = certificate.keyName();
    KnownKey key =
        subjects.computeIfAbsent(
            new Subject(
                name == null ? Bytes.wrap(new byte[0]) : name,
                Bytes.wrap(certificate.key().fingerprint())),
            subject -> new KnownKey(certificate.key(), name, null, now));
    key.certificates.add(certificate);
    identities.add(certificate.identity());
    weight += weightOf(certificate);

    Link link = new Link(certificate, key);
    certificate.issuer().forEach(handle -> byIssuer.put(handle, link));
    return link;
  }

  /** The first key that goes by the name of the certificate's issuer, with a chain or without. */
  Optional<KnownKey> namedIssuer(Certificate certificate) {
    return certificate.issuer().stream()
        .map(all::get)
        .filter(keys -> !keys.isEmpty())
        .map(keys -> keys.get(0))
        .findFirst();
  }

  /**
   * Frees an eighth to a quarter of the budget, so that the passes over every map add up to linear
   * time. Returns false once a pass has shown that chains leave too little to free.
   */
  boolean evict() {
    if (filledWithChains) {
      return false;
    }
    Set<KnownKey> dropped = new HashSet<>();
    Set<Bytes> forgotten = new HashSet<>();
    for (Iterator<KnownKey> keys = subjects.values().iterator();
        keys.hasNext() && weight > budget - budget / 4; ) {
      KnownKey key = keys.next();
      if (isVouchedFor(key)) {
        forgetSpareCertificates(key, forgotten);
      } else {
        keys.remove();
        dropped.add(key);
        key.certificates.forEach(certificate -> forgotten.add(certificate.identity()));
        weight -= weightOf(key);
      }
    }
    filledWithChains = weight > budget - budget / 8;
    identities.removeAll(forgotten);
    all.removeIf(dropped::contains);
    chained.removeIf(dropped::contains);
    byIssuer.removeIf(link -> forgotten.contains(link.certificate.identity()));
    return true;
  }

  /** Anyone can issue certificates for a good key; only those on its chains are owed a place. */
  private void forgetSpareCertificates(KnownKey key, Set<Bytes> forgotten) {
    Set<Bytes> needed =
        key.chains.stream()
            .map(Chain::certificate)
            .filter(Objects::nonNull)
            .map(Certificate::identity)
            .collect(Collectors.toSet());
    long before = weightOf(key);
    key.certificates.removeIf(
        certificate ->
            !needed.contains(certificate.identity()) && forgotten.add(certificate.identity()));
    weight -= before - weightOf(key);
  }

  /** Anyone can put an anchor's key in a certificate, so that alone earns no place. */
  private static boolean isVouchedFor(KnownKey key) {
    return !key.chains.isEmpty() && !key.chains.get(0).isAnchor();
  }

  private static long weightOf(KnownKey key) {
    return key.certificates.stream().mapToLong(KeyIndex::weightOf).sum();
  }

  private static long weightOf(Certificate certificate) {
    return CERTIFICATE_OVERHEAD_BYTES + 2L * certificate.packet().length;
  }
}
