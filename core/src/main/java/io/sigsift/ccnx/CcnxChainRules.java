package io.sigsift.ccnx;

import io.sigsift.cache.Checker;
import io.sigsift.crypto.check.Outcome;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.site.Area;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Handles;
import io.sigsift.trust.Reference;
import io.sigsift.trust.Role;
import java.util.List;

/** Judges a key object as a link of a chain. The key ring's lock guards it and its checker. */
public final class CcnxChainRules implements ChainRules {
  private final SignedObject object = new SignedObject();
  private final CcnxRules rules;
  private final SiteState site;
  private final Area area;
  private final boolean followsChains;
  private final Checker checker;
  private final MerklePath path;

  public CcnxChainRules(CcnxRules rules, SiteState site, Checker checker) {
    this.site = site;
    this.area = site.newArea(CcnxUri.NOTATION);
    this.followsChains = rules.followChains();
    this.rules = rules;
    this.checker = checker;
    this.path = new MerklePath(checker.hasher());
  }

  @Override
  public List<Signed> signaturesOf(Certificate certificate) {
    // Nobody vouches for a key merely by carrying it.
    if (object.message.decode(certificate.packet(), 0, certificate.packet().length) != null) {
      return List.of();
    }
    Reference publisher =
        Reference.toKey(Handles.ofDigest(object.message.copy(object.message.publisher)));
    return List.of(new Signed(publisher, Long.MIN_VALUE, Long.MAX_VALUE, certificate.claim()));
  }

  @Override
  public boolean matches(Certificate certificate, int signature, VerificationKey issuer) {
    if (!read(certificate) || object.aimAt(issuer) != null) {
      return false;
    }
    if (object.isLeaf()) {
      path.start(object.message, object.witness);
    }
    return checker.check(object.isLeaf() ? object.rootCheck(path) : object.check) == Outcome.MATCH;
  }

  @Override
  public Right rightOf(Certificate certificate, int signature, Role signer) {
    if (!read(certificate)) {
      return Right.REFUSED;
    }
    CcnxMessage.Range name = object.message.name;
    if (hasDistrustedName(certificate)) {
      return Right.DISTRUSTED;
    }
    return followsChains
            && rules.allows(signer, area.enter(certificate.packet(), name.from, name.to))
            && !(rules.refuseSha1() && object.usesSha1())
        ? Right.ALLOWED
        : Right.REFUSED;
  }

  @Override
  public boolean hasDistrustedName(Certificate certificate) {
    CcnxMessage message = object.message;
    return message.decode(certificate.packet(), 0, certificate.packet().length) == null
        && site.distrustsName(
            CcnxUri.NOTATION, certificate.packet(), message.name.from, message.name.to);
  }

  private boolean read(Certificate certificate) {
    return object.message.decode(certificate.packet(), 0, certificate.packet().length) == null
        && object.readSignature() == null;
  }
}
