package io.sigsift.ccnx1;

import io.sigsift.cache.Checker;
import io.sigsift.ccnx1.reach.Reach;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.format.Judge;
import io.sigsift.format.Keys;
import io.sigsift.format.Page;
import io.sigsift.format.Workshop;
import io.sigsift.ledger.Limits;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.ChainRules;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.Role;
import io.sigsift.wire.Name;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a session knows of CCNx 1.0 under one set of rules. Threads share it. */
final class Ccnx1Keys implements Keys {
  /** CCNx 1.0 has no chains: an object or certificate that holds a key only carries it. */
  private static final ChainRules NO_CHAINS =
      new ChainRules() {
        @Override
        public List<Signed> signaturesOf(Certificate certificate) {
          return List.of();
        }

        @Override
        public boolean matches(Certificate certificate, int signature, VerificationKey key) {
          return false;
        }

        @Override
        public Right rightOf(Certificate certificate, int signature, Role signer) {
          return Right.REFUSED;
        }
      };

  final SiteState site;
  final TrustedKeys trusted;
  final RequiredSignatures signedPrefixes;
  final Reach reach;
  final Discovery discovery;
  final Supplier<Checker> checkers;
  private final KeyRing ring;

  Ccnx1Keys(Workshop workshop, RequiredSignatures signedPrefixes) {
    this.site = workshop.site();
    this.trusted = new TrustedKeys(workshop.anchors(), site);
    this.signedPrefixes = signedPrefixes;
    this.reach =
        workshop.facts(
            Reach.class, learnt -> new Reach(learnt, Limits.REACHED_BYTES, Limits.ORPHAN_BYTES));
    this.discovery = workshop.discovery();
    this.checkers = workshop::newChecker;
    this.ring =
        workshop.newRing(
            NO_CHAINS, new KeyRing.Budget(Limits.KEY_OBJECT_BYTES, Limits.KEY_OBJECT_BYTES));
  }

  @Override
  public Judge newJudge(Checker checker) {
    return new Ccnx1Judge(this, checker);
  }

  @Override
  public void describe(Judgement judgement, Page page) {
    Ccnx1Layout.describe(judgement, reach, page);
  }

  @Override
  public KeyRing ring() {
    return ring;
  }

  @Override
  public KeyCollector newCollector(boolean patient) {
    return new Ccnx1Collector(this, patient);
  }

  @Override
  public void beginPass() {
    reach.beginPass();
  }

  @Override
  public boolean needsAnotherPass() {
    return reach.needsAnotherPass();
  }

  /** Nothing can be fetched, but the manifest for an object may have come. */
  @Override
  public @Nullable List<Name> missing(Message message, long clockMillis) {
    Judgement again = new Judgement(message.knowing(Long.MAX_VALUE));
    Checker checker = checkers.get();
    Judge judge = newJudge(checker);
    judge.begin(again);
    checker.run();
    judge.finish();
    return again.awaitsKey() ? List.of() : null;
  }

  @Override
  public List<String> idleOptions() {
    return signedPrefixes.unmet();
  }
}
