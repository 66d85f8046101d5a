package io.sigsift.pipeline;

import io.sigsift.DsseVersion;
import io.sigsift.ccnx.CcnxRules;
import io.sigsift.crypto.Engine;
import io.sigsift.crypto.Engines;
import io.sigsift.dsse.DsseRules;
import io.sigsift.keyfile.AnchorFiles;
import io.sigsift.ndn.BuiltInPolicy;
import io.sigsift.ndn.Name;
import io.sigsift.ndn.NdnRules;
import io.sigsift.ndn.Policy;
import io.sigsift.packet.SavedText;
import io.sigsift.policy.PolicyFile;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.ReplayRules;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checked options, with their files read. Immutable, and shared by all runs of a verifier.
 *
 * @param anchors the trusted keys
 * @param certificates the packets given to complete chains
 * @param ndn the options for NDN
 * @param ccnx the options for CCNx
 * @param dsse the options for envelopes
 * @param replay the options of the replay rules
 * @param at the clock for input without times; null for the time of reading
 * @param allowUnsigned whether digest and unsigned records pass
 * @param carried whether carried Data gets records; null if the options do not say
 * @param threads the number of workers
 * @param engine the signature engine
 * @param cache whether caches are used
 */
public record Configuration(
    List<Anchor> anchors,
    List<GivenPacket> certificates,
    NdnRules ndn,
    CcnxRules ccnx,
    DsseRules dsse,
    ReplayRules replay,
    @Nullable Instant at,
    boolean allowUnsigned,
    @Nullable Boolean carried,
    int threads,
    Engine engine,
    boolean cache) {
  private static final int MAX_THREADS = 1024;
  private static final Duration MAX_GRACE = Duration.ofDays(365_000);

  /**
   * Reads the files that the settings name.
   *
   * @throws IOException naming the file and the cause
   * @throws IllegalArgumentException if an option is out of range
   */
  public static Configuration load(Settings settings) throws IOException {
    require(
        settings.threads >= 1 && settings.threads <= MAX_THREADS,
        "the number of threads must be from 1 to " + MAX_THREADS);
    require(settings.nonceWindow >= 1, "the nonce window must be at least 1");
    require(
        !settings.gracePeriod.isNegative() && settings.gracePeriod.compareTo(MAX_GRACE) <= 0,
        "the grace period must be from 0 to 1000 years");
    require(
        settings.at == null || Math.abs(settings.at.getEpochSecond()) < Long.MAX_VALUE / 4000,
        "the time is out of range");
    require(
        settings.payloadTypes.stream().noneMatch(SavedText::isMangled),
        "a payload type was not read as UTF-8");
    require(settings.threshold >= 1, "the threshold must be at least 1");
    require(
        settings.policySection == null || settings.policyFile != null,
        "a policy section needs a policy file");
    AnchorFiles anchors =
        new AnchorFiles(
            Objects.requireNonNullElseGet(settings.at, Instant::now), settings.warnings);
    for (Settings.KeyPath key : settings.trust) {
      anchors.trust(key.name(), key.path());
    }
    for (Settings.KeyPath secret : settings.secrets) {
      anchors.secret(secret.name(), secret.path());
    }
    Policy policy =
        settings.policyFile == null
            ? null
            : new PolicyFile(settings.policyFile, anchors, settings.warnings)
                .load(settings.policySection, settings.lvsDialect);
    return assemble(
        settings,
        anchors.anchors(),
        GivenPacket.readAll(settings.certificates, settings.warnings),
        policy,
        settings.warnings);
  }

  /** Joins checked settings with what their files held. */
  static Configuration assemble(
      Settings settings,
      List<Anchor> anchors,
      List<GivenPacket> certificates,
      @Nullable Policy fromFile,
      Consumer<String> warnings) {
    Policy policy =
        fromFile != null
            ? fromFile
            : settings.anyPolicy ? BuiltInPolicy.ANY : BuiltInPolicy.DEFAULT;
    return new Configuration(
        anchors,
        certificates,
        new NdnRules(
            policy,
            settings.signedPrefixes.stream().map(Name::parse).toList(),
            Set.copyOf(settings.requiredFields)),
        new CcnxRules(settings.anyPolicy, settings.refuseSha1),
        new DsseRules(
            Set.copyOf(settings.payloadTypes),
            settings.threshold,
            settings.dsseVersion == null
                ? List.of(DsseVersion.values())
                : List.of(settings.dsseVersion),
            settings.checkPayload),
        new ReplayRules(
            settings.replayScope,
            settings.gracePeriod.toMillis(),
            settings.nonceWindow,
            settings.firstSequenceNumber),
        settings.at,
        settings.allowUnsigned,
        settings.carried,
        settings.threads,
        Engines.open(settings.engine, warnings),
        settings.cache);
  }

  Configuration withEngine(Engine other) {
    return new Configuration(
        anchors,
        certificates,
        ndn,
        ccnx,
        dsse,
        replay,
        at,
        allowUnsigned,
        carried,
        threads,
        other,
        cache);
  }

  /** Whether Data that is carried in captures and files gets records. */
  public boolean carriedInFiles() {
    return carried == null || carried;
  }

  /** The same for packets that come one by one, where each gets one answer. */
  public boolean carriedInSinglePackets() {
    return carried != null && carried;
  }

  /** The time at which a packet without one of its own is judged. */
  public long clockMillis() {
    return at != null ? at.toEpochMilli() : System.currentTimeMillis();
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
