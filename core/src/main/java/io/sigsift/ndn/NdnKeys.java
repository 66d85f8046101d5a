package io.sigsift.ndn;

import io.sigsift.cache.Checker;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Workshop;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.ndn.packet.NdnPacket;
import io.sigsift.ndn.policy.Policy;
import io.sigsift.site.Area;
import io.sigsift.site.SiteState;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import io.sigsift.wire.NameUri;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A session's NDN certificates, under the policies of its site. */
final class NdnKeys implements Keys {
  private final NdnRules rules;
  private final SignedPrefixes signedPrefixes;
  private final SiteState site;
  private final KeyRing ring;

  NdnKeys(NdnRules rules, Workshop workshop) {
    this.rules = rules;
    this.site = workshop.site();
    this.signedPrefixes = new SignedPrefixes(rules.signedPrefixes());
    this.ring =
        workshop.newRing(
            new NdnChainRules(rules.policies(), newArea(), workshop.newChecker()),
            new KeyRing.Budget(Limits.CERTIFICATE_BYTES, Limits.STRANGER_BYTES));
  }

  @Override
  public Judge newJudge(Checker checker) {
    return new NdnJudge(rules, signedPrefixes, newArea(), ring, checker);
  }

  @Override
  public void describe(Judgement judgement, Page page) {
    NdnLayout.describe(judgement, page);
  }

  @Override
  public KeyRing ring() {
    return ring;
  }

  @Override
  public KeyCollector newCollector(boolean patient) {
    return new CertificateCollector(ring, patient);
  }

  @Override
  public @Nullable String ruleOn(byte[] signed, boolean asLink, Role signer) {
    NdnPacket decoded = new NdnPacket();
    if (decoded.decode(signed, 0, signed.length) != null) {
      return null;
    }
    Area area = newArea().enter(signed, decoded.name.value, decoded.name.end);
    Policy policy = rules.policies().in(area).policy();
    return (asLink ? policy.ruleOnLink(decoded, signer) : policy.rule(decoded, signer)).rule()
        + (area.policyRule() == null ? "" : " (" + area.policyRule() + ")");
  }

  @Override
  public @Nullable List<Name> missing(Message message, long clockMillis) {
    return new MissingCertificates(rules.policies(), newArea(), ring).of(message, clockMillis);
  }

  @Override
  public List<String> idleOptions() {
    return signedPrefixes.unmet();
  }

  private Area newArea() {
    return site.newArea(NameUri.NOTATION);
  }
}
