package io.sigsift.ccnx;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Judge;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.site.Area;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Decision;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Damage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives CCNx packets their verdicts. */
public final class CcnxJudge implements Judge {

  private final List<Waiting> pool = new ArrayList<>();
  private int waiting;

  private final CcnxRules rules;
  private final Area area;
  private final KeyFinder keys;
  private final Decision decision;
  private final Checker checker;
  private final Leaves leaves;

  public CcnxJudge(CcnxRules rules, Area area, KeyRing ring, Checker checker) {
    this.area = area;
    this.rules = rules;
    this.keys = new KeyFinder(ring, KeyFinder.DIGESTS);
    this.decision = new Decision(ring);
    this.checker = checker;
    this.leaves = new Leaves(checker);
  }

  @Override
  public void begin(Judgement judgement) {
    if (waiting == pool.size()) {
      pool.add(new Waiting());
    }
    Waiting next = pool.get(waiting);
    CcnxMessage message = next.object.message;
    Message read = judgement.message();
    Damage damage = read.damage();
    Reason broken = message.decode(read.bytes(), read.from(), read.to());
    judgement.kind(message.kind);
    if (message.name.isPresent()) {
      judgement.name(CcnxUri.NOTATION, read.bytes(), message.name.from, message.name.to);
    }
    if (damage != null) {
      judgement.decide(damage.verdict(), damage.reason());
    } else if (broken != null) {
      judgement.decide(Verdict.MALFORMED, broken);
    } else if (message.kind == Kind.CCNX_INTEREST) {
      judgement.decide(Verdict.UNSIGNED, null);
    } else {
      Candidates candidates = keys.find(judgement, message.publisher.from, message.publisher.to);
      Reason unusable = next.object.readSignature();
      if (unusable != null) {
        judgement.decide(
            unusable == Reason.UNKNOWN_DIGEST ? Verdict.UNSUPPORTED : Verdict.INVALID, unusable);
      } else if (next.submit(judgement, candidates)) {
        waiting++;
      } else {
        next.decide();
      }
    }
  }

  @Override
  public void finish() {
    int count = waiting;
    waiting = 0;
    // A leaf that waited in vain for another's root queues its own, for a second round.
    for (int round = 0; round < 2; round++) {
      for (int i = 0; i < count; i++) {
        pool.get(i).advance();
      }
      checker.run();
    }
    leaves.endBatch();
  }

  /** What an object waits for. */
  private enum Wait {
    NOTHING,
    OWN_CHECK,
    ANOTHER_LEAF
  }

  /** An object on its way to a verdict. Reused from batch to batch. */
  private final class Waiting implements Decision.Evidence {
    private final SignedObject object = new SignedObject();
    private @Nullable Judgement judgement;
    private @Nullable Candidates candidates;
    private @Nullable VerificationKey checked;
    private Wait wait = Wait.NOTHING;

    /** Says whether it has to wait. */
    boolean submit(Judgement judgement, Candidates candidates) {
      this.judgement = judgement;
      this.candidates = candidates;
      checked = null;
      VerificationKey likeliest = candidates.likeliest();
      if (likeliest == null || object.aimAt(likeliest) != null) {
        return false;
      }
      checked = likeliest;
      if (object.isLeaf() && leaves.isWorthWaitingFor(object)) {
        wait = Wait.ANOTHER_LEAF;
        return true;
      }
      wait = Wait.OWN_CHECK;
      return object.isLeaf() ? leaves.submit(object) : checker.submit(object.check);
    }

    /** Takes its next step, once the checks that were queued have run. */
    void advance() {
      if (wait == Wait.ANOTHER_LEAF && leaves.submit(object)) {
        wait = Wait.OWN_CHECK;
        return;
      }
      if (wait == Wait.OWN_CHECK && object.isLeaf()) {
        leaves.conclude(object);
      }
      if (wait != Wait.NOTHING) {
        decide();
      }
    }

    void decide() {
      Judgement judged = requireNonNull(judgement);
      wait = Wait.NOTHING;
      area.enter(object.message.bytes, object.message.name.from, object.message.name.to);
      decision.decide(judged, requireNonNull(candidates), this);
      candidates = null;
      if (judged.verdict() == Verdict.NO_KEY && embedsAnotherKey()) {
        judged.decide(Verdict.INVALID, Reason.WRONG_EMBEDDED_KEY);
      } else if (judged.verdict() == Verdict.VALID && object.usesSha1()) {
        judged.decide(
            rules.refuseSha1() ? Verdict.UNTRUSTED : Verdict.VALID,
            rules.refuseSha1() ? Reason.SHA1_REFUSED : Reason.WEAK_SHA1);
      }
    }

    @Override
    public Outcome verify(VerificationKey key) {
      requireNonNull(judgement).algorithm(object.label(key));
      if (key.equals(checked)) {
        return object.check.outcome;
      }
      checked = null;
      Outcome decided = object.aimAt(key);
      return decided != null
          ? decided
          : object.isLeaf() ? leaves.verify(object) : checker.check(object.check);
    }

    @Override
    public boolean allows(Role role) {
      return rules.allows(role, area);
    }

    @Override
    public Scope scope() {
      return area.scope();
    }

    private boolean embedsAnotherKey() {
      byte[] embedded = object.message.embeddedKey();
      return embedded != null
          && !Arrays.equals(
              Hash.SHA256.of(embedded), object.message.copy(object.message.publisher));
    }
  }
}
