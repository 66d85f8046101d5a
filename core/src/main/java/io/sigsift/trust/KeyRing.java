package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The anchors and every certificate seen, with all chains between them.
 *
 * <p>Trust spreads downwards. A certificate is verified only against a key that already has a
 * chain, and when a key gains a chain the certificates that name it are tried. So the order of
 * arrival does not matter, loops never start, and certificates that only vouch for each other cost
 * no cryptography. Past its memory budget the ring forgets the oldest keys without a chain.
 */
public final class KeyRing {
  /** A rough count of the objects and map entries around each certificate. */
  private static final int CERTIFICATE_OVERHEAD_BYTES = 1500;

  private record Subject(Bytes name, Bytes fingerprint) implements Comparable<Subject> {
    @Override
    public int compareTo(Subject other) {
      int byName = name.compareTo(other.name);
      return byName != 0 ? byName : fingerprint.compareTo(other.fingerprint);
    }
  }

  /** A certificate with the key that it holds, and what is known of its signature. */
  private static final class Link {
    final Certificate certificate;
    final KnownKey subject;
    @Nullable VerificationKey lastTried;
    boolean lastMatched;

    Link(Certificate certificate, KnownKey subject) {
      this.certificate = certificate;
      this.subject = subject;
    }
  }

  private final Map<Bytes, List<KnownKey>> anchors = new HashMap<>();
  private final List<KnownKey> anchorKeys = new ArrayList<>();
  private final Map<Subject, KnownKey> subjects = new LinkedHashMap<>();
  private final Set<Bytes> identities = new HashSet<>();
  private final Map<Bytes, List<KnownKey>> byHandle = new HashMap<>();
  private final Map<Bytes, List<KnownKey>> chainedByHandle = new HashMap<>();
  private final Map<Bytes, List<Link>> byIssuer = new HashMap<>();
  private final ChainRules rules;
  private final Discovery discovery;
  private final AtomicLong learnt;
  private final long budget;
  private long weight;
  private long chainedWeight;
  private volatile long version;
  private volatile boolean overflowed;

  /**
   * Makes a ring that knows only its anchors.
   *
   * @param discovery asked before a lookup that the anchors do not answer
   * @param learnt counts the certificates added, perhaps together with other rings
   */
  public KeyRing(
      List<Anchor> trusted, ChainRules rules, Discovery discovery, AtomicLong learnt, long budget) {
    this.rules = rules;
    this.discovery = discovery;
    this.learnt = learnt;
    this.budget = budget;
    for (Anchor anchor : trusted) {
      KnownKey key = new KnownKey(anchor.key(), anchor.keyName(), anchor, 0);
      key.chains = List.of(Chain.ofAnchor(key, 0));
      anchorKeys.add(key);
      for (Bytes handle : Handles.of(anchor.keyName(), anchor.key(), anchor.keyDigest())) {
        put(anchors, handle, key);
      }
    }
  }

  /** Changes whenever an earlier {@link #find} may have gone stale. */
  public long version() {
    return version;
  }

  /** Whether a limit made the ring forget a key or chain. */
  public boolean overflowed() {
    return overflowed;
  }

  /** The keys behind a reference. What an anchor is bound to resolves to that anchor alone. */
  public Candidates find(List<Bytes> handles) {
    return find(handles, false);
  }

  /** The same among the keys of the whole input, as any verdict but valid needs. */
  public Candidates findAll(List<Bytes> handles) {
    Candidates all = find(handles, true);
    synchronized (this) {
      version++;
    }
    return all;
  }

  private Candidates find(List<Bytes> handles, boolean toTheEnd) {
    List<KnownKey> bound = anchorsFor(handles);
    if (!bound.isEmpty()) {
      return new Candidates(bound, false, null);
    }
    boolean settled = discovery.advance(toTheEnd);
    synchronized (this) {
      List<KnownKey> keys = new ArrayList<>(1);
      boolean truncated = false;
      for (Bytes handle : handles) {
        keys.addAll(chainedByHandle.getOrDefault(handle, List.of()));
        List<KnownKey> all = byHandle.getOrDefault(handle, List.of());
        for (KnownKey key : all.subList(0, Math.min(all.size(), Limits.UNCHAINED_KEYS_PER_NAME))) {
          if (!keys.contains(key)) {
            keys.add(key);
          }
        }
        truncated |= all.size() > keys.size();
      }
      return new Candidates(keys, truncated, settled ? null : handles);
    }
  }

  /** Whether a copy of this certificate is already here, which spares decoding its key. */
  public synchronized boolean knows(Bytes identity) {
    return identities.contains(identity);
  }

