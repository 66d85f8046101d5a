package io.sigsift.ndn;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.Scheme;
import io.sigsift.crypto.SignatureCheck;
import io.sigsift.ledger.Coverage;
import io.sigsift.packet.Bytes;
import io.sigsift.packet.Damage;
import io.sigsift.packet.Freshness;
import io.sigsift.packet.Judge;
import io.sigsift.packet.Packet;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.Chain;
import io.sigsift.trust.Decision;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.KnownKey;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives NDN packets their verdicts. */
public final class NdnJudge implements Judge {
  private final List<Waiting> pool = new ArrayList<>();
  private int waiting;
  private final Policy policy;
  private final SignatureRules signatureRules;
  private final KeyFinder keys;
  private final Decision decision;
  private final Checker checker;

  public NdnJudge(
      NdnRules rules,
      SignedPrefixes signedPrefixes,
      KeyRing ring,
      Checker checker,
      Coverage coverage) {
    this.policy = rules.policy();
    this.signatureRules = new SignatureRules(rules, signedPrefixes, checker.hasher());
    this.keys = new KeyFinder(ring, KeyLocators.REFERENCES);
    this.decision = new Decision(ring, coverage);
    this.checker = checker;
  }

  @Override
  public void begin(Packet packet) {
    if (waiting == pool.size()) {
      pool.add(new Waiting());
    }
    Waiting next = pool.get(waiting);
    NdnPacket decoded = next.decoded;
    if (!decode(packet, decoded)) {
      return;
    }
    SignatureType type = decoded.info.type();
    packet.algorithm = type == null ? null : type.label();
    Scheme scheme = signatureRules.apply(decoded, packet);
    Span locator = decoded.info.locator;
    if (scheme != null) {
      KeyFinder.Found found = keys.find(decoded.bytes, locator.start, locator.end);
      packet.key = found.label();
      if (next.submit(packet, scheme, found.candidates())) {
        waiting++;
      } else {
        next.decide();
      }
    } else if (locator.isPresent() && type != SignatureType.DIGEST) {
      packet.key = KeyLocators.REFERENCES.label(decoded.bytes, locator.start, locator.end);
    }
  }

  @Override
  public void finish() {
    int count = waiting;
    waiting = 0;
    for (int i = 0; i < count; i++) {
      pool.get(i).decide();
    }
  }

  /** Fills in kind and name, and says whether the packet still needs a verdict. */
  private static boolean decode(Packet packet, NdnPacket decoded) {
    Damage damage = packet.damage;
    Reason broken =
        damage != null
            ? decoded.decodeName(packet.bytes, packet.from, packet.to)
            : decoded.decode(packet.bytes, packet.from, packet.to);
    packet.kind = packet.nack ? Kind.NDN_NACK : decoded.kind;
    if (decoded.name.isPresent()) {
      packet.name(NameUri.NOTATION, packet.bytes, decoded.name.value, decoded.name.end);
    }
    if (damage != null) {
      packet.decide(damage.verdict(), damage.reason());
    } else if (packet.nack && decoded.kind == Kind.NDN_DATA) {
      packet.decide(Verdict.MALFORMED, Reason.NACK_WITHOUT_INTEREST);
    } else if (broken != null) {
      packet.decide(Verdict.MALFORMED, broken);
    } else if (packet.nack) {
      packet.decide(Verdict.UNSIGNED, null);
    } else {
      return true;
    }
    return false;
  }

  /**
   * A packet on its way to a verdict, checked first under its likeliest key. Reused from batch to
   * batch.
   */
  private final class Waiting implements Decision.Evidence {
    private final NdnPacket decoded = new NdnPacket();
    private final SignatureCheck check = new SignatureCheck();
    private @Nullable Packet packet;
    private @Nullable Candidates candidates;
    private @Nullable KnownKey checked;
    private Scheme scheme = Scheme.ECDSA;
    private boolean someKeyFits;

    /** Says whether a check was queued. */
    boolean submit(Packet packet, Scheme scheme, Candidates candidates) {
      this.packet = packet;
      this.scheme = scheme;
      this.candidates = candidates;
      decoded.describeTo(check);
      checked = candidates.keys().isEmpty() ? null : candidates.keys().get(0);
      return checked != null && checker.submit(check.under(checked.key(), scheme, Hash.SHA256));
    }

    void decide() {
      Packet judged = requireNonNull(packet);
      someKeyFits = false;
      decision.decide(judged, requireNonNull(candidates), this);
      if (judged.verdict == Verdict.INVALID && !someKeyFits) {
        judged.reason = Reason.KEY_TYPE_MISMATCH;
      } else if (judged.verdict == Verdict.VALID) {
        judged.reason = decoded.hasTrailer ? Reason.UNSIGNED_TRAILER : null;
        if (decoded.kind != Kind.NDN_DATA) {
          describeFreshness(judged.freshness, requireNonNull(decision.signer()));
        }
      }
    }

    @Override
    public Outcome verify(KnownKey key) {
      someKeyFits |= key.key().type() == scheme.keyType();
      if (!key.equals(checked)) {
        checked = key;
        checker.check(check.under(key.key(), scheme, Hash.SHA256));
      }
      return check.outcome;
    }

    @Override
    public boolean allows(Chain chain) {
      return policy.allows(decoded, chain);
    }

    private void describeFreshness(Freshness fields, KnownKey signer) {
      SignatureInfo info = decoded.info;
      long time = decoded.number(info.time);
      fields.signer = signer.fingerprint();
      fields.command = decoded.kind == Kind.NDN_COMMAND;
      fields.hasTime = info.time.isPresent();
      fields.timeMillis = time < 0 ? Long.MAX_VALUE : time;
      fields.hasSequenceNumber = info.sequenceNumber.isPresent();
      fields.sequenceNumber = decoded.number(info.sequenceNumber);
      fields.nonce =
          info.nonce.isPresent()
              ? Bytes.copyOf(decoded.bytes, info.nonce.value, info.nonce.end)
              : null;
    }
  }
}
