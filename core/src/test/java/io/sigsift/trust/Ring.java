package io.sigsift.trust;

import static io.sigsift.Fixtures.NOW;
import static io.sigsift.Fixtures.bytes;
import static io.sigsift.Fixtures.file;

import io.sigsift.LvsDialect;
import io.sigsift.cache.CacheCounts;
import io.sigsift.cache.Checker;
import io.sigsift.cache.ResultCache;
import io.sigsift.ndn.CertificateCollector;
import io.sigsift.ndn.NdnChainRules;
import io.sigsift.ndn.NdnJudge;
import io.sigsift.ndn.Policy;
import io.sigsift.ndn.SignedPrefixes;
import io.sigsift.packet.Format;
import io.sigsift.packet.Origin;
import io.sigsift.packet.Packet;
import io.sigsift.packet.Step;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Settings;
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
    Policy policy = configuration.ndn().policy();
    linkChecker = new Checker(configuration.engine(), cache, new CacheCounts());
    checker = new Checker(configuration.engine(), cache, new CacheCounts());
    keys =
        new KeyRing(
            configuration.anchors(),
            new NdnChainRules(policy, linkChecker),
            Discovery.NONE,
            learnt,
            budget);
    keys.startCharging();
    judge = new NdnJudge(configuration.ndn(), new SignedPrefixes(List.of()), keys, checker);
    collector = new CertificateCollector(keys);
  }

  Ring(Model.Rules rules) {
    this(rules, AMPLE, AMPLE, Model.ANCHOR);
  }

  Ring learn(byte[]... certificates) {
    Stream.of(certificates).forEach(bytes -> collector.collect("", 1, bytes, 0, bytes.length));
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
    return linkChecker.verifications();
  }

  /** The time is in seconds from the fixtures'. */
  Packet judge(byte[] bytes, long time, long moment) {
    return judge(new Packet(), bytes, time, moment);
  }

  List<Step> steps(byte[] bytes) {
    Packet packet = new Packet();
    packet.steps = new ArrayList<>();
    return judge(packet, bytes, 0, Long.MAX_VALUE).steps;
  }

  private Packet judge(Packet packet, byte[] bytes, long time, long moment) {
    packet.load(new Origin(), Format.NDN, bytes, 0, bytes.length);
    packet.clockMillis = NOW.plusSeconds(time).toEpochMilli();
    packet.keysKnown = moment;
    judge.begin(packet);
    checker.run();
    judge.finish();
    return packet;
  }

  Packet judge(byte[] bytes) {
    return judge(bytes, 0, Long.MAX_VALUE);
  }

  String outcome(byte[] bytes, long time) {
    Packet packet = judge(bytes, time, Long.MAX_VALUE);
    return packet.verdict.code()
        + (packet.reason == null ? "" : " " + packet.reason.code())
        + (packet.limit == null ? "" : ", unchecked");
  }

  String outcome(byte[] bytes) {
    return outcome(bytes, 0);
  }

  private static final Map<Object, Configuration> LOADED = new ConcurrentHashMap<>();

  private static Configuration configuration(Model.Rules rules, byte[]... anchors) {
    return LOADED.computeIfAbsent(List.of(rules, List.of(anchors)), first -> load(rules, anchors));
  }

  private static Configuration load(Model.Rules rules, byte[]... anchors) {
    Settings settings = new Settings();
    Stream.of(anchors)
        .forEach(anchor -> settings.trust.add(new Settings.KeyPath(null, file(anchor))));
    settings.at = NOW;
    settings.anyPolicy = rules == Model.Rules.ANY;
    settings.lvsDialect = rules == Model.Rules.NDND ? LvsDialect.NDND : LvsDialect.PYTHON_NDN;
    settings.policyFile =
        switch (rules) {
          case DEFAULT, ANY -> null;
          case VALIDATOR -> file(bytes(Model.CONFIGURATION));
          case PYTHON_NDN, NDND -> file(Model.SCHEMA.compile());
        };
    try {
      return Configuration.load(settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
