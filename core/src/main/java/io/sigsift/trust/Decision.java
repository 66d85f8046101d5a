package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Step;
import io.sigsift.trust.Candidates.Candidate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on a signed packet whose candidate keys are known: the part of judging that NDN and
 * CCNx share. One worker owns it and reuses it for each packet.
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
  public void decide(Packet packet, Candidates atHand, Evidence evidence) {
    Candidates candidates = atHand;
    weigh(packet, candidates, evidence);
    if (trusted == null && !candidates.settled() && (signer != null || !candidates.bound())) {
      candidates = ring.findAll(candidates.reference());
      weigh(packet, candidates, evidence);
    }
    packet.signer = signer == null ? null : signer.fingerprint();
    if (trusted != null) {
      packet.decide(Verdict.VALID, null);
      packet.limit = null;
      packet.awaitsKey = false;
    } else {
      refuse(packet, candidates);
    }
    if (packet.steps != null) {
      explain(packet.steps, packet, candidates);
    }
  }

  private void weigh(Packet packet, Candidates candidates, Evidence evidence) {
    signer = null;
    trusted = null;
    closest = null;
    packet.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    if (packet.steps != null) {
      packet.steps.clear();
    }
    List<Candidate> keys = candidates.keys();
    for (int i = 0; i < keys.size() && trusted == null; i++) {
      Candidate candidate = keys.get(i);
      if (candidate.since() > packet.keysKnown) {
        continue;
      }
      Outcome outcome = evidence.verify(candidate.key().key());
      if (packet.steps != null) {
        packet.steps.add(new Trial(candidate, outcome));
      }
      if (outcome == Outcome.MATCH) {
        signer = signer != null ? signer : candidate.key();
        tryRoles(packet, candidate, evidence);
      } else if (outcome == Outcome.MISMATCH) {
        packet.decide(Verdict.INVALID, Reason.BAD_SIGNATURE);
      } else if (packet.verdict == Verdict.NO_KEY) {
        packet.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
      }
    }
  }

  private void tryRoles(Packet packet, Candidate candidate, Evidence evidence) {
    List<Role> roles = candidate.roles();
    for (int i = 0; i < roles.size(); i++) {
      Role role = roles.get(i);
      Chain chain = ring.chainOf(role, packet.clockMillis, packet.keysKnown);
      if (chain != null && evidence.allows(role)) {
        signer = candidate.key();
        trusted = chain;
        return;
      }
      if (chain != null) {
        closest = new Standing(Reason.NAME_NOT_ALLOWED, chain, null).orCloser(closest);
      } else if (role.since <= packet.keysKnown) {
        closest = ring.faultOf(role, packet.clockMillis, packet.keysKnown).orCloser(closest);
      }
    }
  }

  private void refuse(Packet packet, Candidates candidates) {
    if (signer != null) {
      closest =
          closest != null ? closest : Standing.of(ring.findBreak(signer, candidates.reference()));
      packet.decide(Verdict.UNTRUSTED, closest.reason());
    }
    // If one of the keys has a chain, then nothing is missing: the packet itself is at fault.
    packet.awaitsKey |= ring.currentChain(candidates, packet.clockMillis, packet.keysKnown) == null;
    if (packet.limit == null && (signer != null || !candidates.bound())) {
      packet.limit = ring.limitOn(candidates);
    }
  }

  private void explain(List<Step> steps, Packet packet, Candidates candidates) {
    Chain chain =
        trusted != null
            ? trusted
            : ring.currentChain(candidates, packet.clockMillis, packet.keysKnown);
    if (trusted == null && closest != null) {
      steps.add(closest);
    } else if (chain != null) {
      steps.add(new Standing(null, chain, null));
    }
  }
}
