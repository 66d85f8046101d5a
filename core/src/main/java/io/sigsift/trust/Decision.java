package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.crypto.Outcome;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Step;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on a signed packet whose candidate keys are known: the part of judging that NDN and
 * CCNx share. One worker owns it and reuses it for each packet.
 */
public final class Decision {
  private static final String KEY_LIMIT =
      "too many certificates (in all, or for one name): some were not tried";

  /** The questions that the format answers about the packet at hand. */
  public interface Evidence {
    /** Whether the signature matches under this key. */
    Outcome verify(KnownKey key);

    /** Whether the policy lets the key at the end of this chain sign the packet. */
    boolean allows(Chain chain);
  }

  /** The signature was tried under a key. */
  public record Trial(KnownKey key, Outcome outcome) implements Step {}

  /**
   * The chain that made the packet valid or came closest, or else where the way up from its key
   * breaks.
   */
  public record Standing(@Nullable Chain chain, @Nullable Break broken) implements Step {}

  private final KeyRing ring;
  private final Coverage coverage;
  private @Nullable KnownKey signer;
  private @Nullable Chain chain;

  public Decision(KeyRing ring, Coverage coverage) {
    this.ring = ring;
    this.coverage = coverage;
  }

  /** The key whose signature matched, if one did. */
  public @Nullable KnownKey signer() {
    return signer;
  }

  /** Gives the packet its verdict: it is valid if any key with any chain makes it so. */
  public void decide(Packet packet, Candidates candidates, Evidence evidence) {
    weigh(packet, candidates, evidence);
    packet.signer = signer == null ? null : signer.fingerprint();
    if (packet.steps != null && signer != null) {
      packet.steps.add(new Standing(chain, chain == null ? ring.findBreak(signer) : null));
    }
  }

  private void weigh(Packet packet, Candidates candidates, Evidence evidence) {
    signer = null;
    chain = null;
    packet.decide(Verdict.NO_KEY, Reason.UNKNOWN_KEY);
    List<KnownKey> keys = candidates.keys();
    for (int i = 0; i < keys.size(); i++) {
      KnownKey key = keys.get(i);
      if (!key.existsAt(packet.keysKnown)) {
        continue;
      }
      Outcome outcome = evidence.verify(key);
      if (packet.steps != null) {
        packet.steps.add(new Trial(key, outcome));
      }
      if (outcome == Outcome.MATCH) {
        if (isTrusted(packet, key, evidence)) {
          return;
        }
      } else if (signer == null && outcome == Outcome.MISMATCH) {
        packet.decide(Verdict.INVALID, Reason.BAD_SIGNATURE);
      } else if (packet.verdict == Verdict.NO_KEY) {
        packet.decide(Verdict.UNSUPPORTED, Reason.UNSUPPORTED_KEY);
      }
    }
    List<Bytes> unsettled = candidates.unsettled();
    if (unsettled != null) {
      weigh(packet, ring.findAll(unsettled), evidence);
      return;
    }
    if (signer != null) {
      packet.decide(Verdict.UNTRUSTED, whyUntrusted(signer, packet.clockMillis));
    }
    packet.awaitsKey = !hasCurrentChain(packet, keys);
    if (candidates.truncated() || ring.overflowed()) {
      coverage.uncheckedBecause(KEY_LIMIT);
    }
  }

  /** If one of the keys has, then nothing is missing: the packet itself is at fault. */
  private static boolean hasCurrentChain(Packet packet, List<KnownKey> keys) {
    for (KnownKey key : keys) {
      for (Chain known : key.chains()) {
        if (known.since() <= packet.keysKnown && known.isValidAt(packet.clockMillis)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isTrusted(Packet packet, KnownKey key, Evidence evidence) {
    if (signer == null) {
      signer = key;
    }
    List<Chain> chains = key.chains();
    for (int i = chains.size() - 1; i >= 0; i--) {
      Chain candidate = chains.get(i);
      if (candidate.since() > packet.keysKnown) {
        continue;
      }
      boolean current = candidate.isValidAt(packet.clockMillis);
      boolean trusted = current && evidence.allows(candidate);
      if (trusted || isCloser(candidate, packet.clockMillis)) {
        signer = key;
        chain = candidate;
      }
      if (trusted) {
        packet.decide(Verdict.VALID, null);
        return true;
      }
    }
    return false;
  }

  /** A total order on failures, so that the reason does not depend on the order of certificates. */
  private boolean isCloser(Chain candidate, long millis) {
    return chain == null || rank(candidate, millis) > rank(chain, millis);
  }

  private static int rank(Chain chain, long millis) {
    return chain.isValidAt(millis) ? 2 : millis > chain.notAfter() ? 1 : 0;
  }

  private Reason whyUntrusted(KnownKey key, long millis) {
    if (chain == null) {
      return ring.findBreak(key).reason();
    }
    if (chain.isValidAt(millis)) {
      return Reason.NAME_NOT_ALLOWED;
    }
    return millis > chain.notAfter()
        ? Reason.CERTIFICATE_EXPIRED
        : Reason.CERTIFICATE_NOT_YET_VALID;
  }
}
