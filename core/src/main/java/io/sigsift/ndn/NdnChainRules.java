package io.sigsift.ndn;

import io.sigsift.cache.Checker;
import io.sigsift.crypto.Hash;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.Scheme;
import io.sigsift.crypto.SignatureCheck;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Chain;
import io.sigsift.trust.ChainRules;

/** Judges a certificate as a link, by the same signature rules and policy as any Data. */
public final class NdnChainRules implements ChainRules {
  private final NdnPacket packet = new NdnPacket();
  private final SignatureCheck check = new SignatureCheck();
  private final Policy policy;
  private final Checker checker;

  /** The key ring's lock guards this object and its checker. */
  public NdnChainRules(Policy policy, Checker checker) {
    this.policy = policy;
    this.checker = checker;
  }

  @Override
  public boolean isSignedBy(Certificate certificate, VerificationKey issuer) {
    SignatureType type = decode(certificate).info.type();
    Scheme scheme = type == null ? null : type.scheme();
    return scheme != null
        && checker.check(packet.describeTo(check).under(issuer, scheme, Hash.SHA256))
            == Outcome.MATCH;
  }

  @Override
  public boolean mayIssue(Certificate certificate, Chain issuer) {
    return policy.ruleOnLink(decode(certificate), issuer).allowed();
  }

  @Override
  public boolean isNameBound() {
    return policy.isNameBound();
  }

  private NdnPacket decode(Certificate certificate) {
    packet.decode(certificate.packet(), 0, certificate.packet().length);
    return packet;
  }
}
