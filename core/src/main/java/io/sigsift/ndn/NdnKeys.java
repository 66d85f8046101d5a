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
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A session's NDN certificates, under one policy. */
final class NdnKeys implements Keys {
  private final NdnRules rules;
  private final SignedPrefixes signedPrefixes;
  private final KeyRing ring;

  NdnKeys(NdnRules rules, Workshop workshop) {
    this.rules = rules;
    this.signedPrefixes = new SignedPrefixes(rules.signedPrefixes());
    this.ring =
        workshop.newRing(
            new NdnChainRules(rules.policy(), workshop.newChecker()),
            new KeyRing.Budget(Limits.CERTIFICATE_BYTES, Limits.STRANGER_BYTES));
  }

  @Override
  public Judge newJudge(Checker checker) {
    return new NdnJudge(rules, signedPrefixes, ring, checker);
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
    Policy policy = rules.policy();
    return (asLink ? policy.ruleOnLink(decoded, signer) : policy.rule(decoded, signer)).rule();
  }

  @Override
  public @Nullable List<Name> missing(Message message, long clockMillis) {
    return new MissingCertificates(rules.policy(), ring).of(message, clockMillis);
  }

  @Override
  public List<String> idleOptions() {
    return signedPrefixes.unmet();
  }
}
