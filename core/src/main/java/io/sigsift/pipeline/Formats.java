package io.sigsift.pipeline;

import io.sigsift.cache.CacheCounts;
import io.sigsift.cache.Checker;
import io.sigsift.cache.ResultCache;
import io.sigsift.capture.InputReader;
import io.sigsift.ccnx.CcnxChainRules;
import io.sigsift.ccnx.CcnxJudge;
import io.sigsift.ccnx.CcnxProtocol;
import io.sigsift.ccnx.KeyObjectCollector;
import io.sigsift.dsse.DsseJudge;
import io.sigsift.dsse.EnvelopeFiles;
import io.sigsift.ledger.Coverage;
import io.sigsift.ndn.CarriedData;
import io.sigsift.ndn.CertificateCollector;
import io.sigsift.ndn.MissingCertificates;
import io.sigsift.ndn.NdnChainRules;
import io.sigsift.ndn.NdnJudge;
import io.sigsift.ndn.NdnProtocol;
import io.sigsift.ndn.SignedPrefixes;
import io.sigsift.packet.Format;
import io.sigsift.packet.Limits;
import io.sigsift.packet.PacketSink;
import io.sigsift.packet.Protocol;
import io.sigsift.trust.Certificate;
import io.sigsift.trust.Discovery;
import io.sigsift.trust.KeyCollector;
import io.sigsift.trust.KeyRing;
import io.sigsift.trust.KnownKey;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The one place that lists the formats. An instance holds their keys and caches for one run. */
public final class Formats {
  private final Configuration configuration;
  private final Coverage coverage;
  private final @Nullable ResultCache cache;
  private final CacheCounts counts = new CacheCounts();
  private final AtomicLong learnt = new AtomicLong();
  private final SignedPrefixes signedPrefixes;
  private final KeyRing ndnKeys;
  private final KeyRing ccnxKeys;
  private final Map<Format, KeyCollector> collectors = new EnumMap<>(Format.class);

  public Formats(Configuration configuration, Coverage coverage, Discovery discovery) {
    this.configuration = configuration;
    this.coverage = coverage;
    this.cache = configuration.cache() ? new ResultCache(ResultCache.DEFAULT_ENTRIES) : null;
    signedPrefixes = new SignedPrefixes(configuration.ndn().signedPrefixes());
    ndnKeys =
        new KeyRing(
            configuration.anchors(),
            new NdnChainRules(configuration.ndn().policy(), newChecker()),
            discovery,
            learnt,
            new KeyRing.Budget(Limits.CERTIFICATE_BYTES, Limits.STRANGER_BYTES));
    ccnxKeys =
        new KeyRing(
            configuration.anchors(),
            new CcnxChainRules(configuration.ccnx(), newChecker()),
            discovery,
            learnt,
            new KeyRing.Budget(Limits.KEY_OBJECT_BYTES, Limits.KEY_OBJECT_BYTES));
    collectors.put(Format.NDN, new CertificateCollector(ndnKeys));
    collectors.put(Format.CCNX, new KeyObjectCollector(ccnxKeys));
    for (GivenPacket given : configuration.certificates()) {
      learn(
          given.seen().input(),
          given.seen().frame(),
          given.format(),
          given.bytes(),
          0,
          given.bytes().length);
    }
    rings().forEach(KeyRing::startCharging);
  }

  static List<Protocol> protocols(PacketSink sink, Coverage coverage, boolean carried) {
    return List.of(new NdnProtocol(sink, coverage, carried), new CcnxProtocol(sink));
  }

  /** A reader of files that also hands on carried Data. */
  public static InputReader reader(PacketSink sink, Coverage coverage) {
    return reader(sink, coverage, true, false);
  }

  public static InputReader reader(
      PacketSink sink, Coverage coverage, boolean carried, boolean live) {
    return new InputReader(
        ordered -> protocols(ordered, coverage, carried),
        new EnvelopeFiles(sink),
        carried ? withCarried(sink) : sink,
        coverage,
        live);
  }

  /** A sink that gives this one each packet, and after it the Data that it carries. */
  public static PacketSink withCarried(PacketSink sink) {
    return new CarriedData(sink);
  }

  static boolean holdsKey(Format format, byte[] bytes, int from, int to) {
    return format == Format.NDN
        ? CertificateCollector.holdsKey(bytes, from, to)
        : format == Format.CCNX && KeyObjectCollector.holdsKey(bytes, from, to);
  }

  /** A set of judges for one thread. */
  public Judges newJudges() {
    Checker checker = newChecker();
    return new Judges(
        checker,
        coverage,
        Map.of(
            Format.NDN,
            new NdnJudge(configuration.ndn(), signedPrefixes, ndnKeys, checker),
            Format.CCNX,
            new CcnxJudge(configuration.ccnx(), ccnxKeys, checker),
            Format.DSSE,
            new DsseJudge(configuration.dsse(), configuration.anchors(), checker)));
  }

  /** Learns the keys in a packet, and says whether it held any. */
  public synchronized boolean learn(
      String input, long frame, Format format, byte[] bytes, int from, int to) {
    KeyCollector collector = collectors.get(format);
    return collector != null && collector.collect(input, frame, bytes, from, to);
  }

  /** The number of certificates learnt so far. */
  public long learnt() {
    return learnt.get();
  }

  /**
   * Learns again what another run learnt from this input. No trust comes along: chains are built
   * anew.
   */
  public void relearn(Formats earlier, String input) {
    learnUntilSettled(() -> copyFrom(earlier, input));
  }

  /**
   * Repeats a pass over the same certificates for as long as one may have been pushed out before
   * its issuer came. Each further pass follows a new level of some chain, so there are few.
   */
  void learnUntilSettled(Runnable pass) {
    boolean again = true;
    for (int passes = 0; again && passes <= Limits.CHAIN_LENGTH; passes++) {
      boolean first = passes == 0;
      rings().forEach(KeyRing::beginPass);
      pass.run();
      again = rings().stream().anyMatch(ring -> ring.needsAnotherPass(first));
    }
  }

  private void copyFrom(Formats earlier, String input) {
    for (KeyRing ring : earlier.rings()) {
      for (KnownKey key : ring.keys()) {
        for (Certificate certificate : ring.certificatesOf(key)) {
          if (certificate.seen().input().equals(input)) {
            (ring.equals(earlier.ndnKeys) ? ndnKeys : ccnxKeys).add(certificate);
          }
        }
      }
    }
  }

  /** Once a run has ended: a warning for each option that protects, but met no packet. */
  public List<String> idleOptions() {
    return signedPrefixes.unmet();
  }

  public MissingCertificates missingCertificates() {
    return new MissingCertificates(configuration.ndn().policy(), ndnKeys);
  }

  public List<KeyRing> rings() {
    return List.of(ndnKeys, ccnxKeys);
  }

  public CacheCounts counts() {
    return counts;
  }

  private Checker newChecker() {
    return new Checker(configuration.engine(), cache, counts);
  }
}
