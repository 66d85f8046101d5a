package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * The anchors and every certificate seen, with all chains between them.
 *
 * <p>Trust spreads downwards. A certificate is verified only against a key that already has a
 * chain, and when a key gains a chain the certificates that name it are tried. So the order of
 * arrival does not matter, loops never start, and certificates that only vouch for each other cost
 * no cryptography.
 */
public final class KeyRing {
  private final ByHandle<KnownKey> anchors = new ByHandle<>();
  private final List<KnownKey> anchorKeys = new ArrayList<>();
  private final KeyIndex index;
  private final ChainRules rules;
  private final Discovery discovery;
  private final AtomicLong learnt;
  private boolean inputExhausted;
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
    this.index = new KeyIndex(budget);
    for (Anchor anchor : trusted) {
      KnownKey key = new KnownKey(anchor.key(), anchor.keyName(), anchor, 0);
      key.chains = List.of(Chain.ofAnchor(key, 0));
      anchorKeys.add(key);
      for (Bytes handle : Handles.of(anchor.keyName(), anchor.key(), anchor.keyDigest())) {
        anchors.put(handle, key);
      }
    }
  }

  /** Changes whenever an earlier {@link #find} may have gone stale. */
  public long version() {
    return version;
  }

  /** Whether a limit made the ring forget or refuse a certificate, key or chain. */
  public boolean overflowed() {
    return overflowed;
  }

  /** The keys behind a reference. What an anchor is bound to resolves to that anchor alone. */
  public Candidates find(List<Bytes> handles) {
    return find(handles, false);
  }

  /** The same among the keys of the whole input, as any verdict but valid needs. */
  public Candidates findAll(List<Bytes> handles) {
    return find(handles, true);
  }

  private Candidates find(List<Bytes> handles, boolean toTheEnd) {
    List<KnownKey> bound = anchorsFor(handles);
    if (!bound.isEmpty()) {
      return new Candidates(bound, false, null);
    }
    boolean settled = discovery.advance(toTheEnd);
    synchronized (this) {
      if (toTheEnd && !inputExhausted) {
        // Earlier answers were unsettled, and need not be any longer.
        inputExhausted = true;
        version++;
      }
      List<KnownKey> keys = new ArrayList<>(1);
      boolean truncated = false;
      for (Bytes handle : handles) {
        keys.addAll(index.chained.get(handle));
        List<KnownKey> all = index.all.get(handle);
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
    return index.knows(identity);
  }

  /** Adds a certificate, and every chain that it completes. */
  public synchronized void add(Certificate certificate) {
    if (index.knows(certificate.identity())) {
      return;
    }
    if (index.isFull()) {
      overflowed = true;
      if (!index.evict()) {
        return;
      }
    }
    long now = learnt.incrementAndGet();
    Deque<Chain> gained = new ArrayDeque<>();
    Link link = index.add(certificate, now);
    listSubject(link, now, gained);
    for (KnownKey issuer : chainedIssuers(certificate)) {
      for (Chain chain : issuer.chains) {
        extend(chain, link, now, gained);
      }
    }
    for (Chain chain = gained.poll(); chain != null; chain = gained.poll()) {
      for (Bytes handle : chain.key().handles) {
        for (Link issued : index.byIssuer.get(handle)) {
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
    return Stream.concat(anchorKeys.stream(), index.keys().stream()).toList();
  }

  public synchronized List<Certificate> certificatesOf(KnownKey key) {
    return List.copyOf(key.certificates);
  }

  /** The key that a certificate names as its issuer, one with a chain if there is one. */
  public synchronized Optional<KnownKey> issuerOf(Certificate certificate) {
    return chainedIssuers(certificate).stream()
        .findFirst()
        .or(() -> index.namedIssuer(certificate));
  }

  /** Why a key has no chain. */
  public synchronized Break findBreak(KnownKey key) {
    return Break.above(key, index);
  }

  /** Lets the certified key be found by every handle that the certificate gives it. */
  private void listSubject(Link link, long now, Deque<Chain> gained) {
    Certificate certificate = link.certificate;
    KnownKey key = link.subject;
    for (Bytes handle :
        Handles.of(certificate.keyName(), certificate.key(), certificate.keyDigest())) {
      // Encodings of one key differ in their digests, but a few are all that anyone honest uses.
      if (!key.handles.contains(handle) && key.handles.size() < Limits.UNCHAINED_KEYS_PER_NAME) {
        key.handles.add(handle);
        index.all.put(handle, key);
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
        && anchors.has(Handles.ofDigest(key.key().fingerprint()))) {
      gain(Chain.ofAnchor(key, now), gained);
    }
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
    if (!link.isSignedBy(issuer.key().key(), rules)) {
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
    if (index.chained.get(handle).size() < Limits.CHAINED_KEYS_PER_NAME) {
      index.chained.put(handle, key);
    } else if (!anchors.has(handle)) {
      overflowed = true;
    }
  }

  private List<KnownKey> chainedIssuers(Certificate certificate) {
    List<KnownKey> bound = anchorsFor(certificate.issuer());
    return !bound.isEmpty()
        ? bound
        : certificate.issuer().stream()
            .flatMap(handle -> index.chained.get(handle).stream())
            .toList();
  }

  private List<KnownKey> anchorsFor(List<Bytes> handles) {
    for (Bytes handle : handles) {
      if (anchors.has(handle)) {
        return anchors.get(handle);
      }
    }
    return List.of();
  }
}
