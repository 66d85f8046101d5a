package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Message;
import io.sigsift.site.Scope;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The anchors and every certificate seen, as a graph.
 *
 * <p><b>Roles and grants.</b> A vertex is a {@link Role}: an anchor, or those certificates of one
 * key that neither the policy nor a locator can tell apart. An edge is the {@link Times} at which
 * one role vouches for another. A renewal widens an edge and makes no vertex, so nothing below it
 * is touched.
 *
 * <p><b>Structure is built as certificates come.</b> {@link Vouching} tries a signature only under
 * a key that already has a role, and when a key gains a role, the signatures that name it. So the
 * order of arrival does not matter, and certificates that only vouch for each other cost no
 * cryptography.
 *
 * <p><b>Time is asked for each packet.</b> {@link ChainSearch} looks for a chain that is valid at
 * the packet's time, and each role keeps its last answer with the span for which it holds.
 *
 * <p><b>Strangers pay for themselves.</b> A certificate is charged by its size to the strangers'
 * {@link Pools pool} until it is vouched for. What must hold:
 *
 * <ol>
 *   <li>A role is made only by a signature that matched under another role and that the policy
 *       allows. A certificate that holds an anchor's key makes none; see {@link Anchors}.
 *   <li>A distrusted key vouches for nothing; see {@link Taint}.
 *   <li>Only a certificate that is vouched for adds to a key's roles, and it is never forgotten.
 *       {@link Copies} says which one that is, among those that differ only in unsigned bytes.
 *   <li>A stranger pushes out only strangers, and never takes the place of a role among the keys
 *       that are tried for a name.
 *   <li>A signature is verified at most once under each key, and under a bounded number of keys.
 *   <li>Every grant bears the moment at which it became known. A live packet sees the graph as it
 *       stood at its own arrival, however far the reader has run ahead.
 *   <li>Whatever is forgotten or left untried shows in {@link #limitOn}, and gives no key trust
 *       that it did not have.
 * </ol>
 *
 * <p>A certificate that is pushed out while it waits for its issuer is lost in live input. Files
 * are read again for as long as {@link #needsAnotherPass} says so.
 */
public final class KeyRing {
  /**
   * The memory for the certificates that are vouched for, for all others, and for what each worker
   * remembers of lookups.
   */
  public record Budget(long vouchedBytes, long strangerBytes, long lookupBytes) {
    public Budget(long vouchedBytes, long strangerBytes) {
      this(vouchedBytes, strangerBytes, Limits.LOCATOR_BYTES);
    }

    public Budget sharedAmong(int rings) {
      return new Budget(vouchedBytes / rings, strangerBytes / rings, lookupBytes / rings);
    }
  }

  /**
   * What the options say of keys.
   *
   * @param anchors the keys that they give
   * @param site the site rules
   * @param noticeMillis how long before its end a certificate in use earns a warning
   */
  public record Terms(List<Anchor> anchors, SiteState site, long noticeMillis) {}

  final long lookupBytes;

  private final KeyWarnings warnings;
  private final Pools pools;
  private final KeyIndex index;

  private final Vouching vouching;
  private final CertificateQueue queue;
  private final ChainRules rules;
  private final Discovery discovery;
  private final AtomicLong learnt;
  private final long lossBytes;

  private boolean inputExhausted;

  private volatile long version;

  /**
   * Makes a ring that knows only its anchors. It keeps all that it is given before {@link
   * #startCharging}.
   *
   * @param discovery asked before a lookup that the anchors do not answer
   * @param learnt counts the certificates added, perhaps together with other rings; its values are
   *     the moments
   */
  public KeyRing(
      Terms terms, ChainRules rules, Discovery discovery, AtomicLong learnt, Budget budget) {
    this.rules = rules;
    this.discovery = discovery;
    this.learnt = learnt;
    this.pools = new Pools(budget);
    this.lookupBytes = budget.lookupBytes();
    this.warnings = new KeyWarnings(terms.noticeMillis());
    this.index =
        new KeyIndex(
            new Anchors(terms.anchors(), rules.isNameBound(), terms.site()), terms.site(), pools);
    this.lossBytes = budget.strangerBytes() / 16;
    Foresight foresight = new Foresight(rules);
    this.queue = new CertificateQueue(index, foresight);
    this.vouching = new Vouching(index, pools, rules, foresight, new Losses(lossBytes));
  }

  /** What comes from now on is from the input, and counts against the budget. */
  public synchronized void startCharging() {
    settle();
    pools.startCharging();
  }

  /** Whether a copy of this certificate is already here, which spares decoding its key. */
  public synchronized boolean knows(Bytes identity) {
    return index.link(identity) != null;
  }

  /** Adds a certificate, and every role that it completes. */
  public synchronized void add(Certificate certificate) {
    enqueue(certificate);
    settle();
  }

  /**
   * The same by the next {@link #settle} at the latest, so that signatures are checked together.
   */
  public synchronized void enqueue(Certificate certificate) {
    if (!knows(certificate.identity())) {
      queue.add(certificate, rules.signaturesOf(certificate));
    }
    if (queue.isFull()) {
      settle();
    }
  }

  /** Adds the certificates of the queue. */
  public synchronized void settle() {
    queue.drainTo(this::admit);
  }

  private synchronized void admit(Certificate certificate, List<ChainRules.Signed> signatures) {
    Link link = index.add(certificate, signatures, learnt.incrementAndGet());
    vouching.spreadFrom(link);
    if (link.subject.roles.isEmpty()) {
      index.listAsStranger(link);
    }
    for (Link surplus = pools.pollSurplus(); surplus != null; surplus = pools.pollSurplus()) {
      index.remove(surplus);
      vouching.onForgotten(surplus);
    }
    version++;
  }

  /** A further input may hold keys, so answers that were settled are not any longer. */
  public synchronized void expectInput() {
    inputExhausted = false;
    version++;
  }

  /** Call it before reading an input that can be read again. */
  public synchronized void beginPass() {
    vouching.losses = new Losses(lossBytes);
  }

  /** Whether a signer came after a certificate that named it was forgotten. */
  public synchronized boolean needsAnotherPass(boolean first) {
    return vouching.losses.callForAnotherPass(first);
  }

  /** Changes whenever an earlier {@link #find} may have gone stale. */
  public long version() {
    return version;
  }

  /** A limit that may have kept a key or a chain from these candidates, if there was one. */
  public @Nullable String limitOn(Candidates candidates) {
    return candidates.truncated() ? Vouching.KEY_LIMIT : vouching.limit;
  }

  /** The keys behind a reference, among those at the head of the input. */
  public Candidates find(Reference reference) {
    return find(reference, false);
  }

  /** The same among the keys of the whole input, as any verdict but valid needs. */
  public Candidates findAll(Reference reference) {
    return find(reference, true);
  }

  public KeyWarnings warnings() {
    return warnings;
  }

  SiteState site() {
    return index.site;
  }

  /** A chain that is valid at this time, of the certificates known at that moment. */
  public @Nullable Chain chainOf(Role role, Scope scope, long millis, long moment) {
    // The plain scope lies in every other, and one answer there serves them all.
    Chain plain = search(role, ChainSearch.Question.VALID, Scope.PLAIN, millis, moment);
    return plain != null || scope.isPlain()
        ? plain
        : search(role, ChainSearch.Question.VALID, scope, millis, moment);
  }

  /** The same for any of the candidates. Hearsay is no sign that the real key has come. */
  public @Nullable Chain currentChain(
      Candidates candidates, Scope scope, long millis, long moment) {
    for (Candidate candidate : candidates.keys()) {
      for (Role role : candidate.hearsay() ? List.<Role>of() : candidate.roles()) {
        Chain chain = chainOf(role, scope, millis, moment);
        if (chain != null) {
          return chain;
        }
      }
    }
    return null;
  }

  /** The same as a message sees it. */
  public @Nullable Chain currentChain(Candidates candidates, Scope scope, Message message) {
    return currentChain(candidates, scope, message.clockMillis(), message.keysKnown());
  }

  /** What is wrong with the chains of a role that has no valid one. */
  Standing faultOf(Role role, Scope scope, long millis, long moment) {
    if (role.key().isDistrusted()) {
      return Standing.DISTRUSTED;
    }
    Chain chain = search(role, ChainSearch.Question.STARTED, scope, millis, moment);
    if (chain != null) {
      return new Standing(Reason.CERTIFICATE_EXPIRED, chain, null);
    }
    chain = search(role, ChainSearch.Question.EVER, scope, millis, moment);
    if (chain != null) {
      return new Standing(Reason.CERTIFICATE_NOT_YET_VALID, chain, null);
    }
    chain = search(role, ChainSearch.Question.EVER, Scope.WIDEST, millis, moment);
    return chain != null
        ? new Standing(Reason.ANCHOR_FOR_OTHER_NAMES, chain, null)
        : Standing.of(new Break(Reason.CHAIN_TOO_LONG, List.of(), null, null));
  }

  /** Whether {@link #findTaint} could find anything, in any scope and at any time. */
  synchronized boolean mayBeTainted(KnownKey key) {
    return Taint.isClaimed(key, index, rules);
  }

  /** How a key that has no valid chain descends from a distrusted one, if it does. */
  synchronized @Nullable Break findTaint(KnownKey key, Scope scope, long millis, long moment) {
    return Taint.find(
        key,
        moment,
        index,
        rules,
        issuer ->
            issuer.roles.values().stream()
                .anyMatch(role -> chainOf(role, scope, millis, moment) != null));
  }

  /** Why a key has no role that answers a reference. */
  public synchronized Break findBreak(KnownKey key, @Nullable Reference reference) {
    return Break.above(key, reference, index);
  }

  /** How a key stands at this time in the best of its roles, whatever it signs. */
  public synchronized Standing standingOf(KnownKey key, long millis) {
    if (key.isDistrusted()) {
      return Standing.DISTRUSTED;
    }
    List<Role> roles =
        new ArrayList<>(key.anchor() == null ? index.anchors.copiedBy(key.key()) : List.of());
    roles.addAll(key.roles.values());
    Standing best = null;
    for (Role role : roles) {
      Chain chain = chainOf(role, Scope.WIDEST, millis, Long.MAX_VALUE);
      if (chain != null) {
        return new Standing(null, chain, null);
      }
      best = faultOf(role, Scope.WIDEST, millis, Long.MAX_VALUE).orCloser(best);
    }
    Break taint =
        index.site.distrustsAny() && mayBeTainted(key)
            ? findTaint(key, Scope.WIDEST, millis, Long.MAX_VALUE)
            : null;
    return taint != null
        ? Standing.of(taint)
        : best != null ? best : Standing.of(findBreak(key, null));
  }

  /** The anchors, then every key that a certificate holds, in order of arrival. */
  public synchronized List<KnownKey> keys() {
    settle();
    return Stream.concat(index.anchors.all().stream().map(Role::key), index.keys().stream())
        .toList();
  }

  public synchronized List<Certificate> certificatesOf(KnownKey key) {
    return key.links().map(link -> link.certificate).toList();
  }

  /** The key that a certificate names as its issuer, one with a chain if there is one. */
  public synchronized Optional<KnownKey> issuerOf(Certificate certificate) {
    return Optional.ofNullable(index.link(certificate.identity()))
        .map(link -> link.endorsement)
        .flatMap(signature -> index.find(signature.signer, true, true).keys().stream().findFirst())
        .map(Candidate::key);
  }

  private Candidates find(Reference reference, boolean toTheEnd) {
    // The anchors never change, so this needs no lock.
    List<Role> bound = index.anchors.boundTo(reference);
    boolean answered =
        bound.stream()
            .anyMatch(anchor -> Anchors.answers(anchor, reference) && !anchor.key().isDistrusted());
    if (answered && !(toTheEnd && reference.nameBound())) {
      Gathering anchors = new Gathering(bound, index.anchors.limitedAt(reference));
      anchors.addAnchors(reference, List.of());
      // Where names carry rights, a certificate may give the same key more.
      return anchors.finish(reference, !reference.nameBound());
    }
    boolean settled = discovery.advance(toTheEnd);
    synchronized (this) {
      if (toTheEnd && !inputExhausted) {
        // Earlier answers were unsettled, and need not be any longer.
        inputExhausted = true;
        version++;
      }
      return index.find(reference, true, settled);
    }
  }

  private @Nullable Chain search(
      Role role, ChainSearch.Question question, Scope scope, long millis, long moment) {
    Finding known = role.lastAnswer(question, scope);
    if (known != null && known.answers(millis, moment)) {
      return known.chain();
    }
    synchronized (this) {
      return ChainSearch.find(
          role,
          question,
          scope,
          millis,
          Math.min(moment, vouching.lastGrant),
          rules.longestChain());
    }
  }
}