  /** Adds a certificate, and every chain that it completes. */
  public synchronized void add(Certificate certificate) {
    if (identities.contains(certificate.identity())) {
      return;
    }
    if (weight > budget && !evict()) {
      return;
    }
    identities.add(certificate.identity());
    weight += weightOf(certificate);
    long now = learnt.incrementAndGet();
    Deque<Chain> gained = new ArrayDeque<>();
    Link link = new Link(certificate, subjectOf(certificate, now, gained));
    if (isVouchedFor(link.subject)) {
      chainedWeight += weightOf(certificate);
    }
    for (Bytes handle : certificate.issuer()) {
      put(byIssuer, handle, link);
    }
    for (KnownKey issuer : chainedIssuers(certificate)) {
      for (Chain chain : issuer.chains) {
        extend(chain, link, now, gained);
      }
    }
    for (Chain chain = gained.poll(); chain != null; chain = gained.poll()) {
      for (Bytes handle : chain.key().handles) {
        for (Link issued : byIssuer.getOrDefault(handle, List.of())) {
          if (anchorsFor(issued.certificate.issuer()).isEmpty()) {
            extend(chain, issued, now, gained);
          }
        }
      }
    }
    version++;
  }

  /** The anchors, then every key that a certificate holds, in order of arrival. */
  public synchronized List<KnownKey> keys() {
    return Stream.concat(anchorKeys.stream(), subjects.values().stream()).toList();
  }

  public synchronized List<Certificate> certificatesOf(KnownKey key) {
    return List.copyOf(key.certificates);
  }

  /** The key that a certificate names as its issuer, one with a chain if there is one. */
  public synchronized Optional<KnownKey> issuerOf(Certificate certificate) {
    return chainedIssuers(certificate).stream().findFirst().or(() -> namedIssuer(certificate));
  }

  private Optional<KnownKey> namedIssuer(Certificate certificate) {
    for (Bytes handle : certificate.issuer()) {
      List<KnownKey> named = byHandle.get(handle);
      if (named != null) {
        return Optional.of(named.get(0));
      }
    }
    return Optional.empty();
  }

  /** Follows a key without a chain upwards, to the step that fails. */
  public synchronized Break findBreak(KnownKey start) {
    List<Certificate> path = new ArrayList<>();
    Set<KnownKey> visited = new HashSet<>();
    for (KnownKey key = start; visited.add(key) && !key.certificates.isEmpty(); ) {
      Certificate certificate = Objects.requireNonNullElse(key.refused, key.certificates.get(0));
      path.add(certificate);
      if (key.refusal != null) {
        return new Break(key.refusal, path, key.refusedIssuer);
      }
      if (path.size() > Limits.CHAIN_LENGTH) {
        return new Break(Reason.CHAIN_TOO_LONG, path, null);
      }
      if (certificate.issuer().isEmpty()) {
        break;
      }
      Optional<KnownKey> issuer = namedIssuer(certificate);
      if (issuer.isEmpty()) {
        return new Break(Reason.MISSING_CERTIFICATE, path, null);
      }
      key = issuer.get();
    }
    return new Break(Reason.NO_ANCHOR, path, null);
  }

  /**
   * Why a key has no chain.
   *
   * @param reason what is wrong with the last certificate of the path
   * @param path the certificates from the key upwards
   * @param refusedIssuer the chain of the issuer that the policy refused, if that is the reason
   */
  public record Break(Reason reason, List<Certificate> path, @Nullable Chain refusedIssuer) {}

  private KnownKey subjectOf(Certificate certificate, long now, Deque<Chain> gained) {
    Bytes name = certificate.keyName();
    Subject subject =
        new Subject(
            name == null ? Bytes.wrap(new byte[0]) : name,
            Bytes.wrap(certificate.key().fingerprint()));
    KnownKey key =
        subjects.computeIfAbsent(subject, s -> new KnownKey(certificate.key(), name, null, now));
    key.certificates.add(certificate);
    for (Bytes handle : Handles.of(name, certificate.key(), certificate.keyDigest())) {
      // Encodings of one key differ in their digests, but a few are all that anyone honest uses.
      if (!key.handles.contains(handle) && key.handles.size() < Limits.UNCHAINED_KEYS_PER_NAME) {
        key.handles.add(handle);
        put(byHandle, handle, key);
        if (!key.chains.isEmpty()) {
          listAsChained(key, handle);
          gained.addAll(key.chains);
        }
      }
    }
    // A trusted key is trusted under whatever name a certificate gives it, unless names carry
    // rights.
    if (key.chains.isEmpty()
        && !rules.isNameBound()
        && anchors.containsKey(Handles.ofDigest(key.key().fingerprint()))) {
      gain(Chain.ofAnchor(key, now), gained);
    }
    return key;
  }

