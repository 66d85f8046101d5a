package io.sigsift.trust;

import static java.util.Objects.requireNonNull;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Remark;
import io.sigsift.message.Step;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on a signed packet whose candidate keys are known: the part of judging that formats
 * with a {@link KeyRing} share. One worker owns it and reuses it for each packet.
 *
 * <p>Each key is tried in turn, and under one that matches, each of its roles. The packet is valid
 * at the first role that has a chain and that the policy allows. Otherwise it gets the furthest
 * that any key came: no-key, unsupported, invalid, untrusted. What must hold:
 *
 * <ol>
 *   <li>A refusal rests on the keys of the whole input. So if those at hand fail and more may
 *       exist, the rest are found and all are weighed again.
 *   <li>The reason does not depend on the order of the keys; see {@link Standing}.
 *   <li>The reason is distrusted if the key is, or if it has no valid chain and descends from one.
 *   <li>A valid verdict has no limit and awaits no key, since no further key could undo it.
 * </ol>
 */
public final class Decision {
  /** The questions that the format answers about the packet at hand. */
  public interface Evidence {
    /** Whether the signature matches under this key. */
    Outcome verify(VerificationKey key);

    /** Whether the policy lets a role, which has a chain, sign the packet. */
    boolean allows(Role role);

    /** The anchors that count for the packet's name. */
    default Scope scope() {
      return Scope.PLAIN;
    }
  }

  /** The signature was tried under a key. */
  public record Trial(Candidate candidate, Outcome outcome) implements Step {}

  private final KeyRing ring;
  private final List<KnownKey> matched = new ArrayList<>();
  private Scope scope = Scope.PLAIN;
  private @Nullable KnownKey signer;
  private @Nullable Chain trusted;
  private @Nullable Standing closest;

  public Decision(KeyRing ring) {
    this.ring = ring;
  }

  /** Gives the packet its verdict: it is valid if any key with any chain makes it so. */
  public void decide(Judgement judgement, Candidates atHand, Evidence evidence) {
    Candidates candidates = atHand;
    scope = evidence.scope();
    weigh(judgement, candidates, evidence);
    if (trusted == null && !candidates.settled() && (signer != null || !candidates.bound())) {
      candidates = ring.findAll(candidates.reference());
      weigh(judgement, candidates, evidence);
    }
    judgement.signer(signer == null ? null : signer.fingerprint());
    if (trusted != null) {
      judgement.decide(Verdict.VALID, null);
      judgement.limit(null);
      judgement.awaitsKey(false);
      ring.warnings().noteUse(trusted, scope, judgement.message().clockMillis());
    } else {
      refuse(judgement, candidates);
    }
    List<Step> steps = judgement.steps();
    if (steps != null) {
      explain(steps, judgement, candidates);
    }
  }

  private void weigh(Judgement judgement, Candidates candidates, Evidence evidence) {
    signer = null;
    trusted = null;
    closest = null;
    if (!matched.isEmpty()) {
      matched.clear();
    }
    judgement.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    List<Step> steps = judgement.steps();
    if (steps != null) {
      steps.clear();
    }
    List<Candidate> keys = candidates.keys();
    for (int i = 0; i < keys.size() && trusted == null; i++) {
      Candidate candidate = keys.get(i);
      if (candidate.since() > judgement.message().keysKnown()
          || !candidates.admits(candidate, scope)) {
        continue;
      }
      Outcome outcome = evidence.verify(candidate.key().key());
      if (steps != null) {
        steps.add(new Trial(candidate, outcome));
      }
      if (outcome == Outcome.MATCH) {
        signer = signer != null ? signer : candidate.key();
        if (isDistrusted(candidate, candidates.reference())) {
          closest = Standing.DISTRUSTED;
        } else {
          tryRoles(judgement, candidate, evidence);
        }
      } else if (outcome == Outcome.MISMATCH) {
        tryWithoutLineEnd(judgement, candidate.key(), evidence);
        judgement.decide(Verdict.INVALID, Reason.BAD_SIGNATURE);
      } else if (judgement.verdict() == Verdict.NO_KEY) {
        judgement.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
      }
    }
  }

