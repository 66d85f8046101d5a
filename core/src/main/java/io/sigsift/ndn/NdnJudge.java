package io.sigsift.ndn;

import static java.util.Objects.requireNonNull;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.bytes.Bytes;
import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureCheck;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Judge;
import io.sigsift.message.Freshness;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.ndn.packet.SignatureInfo;
import io.sigsift.ndn.packet.SignatureType;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.site.Area;
import io.sigsift.site.Scope;
import io.sigsift.trust.Candidates;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.ChainRules.Right;
import io.sigsift.trust.Decision;
import io.sigsift.trust.KeyFinder;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Damage;
import io.sigsift.wire.NameUri;
import io.sigsift.wire.Span;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives NDN packets their verdicts. */
public final class NdnJudge implements Judge {
  private final List<Waiting> pool = new ArrayList<>();
  private int waiting;
  private final SitePolicies policies;
  private final Area area;
  private final SignatureRules signatureRules;
  private final KeyRing ring;
  private final Decision decision;
  private final Checker checker;

  /** One for each {@link Policy.Naming}, since policies of one naming read a locator alike. */
  private final @Nullable KeyFinder[] finders = new KeyFinder[Policy.Naming.values().length];

  public NdnJudge(
      NdnRules rules, SignedPrefixes signedPrefixes, Area area, KeyRing ring, Checker checker) {
    this.policies = rules.policies();
    this.area = area;
    this.signatureRules = new SignatureRules(rules, signedPrefixes, checker.hasher());
    this.ring = ring;
    this.decision = new Decision(ring);
    this.checker = checker;
  }

  @Override
  public void begin(Judgement judgement) {
    if (waiting == pool.size()) {
      pool.add(new Waiting());
    }
    Waiting next = pool.get(waiting);
    NdnPacket decoded = next.decoded;
    if (!decode(judgement, decoded)) {
      return;
    }
    judgement.hasTrailer(decoded.hasTrailer);
    SignatureType type = decoded.info.type();
    judgement.algorithm(type == null ? null : type.label());
    Scheme scheme = signatureRules.apply(decoded, judgement);
    Span locator = decoded.info.locator;
    if (scheme != null) {
      KeyLocators locators =
          policies.in(area.enter(decoded.bytes, decoded.name.value, decoded.name.end));
      next.locators = locators;
      next.scope = area.scope();
      Candidates named = finderFor(locators).find(judgement, locator.start, locator.end);
      if (next.submit(
          judgement,
          scheme,
          locators.isIdlyVague(decoded) ? ring.find(locators.read(decoded, null)) : named)) {
        waiting++;
      } else {
        next.decide();
      }
    } else if (locator.isPresent() && type != SignatureType.DIGEST) {
      judgement.key(next.locators, locator.start, locator.end);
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

  private KeyFinder finderFor(KeyLocators locators) {
    int naming = locators.policy().naming().ordinal();
    KeyFinder finder = finders[naming];
    if (finder == null) {
      finder = new KeyFinder(ring, locators);
      finders[naming] = finder;
    }
    return finder;
  }

  /** Fills in kind and name, and says whether the packet still needs a verdict. */
  private static boolean decode(Judgement judgement, NdnPacket decoded) {
    Message message = judgement.message();
    Damage damage = message.damage();
    boolean nack = message.tag() == NdnTag.NACK;
    Reason broken =
        damage != null
            ? decoded.decodeName(message.bytes(), message.from(), message.to())
            : decoded.decode(message.bytes(), message.from(), message.to());
    judgement.kind(nack ? Kind.NDN_NACK : decoded.kind);
    if (decoded.name.isPresent()) {
      judgement.name(NameUri.NOTATION, message.bytes(), decoded.name.value, decoded.name.end);
    }
    if (damage != null) {
      judgement.decide(damage.verdict(), damage.reason());
    } else if (nack && decoded.kind == Kind.NDN_DATA) {
      judgement.decide(Verdict.MALFORMED, Reason.NACK_WITHOUT_INTEREST);
    } else if (broken != null) {
      judgement.decide(Verdict.MALFORMED, broken);
    } else if (nack) {
      judgement.decide(Verdict.UNSIGNED, null);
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
    private @Nullable Judgement judgement;
    private @Nullable Candidates candidates;
    private @Nullable VerificationKey checked;
    private @Nullable InvitedSigners invited;
    private Scheme scheme = Scheme.ECDSA;
    private KeyLocators locators = policies.in(area);
    private Scope scope = Scope.PLAIN;
    private boolean someKeyFits;

    /** Says whether a check was queued. */
    boolean submit(Judgement judgement, Scheme scheme, Candidates candidates) {
      this.judgement = judgement;
      this.scheme = scheme;
      this.candidates = candidates;
      decoded.describeTo(check);
      checked = candidates.likeliest();
      return checked != null && checker.submit(check.under(checked, scheme, Hash.SHA256));
    }

    void decide() {
      Judgement judged = requireNonNull(judgement);
      someKeyFits = false;
      decision.decide(judged, requireNonNull(candidates), this);
      // They may be large, and this object may not be used again for long.
      candidates = null;
      boolean unread = decoded.hasTrailer;
      if (unread && judged.verdict() == Verdict.UNTRUSTED && locators.policy().readsInvitations()) {
        unread = !decideWithInvitations(judged);
        judged.hasTrailer(unread);
      }
      if (judged.verdict() == Verdict.INVALID && !someKeyFits) {
        judged.decide(judged.verdict(), Reason.KEY_TYPE_MISMATCH);
      } else if (judged.verdict() == Verdict.VALID) {
        judged.decide(judged.verdict(), unread ? Reason.UNSIGNED_TRAILER : null);
        if (decoded.kind != Kind.NDN_DATA) {
          judged.freshness(freshnessUnder(requireNonNull(judged.signer())));
        }
      }
    }

    @Override
    public Outcome verify(VerificationKey key) {
      someKeyFits |= key.type() == scheme.keyType();
      if (key.type() == KeyType.UNSUPPORTED) {
        return Outcome.UNSUPPORTED;
      }
      if (!key.equals(checked)) {
        checked = key;
        checker.check(check.under(key, scheme, Hash.SHA256));
      }
      return check.outcome;
    }

    @Override
    public boolean allows(Role role) {
      Right right = locators.policy().rule(decoded, role).right();
      if (right == Right.UNDECIDED) {
        requireNonNull(judgement).limit(ChainRules.UNDECIDED_LIMIT);
      }
      return right == Right.ALLOWED
          || (right == Right.INVITED && invited != null && invited.include(role));
    }

    @Override
    public Scope scope() {
      return scope;
    }

    /** Says whether invitations that hold are all that follows the signature. */
    private boolean decideWithInvitations(Judgement judged) {
      InvitedSigners signers =
          new InvitedSigners(
              new InvitedSigners.Tools(locators, scope, ring, checker), judged, decoded);
      invited = signers;
      decision.decide(judged, ring.findAll(locators.read(decoded, signers.at(0))), this);
      invited = null;
      return signers.fillTheTrailer();
    }

    private Freshness freshnessUnder(Bytes signer) {
      SignatureInfo info = decoded.info;
      long time = decoded.number(info.time);
      return new Freshness(
          signer,
          decoded.kind == Kind.NDN_COMMAND,
          info.time.isPresent(),
          time < 0 ? Long.MAX_VALUE : time,
          info.sequenceNumber.isPresent(),
          decoded.number(info.sequenceNumber),
          info.nonce.isPresent()
              ? Bytes.copyOf(decoded.bytes, info.nonce.value, info.nonce.end)
              : null);
    }
  }
}
