package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Spreads trust down from one new certificate: tries its signatures under the roles that they name,
 * and for each role that this makes, the signatures that were waiting for it.
 */
final class Vouching {
  static final String KEY_LIMIT =
      "too many certificates (in all, or for one name): some were not tried";

  /** A handle that now leads to a role; with the certificate, if the handle is its digest. */
  private record News(Bytes handle, Role role, @Nullable Link named) {}

  /** A signature, and a role that it names. */
  private record Offer(Endorsement endorsement, Role signer) {}

  private final KeyIndex index;
  private final Foresight foresight;
  private final Pools pools;
  private final ChainRules rules;
  private final Deque<News> news = new ArrayDeque<>();

  private final Copies copies;
  private long now;

  /** The moment of the last grant. */
  long lastGrant;

  /** Those of the pass that is under way. */
  Losses losses;

  /** A limit that may have cost some key its chain. */
  volatile @Nullable String limit;

  Vouching(KeyIndex index, Pools pools, ChainRules rules, Foresight foresight, Losses losses) {
    this.foresight = foresight;
    this.losses = losses;
    this.index = index;
    this.pools = pools;
    this.rules = rules;
    this.copies = new Copies(index, pools, rules);
  }

  void spreadFrom(Link link) {
    now = link.since;
    for (Endorsement next = link.endorsement; next != null; next = next.inner) {
      Candidates signers = index.find(next.signer, false, true);
      limit = signers.truncated() ? KEY_LIMIT : limit;
      for (Candidate signer : signers.keys()) {
        for (Role role : signer.roles()) {
          offer(next, role);
        }
      }
    }
    addAliases(link);
    while (!news.isEmpty()) {
      List<Offer> offers = new ArrayList<>();
      while (!news.isEmpty() && offers.size() < Foresight.TOGETHER) {
        tell(news.remove(), offers);
      }
      for (int from = 0; from < offers.size(); from += Foresight.TOGETHER) {
        offerAll(offers.subList(from, Math.min(offers.size(), from + Foresight.TOGETHER)));
      }
    }
  }

  /** A stranger's certificate was taken out of the index. */
  void onForgotten(Link link) {
    limit = KEY_LIMIT;
    losses.add(link);
    if (copies.bequeathDigest(link)) {
      losses.onNews(Handles.ofCertificate(link.certificate.identity()), false);
    }
    for (Role anchor : index.anchors.copiedBy(link.certificate.key())) {
      link.certificate.handles().forEach(handle -> index.anchors.forgetAlias(handle, anchor));
    }
  }

  private void addAliases(Link link) {
    for (Role anchor : index.anchors.copiedBy(link.certificate.key())) {
      pools.charge(link, Anchors.ALIAS_BYTES);
      news.add(new News(Handles.ofCertificate(link.certificate.identity()), anchor, link));
      for (Bytes handle : link.certificate.handles()) {
        if (index.anchors.addAlias(handle, anchor, now)) {
          news.add(new News(handle, anchor, null));
        }
      }
    }
  }

  private void tell(News next, List<Offer> offers) {
    Link named = next.named();
    for (Bytes handle : named != null ? List.of(next.handle()) : rules.waysTo(next.handle())) {
      losses.onNews(handle, named != null || next.role().isAnchor());
      for (Endorsement waiting : index.awaiting(handle)) {
        List<Role> bound = index.anchors.boundTo(waiting.signer);
        // One policy may find a signer by a prefix or an alias where another does not.
        boolean leadsThere =
            (handle.equals(next.handle()) || waiting.signer.prefix() != null)
                && !(next.role().isAnchor() && waiting.signer.nameBound());
        if (leadsThere
            && Gathering.allows(bound, next.role().key())
            && (named == null || named.answers(waiting.signer))) {
          offers.add(new Offer(waiting, next.role()));
        }
      }
    }
  }

  private void offerAll(List<Offer> offers) {
    List<ChainRules.Question> questions = new ArrayList<>();
    for (Offer next : offers) {
      Endorsement asked = next.endorsement();
      if (asked.wouldVerify(next.signer())) {
        questions.add(
            new ChainRules.Question(
                asked.link.certificate, asked.index, next.signer().key().key()));
      }
    }
    foresight.ask(questions);
    offers.forEach(next -> offer(next.endorsement(), next.signer()));
  }