  /** A certificate may have given a sound anchor the distrusted name that it is called by. */
  private boolean isDistrusted(Candidate candidate, Reference reference) {
    return candidate.key().isDistrustedIn(ring.site())
        || (candidate.hearsay() && reference.isDistrustedIn(ring.site()));
  }

  /** A secret that was saved by {@code echo} has a byte too many. The verdict stays. */
  private void tryWithoutLineEnd(Judgement judgement, KnownKey key, Evidence evidence) {
    Anchor secret = key.key().type() == KeyType.HMAC ? key.anchor() : null;
    List<Step> steps = judgement.steps();
    VerificationKey shorter =
        secret != null && (steps != null || ring.warnings().doubts(secret))
            ? key.key().withoutLineEnd()
            : null;
    if (shorter != null && evidence.verify(shorter) == Outcome.MATCH) {
      ring.warnings().noteLineEnd(requireNonNull(secret));
      if (steps != null) {
        steps.add(
            new Remark("note", "it matches without the line end of " + secret.source(), true));
      }
    }
  }

  private void tryRoles(Judgement judgement, Candidate candidate, Evidence evidence) {
    long millis = judgement.message().clockMillis();
    long moment = judgement.message().keysKnown();
    List<Role> roles = candidate.roles();
    for (int i = 0; i < roles.size(); i++) {
      Role role = roles.get(i);
      Chain chain = ring.chainOf(role, scope, millis, moment);
      if (chain != null && evidence.allows(role)) {
        signer = candidate.key();
        trusted = chain;
        return;
      }
      if (chain != null) {
        closest = new Standing(Reason.NAME_NOT_ALLOWED, chain, null).orCloser(closest);
      } else if (role.since <= moment) {
        closest = ring.faultOf(role, scope, millis, moment).orCloser(closest);
      }
    }
    matched.add(candidate.key());
  }

  private void refuse(Judgement judgement, Candidates candidates) {
    if (signer != null) {
      if (ring.site().distrustsAny()) {
        lookForTaint(judgement.message(), candidates);
      }
      if (closest == null && judgement.steps() != null) {
        closest = Standing.of(ring.findBreak(signer, candidates.reference()));
      }
      judgement.decide(
          Verdict.UNTRUSTED, closest != null ? closest.reason() : breakOf(signer, candidates));
    }
    // If one of the keys has a chain, or the signer is distrusted, then nothing is missing.
    judgement.awaitsKey(
        judgement.awaitsKey()
            || ((signer == null || !matched.isEmpty())
                && ring.currentChain(candidates, scope, judgement.message()) == null));
    if (judgement.limit() == null && (signer != null || !candidates.bound())) {
      judgement.limit(ring.limitOn(candidates));
    }
  }

  private void lookForTaint(Message message, Candidates candidates) {
    for (KnownKey key : matched) {
      Reason reason = closest == null ? null : closest.reason();
      if (reason != Reason.NAME_NOT_ALLOWED
          && reason != Reason.DISTRUSTED
          && candidates.suspects().computeIfAbsent(key, ring::mayBeTainted)) {
        Break taint = ring.findTaint(key, scope, message.clockMillis(), message.keysKnown());
        closest = taint == null ? closest : Standing.of(taint);
      }
    }
  }

  /** The search takes the ring's lock, so it is made once for all packets with these candidates. */
  private Reason breakOf(KnownKey key, Candidates candidates) {
    Reason known = candidates.breaks().get(key);
    if (known == null) {
      known = ring.findBreak(key, candidates.reference()).reason();
      candidates.breaks().put(key, known);
    }
    return known;
  }

  private void explain(List<Step> steps, Judgement judgement, Candidates candidates) {
    Chain chain =
        trusted != null ? trusted : ring.currentChain(candidates, scope, judgement.message());
    if (trusted == null && closest != null) {
      steps.add(closest);
    } else if (chain != null) {
      steps.add(new Standing(null, chain, null));
    }
  }
}
