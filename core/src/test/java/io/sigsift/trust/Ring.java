package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.bytes;

import io.sigsift.Fixtures;
import io.sigsift.LvsDialect;
import io.sigsift.SiteRules;
import io.sigsift.Verifier;
import io.sigsift.cache.CacheCounts;
import io.sigsift.cache.Checker;
import io.sigsift.cache.ResultCache;
import io.sigsift.format.Setup;
import io.sigsift.knowledge.Configuration;
import io.sigsift.message.Judgement;
import io.sigsift.message.Message;
import io.sigsift.message.Origin;
import io.sigsift.message.Step;
import io.sigsift.ndn.CertificateCollector;
import io.sigsift.ndn.NdnChainRules;
import io.sigsift.ndn.NdnJudge;
import io.sigsift.ndn.NdnRules;
import io.sigsift.ndn.SignedPrefixes;
import io.sigsift.ndn.packet.NdnTag;
import io.sigsift.site.SiteState;
import io.sigsift.wire.NameUri;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** A key ring with a budget of the test's choosing, and a judge on it. */
final class Ring {
  static final long AMPLE = 1L << 40;

  final KeyRing keys;
  final AtomicLong learnt = new AtomicLong();

  private final Checker linkChecker;
  private final Checker checker;
  private final NdnJudge judge;
  private final CertificateCollector collector;

  Ring(Model.Rules rules, long vouchedBytes, long strangerBytes, byte[]... anchors) {
    this(rules, null, new KeyRing.Budget(vouchedBytes, strangerBytes), anchors);
  }

  Ring(Model.Rules rules, ResultCache cache, KeyRing.Budget budget, byte[]... anchors) {
    Configuration configuration = configuration(rules, anchors);
    NdnRules ndn = read(configuration);
    SiteState site = configuration.newSiteState();
    linkChecker = new Checker(configuration.engine(), cache, new CacheCounts());
    checker = new Checker(configuration.engine(), cache, new CacheCounts());
    keys =
        new KeyRing(
            new KeyRing.Terms(configuration.anchors(), site, 0),
            new NdnChainRules(ndn.policies(), site.newArea(NameUri.NOTATION), linkChecker),
            toTheEnd -> true,
            learnt,
            budget);
    keys.startCharging();
    judge =
        new NdnJudge(
            ndn, new SignedPrefixes(List.of()), site.newArea(NameUri.NOTATION), keys, checker);
    collector = new CertificateCollector(keys, false);
  }

  Ring(Model.Rules rules) {
    this(rules, AMPLE, AMPLE, Model.ANCHOR);
  }

  Ring learn(byte[]... certificates) {
    Stream.of(certificates)
        .forEach(bytes -> collector.collect("", 1, NdnTag.PACKET, bytes, 0, bytes.length));
    return this;
  }

  /** Reads them as a file is read, and returns the number of passes. */
  int learnUntilSettled(List<byte[]> certificates) {
    int passes = 0;
    do {
      keys.beginPass();
      certificates.forEach(this::learn);
    } while (keys.needsAnotherPass(passes++ == 0));
    return passes;
  }

  Certificate lastCertificate() {
    return keys.certificatesOf(keys.keys().get(keys.keys().size() - 1)).get(0);
  }

  /** The signatures of certificates that were verified. */
  long verifications() {
    return linkChecker.counts().verifications.sum();
  }

  /** The time is in seconds from the fixtures'. */
  Judgement judge(byte[] bytes, long time, long moment) {
    return judge(null, bytes, time, moment);
  }

  List<Step> steps(byte[] bytes) {
    return judge(new ArrayList<>(), bytes, 0, Long.MAX_VALUE).steps();
  }

  private Judgement judge(List<Step> steps, byte[] bytes, long time, long moment) {
    Message message = new Message();
    message.load(new Origin(), NdnTag.PACKET, null, bytes, 0, bytes.length);
    message.stamp(NOW.plusSeconds(time).toEpochMilli(), moment);
    Judgement packet = new Judgement(message, steps);
    judge.begin(packet);
    checker.run();
    judge.finish();
    return packet;
  }

  Judgement judge(byte[] bytes) {
    return judge(bytes, 0, Long.MAX_VALUE);
  }

  String outcome(byte[] bytes, long time) {
    Judgement packet = judge(bytes, time, Long.MAX_VALUE);
    return packet.verdict().code()
        + (packet.reason() == null ? "" : " " + packet.reason().code())
        + (packet.limit() == null ? "" : ", unchecked");
  }

  String outcome(byte[] bytes) {
    return outcome(bytes, 0);
  }

  private static final Map<Object, Configuration> LOADED = new ConcurrentHashMap<>();

  private static Configuration configuration(Model.Rules rules, byte[]... anchors) {
    return LOADED.computeIfAbsent(List.of(rules, List.of(anchors)), first -> load(rules, anchors));
  }

  private static Configuration load(Model.Rules rules, byte[]... anchors) {
    Verifier.Builder options = Verifier.builder().at(NOW);
    Stream.of(anchors).forEach(options::trust);
    return Fixtures.configuration(under(rules, options));
  }

  static Verifier.Builder under(Model.Rules rules, Verifier.Builder options) {
    return switch (rules) {
      case DEFAULT -> options;
      case ANY -> options.anyPolicy();
      case VALIDATOR -> options.policy(bytes(Model.CONFIGURATION));
      case PYTHON_NDN -> options.policy(Model.SCHEMA.compile());
      case NDND -> options.policy(Model.SCHEMA.compile()).lvsDialect(LvsDialect.NDND);
      case MIXED ->
          options
              .lvsDialect(LvsDialect.NDND)
              .site(
                  new SiteRules()
                      .policyFor("/org/a", Fixtures.file(bytes(Model.CONFIGURATION)))
                      .anyPolicyFor("/org/a/x")
                      .policyFor("/org/b", Fixtures.file(Model.SCHEMA.compile())));
    };
  }

  private static NdnRules read(Configuration configuration) {
    Configuration.Given given = configuration.given();
    try {
      return NdnRules.read(
          new Setup(
              given.settings(),
              configuration.site(),
              null,
              List.of(),
              given.files(),
              warning -> {}));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