  private void extend(Chain issuer, Link link, long now, Deque<Chain> gained) {
    KnownKey subject = link.subject;
    if (issuer.passesThrough(subject)) {
      return;
    }
    Chain chain = issuer.extend(subject, link.certificate, now);
    for (Chain known : subject.chains) {
      if (known.covers(chain)
          && (!rules.isNameBound()
              || Objects.equals(known.certificateName(), chain.certificateName()))) {
        return;
      }
    }
    if (!issuer.key().key().equals(link.lastTried)) {
      link.lastTried = issuer.key().key();
      link.lastMatched = rules.isSignedBy(link.certificate, issuer.key().key());
    }
    if (!link.lastMatched) {
      subject.refuse(Reason.BAD_CERTIFICATE, link.certificate, null);
    } else if (!rules.mayIssue(link.certificate, issuer)) {
      subject.refuse(Reason.ISSUER_NOT_ALLOWED, link.certificate, issuer);
    } else if (chain.length() > Limits.CHAIN_LENGTH) {
      subject.refuse(Reason.CHAIN_TOO_LONG, link.certificate, null);
    } else {
      gain(chain, gained);
    }
  }

  private void gain(Chain chain, Deque<Chain> gained) {
    KnownKey key = chain.key();
    List<Chain> chains = new ArrayList<>(key.chains);
    if (chains.isEmpty()) {
      key.handles.forEach(handle -> listAsChained(key, handle));
      if (!chain.isAnchor()) {
        chainedWeight += weightOf(key);
      }
    } else if (chains.size() == Limits.CHAINS_PER_KEY) {
      overflowed = true;
      Chain endsFirst = Collections.min(chains, Comparator.comparingLong(Chain::notAfter));
      if (endsFirst.notAfter() >= chain.notAfter()) {
        return;
      }
      chains.remove(endsFirst);
    }
    chains.add(chain);
    key.chains = List.copyOf(chains);
    gained.add(chain);
  }

  private void listAsChained(KnownKey key, Bytes handle) {
    if (chainedByHandle.getOrDefault(handle, List.of()).size() < Limits.CHAINED_KEYS_PER_NAME) {
      put(chainedByHandle, handle, key);
    } else if (!anchors.containsKey(handle)) {
      overflowed = true;
    }
  }

  private List<KnownKey> chainedIssuers(Certificate certificate) {
    List<KnownKey> bound = anchorsFor(certificate.issuer());
    return !bound.isEmpty()
        ? bound
        : certificate.issuer().stream()
            .flatMap(handle -> chainedByHandle.getOrDefault(handle, List.of()).stream())
            .toList();
  }

  private List<KnownKey> anchorsFor(List<Bytes> handles) {
    for (Bytes handle : handles) {
      List<KnownKey> bound = anchors.get(handle);
      if (bound != null) {
        return bound;
      }
    }
    return List.of();
  }

  /** Frees a quarter of the budget, so that the passes over every map add up to linear time. */
  private boolean evict() {
    overflowed = true;
    if (chainedWeight > budget - budget / 8) {
      return false;
    }
    Set<KnownKey> dropped = new HashSet<>();
    Set<Bytes> forgotten = new HashSet<>();
    for (Iterator<KnownKey> keys = subjects.values().iterator();
        keys.hasNext() && weight > budget - budget / 4; ) {
      KnownKey key = keys.next();
      if (isVouchedFor(key)) {
        // Anyone can issue certificates for a good key; only those on its chains are owed a place.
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
        chainedWeight -= before - weightOf(key);
      } else {
        keys.remove();
        dropped.add(key);
        key.certificates.forEach(certificate -> forgotten.add(certificate.identity()));
        weight -= weightOf(key);
      }
    }
    identities.removeAll(forgotten);
    remove(byHandle, dropped::contains);
    remove(chainedByHandle, dropped::contains);
    remove(byIssuer, link -> forgotten.contains(link.certificate.identity()));
    return true;
  }

  /** Anyone can put an anchor's key in a certificate, so that alone earns no place. */
  private static boolean isVouchedFor(KnownKey key) {
    return !key.chains.isEmpty() && !key.chains.get(0).isAnchor();
  }

  private static long weightOf(KnownKey key) {
    return key.certificates.stream().mapToLong(KeyRing::weightOf).sum();
  }

  private static long weightOf(Certificate certificate) {
    return CERTIFICATE_OVERHEAD_BYTES + 2L * certificate.packet().length;
  }

  private static <T> void put(Map<Bytes, List<T>> index, Bytes handle, T value) {
    index.computeIfAbsent(handle, h -> new ArrayList<>(1)).add(value);
  }

  private static <T> void remove(Map<Bytes, List<T>> index, Predicate<T> gone) {
    index.values().removeIf(list -> list.removeIf(gone) && list.isEmpty());
  }
}
