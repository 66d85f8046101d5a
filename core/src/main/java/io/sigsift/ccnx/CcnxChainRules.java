package io.sigsift.ccnx;

import io.sigsift.cache.Checker;
import io.sigsift.crypto.Outcome;
import io.sigsift.crypto.VerificationKey;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Chain;
import io.sigsift.trust.ChainRules;

/** Judges a key object as a link of a chain. The key ring's lock guards it and its checker. */
public final class CcnxChainRules implements ChainRules {
  private final SignedObject object = new SignedObject();
  private final CcnxRules rules;
  private final Checker checker;
  private final MerklePath path;

  public CcnxChainRules(CcnxRules rules, Checker checker) {
    this.rules = rules;
    this.checker = checker;
    this.path = new MerklePath(checker.hasher());
  }

  @Override
  public boolean isSignedBy(Certificate certificate, VerificationKey issuer) {
    if (!read(certificate) || object.aimAt(issuer) != null) {
      return false;
    }
    if (object.isLeaf()) {
      path.start(object.message, object.witness);
    }
    return checker.check(object.isLeaf() ? object.rootCheck(path) : object.check) == Outcome.MATCH;
  }

  @Override
  public boolean mayIssue(Certificate certificate, Chain issuer) {
    return rules.followChains() && read(certificate) && !(rules.refuseSha1() && object.usesSha1());
  }

  @Override
  public boolean isNameBound() {
    return false;
  }

  private boolean read(Certificate certificate) {
    return object.message.decode(certificate.packet(), 0, certificate.packet().length) == null
        && object.readSignature() == null;
  }
}
