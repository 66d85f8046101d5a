package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.message.Judgement;
import io.sigsift.message.Step;
import io.sigsift.trust.Candidates.Candidate;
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
  }

  /** The signature was tried under a key. */
  public record Trial(Candidate candidate, Outcome outcome) implements Step {}

  private final KeyRing ring;
  private @Nullable KnownKey signer;
  private @Nullable Chain trusted;
  private @Nullable Standing closest;

  public Decision(KeyRing ring) {
    this.ring = ring;
  }

  /** Gives the packet its verdict: it is valid if any key with any chain makes it so. */
  public void decide(Judgement judgement, Candidates atHand, Evidence evidence) {
    Candidates candidates = atHand;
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
    judgement.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    List<Step> steps = judgement.steps();
    if (steps != null) {
      steps.clear();
    }
    List<Candidate> keys = candidates.keys();
    for (int i = 0; i < keys.size() && trusted == null; i++) {
      Candidate candidate = keys.get(i);
      if (candidate.since() > judgement.message().keysKnown()) {
        continue;
      }
      Outcome outcome = evidence.verify(candidate.key().key());
      if (steps != null) {
        steps.add(new Trial(candidate, outcome));
      }
      if (outcome == Outcome.MATCH) {
        signer = signer != null ? signer : candidate.key();
        tryRoles(judgement, candidate, evidence);
      } else if (outcome == Outcome.MISMATCH) {
        judgement.decide(Verdict.INVALID, Reason.BAD_SIGNATURE);
      } else if (judgement.verdict() == Verdict.NO_KEY) {
        judgement.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
      }
    }
  }

  private void tryRoles(Judgement judgement, Candidate candidate, Evidence evidence) {
    long millis = judgement.message().clockMillis();
    long moment = judgement.message().keysKnown();
    List<Role> roles = candidate.roles();
    for (int i = 0; i < roles.size(); i++) {
      Role role = roles.get(i);
      Chain chain = ring.chainOf(role, millis, moment);
      if (chain != null && evidence.allows(role)) {
        signer = candidate.key();
        trusted = chain;
        return;
      }
      if (chain != null) {
        closest = new Standing(Reason.NAME_NOT_ALLOWED, chain, null).orCloser(closest);
      } else if (role.since <= moment) {
        closest = ring.faultOf(role, millis, moment).orCloser(closest);
      }
    }
  }

  private void refuse(Judgement judgement, Candidates candidates) {
    if (signer != null) {
      if (closest == null && judgement.steps() != null) {
        closest = Standing.of(ring.findBreak(signer, candidates.reference()));
      }
      judgement.decide(
          Verdict.UNTRUSTED, closest != null ? closest.reason() : breakOf(signer, candidates));
    }
    // If one of the keys has a chain, then nothing is missing: the packet itself is at fault.
    judgement.awaitsKey(
        judgement.awaitsKey() || ring.currentChain(candidates, judgement.message()) == null);
    if (judgement.limit() == null && (signer != null || !candidates.bound())) {
      judgement.limit(ring.limitOn(candidates));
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
    Chain chain = trusted != null ? trusted : ring.currentChain(candidates, judgement.message());
    if (trusted == null && closest != null) {
      steps.add(closest);
    } else if (chain != null) {
      steps.add(new Standing(null, chain, null));
    }
  }
}
