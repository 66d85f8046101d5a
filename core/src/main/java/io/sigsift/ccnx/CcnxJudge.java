package io.sigsift.ccnx;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.packet.Judge;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Text;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Decision;
import io.sigsift.trust.Handles;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives CCNx packets their verdicts. */
public final class CcnxJudge implements Judge {
  private static final KeyFinder.References PUBLISHERS =
      new KeyFinder.References() {
        @Override
        public Reference read(byte[] bytes, int from, int to) {
          return Reference.toKey(Handles.ofDigest(bytes, from, to));
        }

        @Override
        public void append(byte[] bytes, int from, int to, Text out) {
          out.append(Handles.printDigest(bytes, from, to));
        }
      };

  private final List<Waiting> pool = new ArrayList<>();
  private int waiting;
  private long merkleHits;
  private long merkleMisses;

  private final CcnxRules rules;
  private final KeyFinder keys;
  private final Decision decision;
  private final Checker checker;
  private final MerklePath path;
  private final @Nullable VerifiedTrees trees;

  public CcnxJudge(CcnxRules rules, KeyRing ring, Checker checker) {
    this.rules = rules;
    this.keys = new KeyFinder(ring, PUBLISHERS);
    this.decision = new Decision(ring);
    this.checker = checker;
    this.path = new MerklePath(checker.hasher());
    this.trees = checker.isCaching() ? new VerifiedTrees() : null;
  }

  @Override
  public void begin(Packet packet) {
    if (waiting == pool.size()) {
      pool.add(new Waiting());
    }
    Waiting next = pool.get(waiting);
    CcnxMessage message = next.object.message;
    Reason broken = message.decode(packet.bytes, packet.from, packet.to);
    packet.kind = message.kind;
    if (message.name.isPresent()) {
      packet.name(CcnxUri.NOTATION, packet.bytes, message.name.from, message.name.to);
    }
    if (packet.damage != null) {
      packet.decide(packet.damage.verdict(), packet.damage.reason());
    } else if (broken != null) {
      packet.decide(Verdict.MALFORMED, broken);
    } else if (message.kind == Kind.CCNX_INTEREST) {
      packet.decide(Verdict.UNSIGNED, null);
    } else {
      Candidates candidates = keys.find(packet, message.publisher.from, message.publisher.to);
      Reason unusable = next.object.readSignature();
      if (unusable != null) {
        packet.decide(
            unusable == Reason.UNKNOWN_DIGEST ? Verdict.UNSUPPORTED : Verdict.INVALID, unusable);
      } else if (next.submit(packet, candidates)) {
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
    for (int i = 0; i < count; i++) {
      pool.get(i).decide();
    }
    if (merkleHits + merkleMisses > 0) {
      checker.counts().merkleHits.add(merkleHits);
      checker.counts().merkleMisses.add(merkleMisses);
      merkleHits = 0;
      merkleMisses = 0;
    }
  }

  /**
   * A root is checked at once rather than with the batch, so that the next leaf finds it verified.
   */
  private Outcome verifyLeaf(SignedObject leaf) {
    path.start(leaf.message, leaf.witness);
    if (trees != null && trees.covers(leaf.check, leaf.witness, path)) {
      merkleHits++;
      return Outcome.MATCH;
    }
    long before = checker.verifications();
    Outcome outcome = checker.check(leaf.rootCheck(path));
    long missed = checker.verifications() - before;
    merkleMisses += missed;
    merkleHits += 1 - missed;
    if (trees != null && outcome == Outcome.MATCH) {
      trees.add(leaf.check, leaf.witness, path);
    }
    return outcome;
  }

  /** An object on its way to a verdict. Reused from batch to batch. */
  private final class Waiting implements Decision.Evidence {
    private final SignedObject object = new SignedObject();
    private @Nullable Packet packet;
    private @Nullable Candidates candidates;
    private @Nullable VerificationKey checked;

    /** Says whether a check was queued. */
    boolean submit(Packet packet, Candidates candidates) {
      this.packet = packet;
      this.candidates = candidates;
      checked = null;
      VerificationKey likeliest = candidates.likeliest();
      if (!object.isLeaf() && likeliest != null && object.aimAt(likeliest) == null) {
        checked = likeliest;
        return checker.submit(object.check);
      }
      return false;
    }

    void decide() {
      Packet judged = requireNonNull(packet);
      decision.decide(judged, requireNonNull(candidates), this);
      candidates = null;
      if (judged.verdict == Verdict.NO_KEY && embedsAnotherKey()) {
        judged.decide(Verdict.INVALID, Reason.WRONG_EMBEDDED_KEY);
      } else if (judged.verdict == Verdict.VALID && object.usesSha1()) {
        judged.decide(
            rules.refuseSha1() ? Verdict.UNTRUSTED : Verdict.VALID,
            rules.refuseSha1() ? Reason.SHA1_REFUSED : Reason.WEAK_SHA1);
      }
    }

    @Override
    public Outcome verify(VerificationKey key) {
      requireNonNull(packet).algorithm = object.label(key);
      if (key.equals(checked)) {
        return object.check.outcome;
      }
      checked = null;
      Outcome decided = object.aimAt(key);
      return decided != null
          ? decided
          : object.isLeaf() ? verifyLeaf(object) : checker.check(object.check);
    }

    /** Only anchors have chains unless the policy follows key objects. */
    @Override
    public boolean allows(Role role) {
      return true;
    }

    private boolean embedsAnotherKey() {
      byte[] embedded = object.message.embeddedKey();
      return embedded != null
          && !Arrays.equals(
              Hash.SHA256.of(embedded), object.message.copy(object.message.publisher));
    }
  }
}
