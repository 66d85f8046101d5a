package io.sigsift.cli.advice;

import io.sigsift.Reason;
import io.sigsift.Result;
import io.sigsift.Rules;
import io.sigsift.Verdict;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rule for each failing record of a run, and which rules would admit more than they
 * should.
 */
public final class Remedies {
  private static final int MOST_RULES = 10_000;
  private static final int MOST_COMPONENTS = 32;
  private static final int LONGEST_PREFIX = 1024;

  /** Some known case needs one of these in a name. Most failing records then cost no more. */
  private static final List<String> MARKS =
      List.of("/ping", "/localho", "/nlsr/", "/32=DV/", "/32=svs", "/v=2", "/v=3", "/%C1.Router/");

  private final Rules rules;

  /** By rule: whether all that it would admit has fitted a known case. */
  private final Map<String, Boolean> safe = new HashMap<>();

  public Remedies(Rules rules) {
    this.rules = rules;
  }

  /** Which results must keep their packets for {@link #find}. */
  public static boolean needsPacket(Result result) {
    return isCurable(result) && Suspect.needsContent(result);
  }

  /** The rule that would admit a record, if it fits a known case. Ask for every record. */
  public @Nullable Remedy find(Result result) {
    String name = isCurable(result) ? result.name().orElse("") : "";
    if (!name.startsWith("/")
        || !isMarked(name)
        // Where the operator has chosen a policy, what it refuses is a finding.
        || (result.verdict() == Verdict.UNTRUSTED && rules.choosePolicyFor(result))) {
      return null;
    }
    Suspect packet = new Suspect(result, name);
    List<Remedy> admitting = new ArrayList<>();
    for (int end = Math.min(packet.size(), MOST_COMPONENTS); end > 0; end--) {
      for (KnownCase known : KnownCase.values()) {
        Remedy remedy =
            known.mayOwn(packet, end) ? remedyFor(result, packet.path(0, end), known) : null;
        if (remedy != null && known.owns(packet, end) && known.fits(packet, end)) {
          // A broken link is mended at the certificate, which has its own record.
          return result.reason().orElse(null) != Reason.ISSUER_NOT_ALLOWED && note(remedy, true)
              ? remedy
              : null;
        } else if (remedy != null) {
          admitting.add(remedy);
        }
      }
    }
    admitting.forEach(remedy -> note(remedy, false));
    return null;
  }

  /** Once the run has ended: whether the rule admits nothing of it that looks like a forgery. */
  public boolean isSafe(Remedy remedy) {
    return safe.getOrDefault(remedy.rule(), false);
  }

  /** A rule for which there is no room is never offered. */
  private boolean note(Remedy remedy, boolean fits) {
    boolean room = safe.size() < MOST_RULES || safe.containsKey(remedy.rule());
    if (room) {
      safe.merge(remedy.rule(), fits, Boolean::logicalAnd);
    }
    return room;
  }

  private static @Nullable Remedy remedyFor(Result result, String prefix, KnownCase known) {
    if (prefix.length() > LONGEST_PREFIX) {
      return null;
    }
    return result.verdict() == Verdict.UNTRUSTED
        ? new Remedy(Remedy.POLICY_FOR, prefix + "=any", known)
        : new Remedy(Remedy.ACCEPT, result.verdict().code() + "=" + prefix, known);
  }

  private static boolean isMarked(String name) {
    for (String mark : MARKS) {
      if (name.contains(mark)) {
        return true;
      }
    }
    return false;
  }

  /** No rule is ever offered for a key that has no chain. */
  private static boolean isCurable(Result result) {
    Reason reason = result.reason().orElse(null);
    return !result.passes()
        && (result.verdict() == Verdict.DIGEST
            || result.verdict() == Verdict.UNSIGNED
            || reason == Reason.NAME_NOT_ALLOWED
            || reason == Reason.ISSUER_NOT_ALLOWED);
  }
}
