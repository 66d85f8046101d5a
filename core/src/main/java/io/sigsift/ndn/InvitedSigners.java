package io.sigsift.ndn;

import io.sigsift.cache.Checker;
import io.sigsift.message.Judgement;
import io.sigsift.message.Remark;
import io.sigsift.message.Step;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Candidates.Candidate;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Judges the invitations of one packet whose signer the policy does not list. */
public final class InvitedSigners {
  /** What the packet is judged by. */
  record Tools(KeyLocators locators, Scope scope, KeyRing ring, Checker checker) {
    Policy policy() {
      return locators.policy();
    }
  }

  private final Tools tools;
  private final Judgement judgement;
  private final Name name;
  private final List<Invitation> invitations;

  /** For each invitation that was judged: the level of the last that it rests on, or -1. */
  private final Map<Integer, Integer> restsOn = new HashMap<>();

  InvitedSigners(Tools tools, Judgement judgement, NdnPacket decoded) {
    this.tools = tools;
    this.judgement = judgement;
    this.name = decoded.wholeName();
    this.invitations = Invitation.inside(decoded, tools.policy());
  }

  /** The invitation at a level, from 0; null past the last. */
  @Nullable Invitation at(int level) {
    return Invitation.at(invitations, level);
  }

  boolean include(Role signer) {
    return restsOn(0, signer) >= 0;
  }

  /** Whether invitations that were verified are all that follows the packet's signature. */
  boolean fillTheTrailer() {
    int last = restsOn.getOrDefault(0, -1);
    return last >= 0
        && !invitations.get(last).data.hasTrailer
        && invitations.subList(0, last + 1).stream().allMatch(invitation -> invitation.isAlone);
  }

  private int restsOn(int level, Role signer) {
    Invitation invitation = at(level);
    if (invitation == null) {
      return -1;
    }
    if (!invitation.admits(name, signer)) {
      return note(invitation, "none of its rules fits this name and signer", -1);
    }
    Integer known = restsOn.get(level);
    int last = known != null ? known : judge(level, invitation);
    restsOn.put(level, last);
    return last;
  }

  private int judge(int level, Invitation invitation) {
    if (!invitation.validity.holdsAt(judgement.message().clockMillis())) {
      return note(invitation, "it is not valid at this time", -1);
    }
    // Which invitations were needed shows in the record, so that must not depend on a look-ahead.
    Candidates candidates =
        tools.ring().findAll(tools.locators().read(invitation.data, at(level + 1)));
    List<Role> invited = new ArrayList<>();
    for (Role inviter : trustedSigners(invitation, candidates)) {
      Right right = tools.policy().ruleOnInvitation(invitation.data, name, inviter).right();
      if (right == Right.ALLOWED) {
        return note(invitation, "its signer may sign this name", level);
      } else if (right == Right.INVITED) {
        invited.add(inviter);
      }
    }
    for (Role inviter : invited) {
      int last = restsOn(level + 1, inviter);
      if (last >= 0) {
        return note(invitation, "its signer is invited in turn", last);
      }
    }
    judgement.awaitsKey(
        judgement.awaitsKey()
            || tools.ring().currentChain(candidates, tools.scope(), judgement.message()) == null);
    judgement.limit(
        judgement.limit() != null ? judgement.limit() : tools.ring().limitOn(candidates));
    return note(invitation, "no key with a chain that may sign this name has signed it", -1);
  }

  private List<Role> trustedSigners(Invitation invitation, Candidates candidates) {
    List<Role> signers = new ArrayList<>(1);
    for (Candidate candidate : candidates.keys()) {
      List<Role> current =
          candidate.roles().stream()
              .filter(
                  role ->
                      tools
                              .ring()
                              .chainOf(
                                  role,
                                  tools.scope(),
                                  judgement.message().clockMillis(),
                                  judgement.message().keysKnown())
                          != null)
              .toList();
      if (!current.isEmpty()
          && invitation.data.isSignedBy(candidate.key().key(), tools.checker())) {
        signers.addAll(current);
      }
    }
    return signers;
  }

  private int note(Invitation invitation, String outcome, int last) {
    List<Step> steps = judgement.steps();
    if (steps != null) {
      steps.add(new Remark("invitation", invitation.data.wholeName() + ": " + outcome, last >= 0));
    }
    return last;
  }
}