  private void offer(Endorsement endorsement, Role signer) {
    Link link = endorsement.link;
    if (endorsement.isDropped || (signer.isAnchor() && !endorsement.isNew(signer))) {
      return;
    }
    if (!signer.isAnchor() && endorsement.isExhausted()) {
      limit = KEY_LIMIT;
      index.stopAwaiting(endorsement);
      return;
    }
    if (!endorsement.isSignedBy(signer, foresight)) {
      pools.charge(link, 2 * Long.BYTES);
      refuse(endorsement, Reason.BAD_CERTIFICATE, null);
      return;
    }
    ChainRules.Right right =
        isDistrusted(signer, endorsement.signer)
            ? ChainRules.Right.DISTRUSTED
            : rules.rightOf(link.certificate, endorsement.index, signer);
    Role permit = endorsement.inner == null ? null : endorsement.inner.permit;
    if (right == ChainRules.Right.ALLOWED) {
      grant(endorsement, signer, null);
    } else if (right == ChainRules.Right.INVITED && permit != null) {
      grant(endorsement, signer, permit);
    } else if (right == ChainRules.Right.DISTRUSTED) {
      refuse(endorsement, Reason.DISTRUSTED, null);
    } else {
      if (right == ChainRules.Right.INVITED) {
        pools.charge(link, Long.BYTES);
        endorsement.invited = Few.with(endorsement.invited, signer);
      }
      limit = right == ChainRules.Right.UNDECIDED ? ChainRules.UNDECIDED_LIMIT : limit;
      refuse(endorsement, Reason.ISSUER_NOT_ALLOWED, signer);
    }
  }

  /** A certificate may have given a sound anchor the distrusted name that it is called by. */
  private boolean isDistrusted(Role signer, Reference calledBy) {
    return signer.key().isDistrustedIn(index.site)
        || (signer.isAnchor() && calledBy.isDistrustedIn(index.site));
  }

  private static void refuse(Endorsement endorsement, Reason reason, @Nullable Role signer) {
    if (endorsement.outer == null) {
      endorsement.link.refuse(reason, signer);
    }
  }

  private void grant(Endorsement endorsement, Role signer, @Nullable Role permit) {
    Link link = endorsement.link;
    Bytes issuer = endorsement.signer.certificate();
    Link named = issuer == null || signer.isAnchor() ? null : index.link(issuer);
    // A chain rests on it now, even if it is only a copy.
    if (pools.isVouchedFull() || (named != null && !pools.vouchFor(named))) {
      limit = KEY_LIMIT;
      return;
    }
    Grant grant = new Grant(link, signer, permit, endorsement.notBefore, endorsement.notAfter, now);
    lastGrant = now;
    pools.charge(link, Grant.BYTES);
    endorsement.isAllowed |= permit == null;
    endorsement.isInvited |= permit != null;
    if (endorsement.outer == null) {
      grantCertificate(endorsement, grant);
    } else {
      grantInvitation(endorsement, endorsement.outer, grant);
    }
    if (copies.claimsAnythingNew(link)) {
      keep(link);
    }
  }

  private void grantInvitation(Endorsement invitation, Endorsement outer, Grant grant) {
    pools.charge(invitation.link, Times.RENEWAL_BYTES);
    Role permit = invitation.permit;
    if (permit != null) {
      permit.add(grant);
      return;
    }
    Role first = index.newRole(invitation.link, null, grant);
    first.add(grant);
    invitation.permit = first;
    outer.invited.forEach(signer -> grant(outer, signer, first));
    outer.invited = List.of();
  }

  private void grantCertificate(Endorsement endorsement, Grant grant) {
    Link link = endorsement.link;
    endorsement.grants = Few.with(endorsement.grants, grant);
    Bytes digest = Handles.ofCertificate(link.certificate.identity());
    if (link.ownRole != null) {
      link.ownRole.add(grant);
    } else if (!index.awaiting(digest).isEmpty()) {
      news.add(new News(digest, requireNonNull(index.ownRole(link)), link));
    }
    if (link.givesRoles) {
      giveRoles(grant);
    }
  }

  private void keep(Link link) {
    boolean lostInvitations = !link.givesRoles && copies.trim(link);
    boolean kept = copies.keep(link);
    limit = lostInvitations || !kept ? KEY_LIMIT : limit;
    if (kept && !link.givesRoles) {
      link.givesRoles = true;
      losses.onNews(Handles.ofCertificate(link.certificate.identity()), false);
      link.grants().forEach(grant -> giveRoles(grant.knownSince(now)));
    }
  }

  private void giveRoles(Grant grant) {
    Link link = grant.link();
    rules.capacitiesOf(link.certificate).forEach(capacity -> giveRole(link, capacity, grant));
  }

  private void giveRole(Link link, ChainRules.Capacity capacity, Grant grant) {
    KnownKey key = link.subject;
    Role role = key.roles.get(capacity.id());
    if (role == null) {
      role = index.newRole(link, capacity.name(), grant);
      pools.charge(
          link, key.roles.isEmpty() ? 0 : Times.RENEWAL_BYTES + 3L * capacity.id().array().length);
      key.roles = Few.with(key.roles, capacity.id(), role);
    } else {
      pools.charge(link, Times.RENEWAL_BYTES);
    }
    role.add(grant);
    for (Bytes handle : capacity.handles()) {
      if (index.list(handle, role)) {
        pools.charge(link, ByHandle.ENTRY_BYTES);
        news.add(new News(handle, role, null));
      }
    }
  }
}
