package io.sigsift.cli;

import io.sigsift.DsseVersion;
import io.sigsift.LvsDialect;
import io.sigsift.ReplayField;
import io.sigsift.ReplayScope;
import io.sigsift.pipeline.Configuration;
import io.sigsift.pipeline.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that decide verdicts, shared by every command that verifies. */
final class TrustOptions {
  /** The values of {@code --carried}. */
  enum Carried {
    CHECK,
    IGNORE
  }

  @Option(
      names = "--trust",
      paramLabel = "[NAME=]PATH",
      description =
          "A key or certificate to trust, or a folder of them. NAME= binds a bare key to an NDN key"
              + " name.")
  List<String> trust = new ArrayList<>();

  @Option(
      names = "--certs",
      paramLabel = "PATH",
      description =
          "NDN certificates or CCNx key objects that may complete a chain, but are not trusted by"
              + " themselves.")
  List<String> certificates = new ArrayList<>();

  @Option(
      names = "--hmac",
      paramLabel = "NAME=PATH",
      description = "The shared secret (the file's raw bytes) for an HMAC key name.")
  List<String> secrets = new ArrayList<>();

  @Option(
      names = "--policy",
      paramLabel = "default|any|PATH",
      description =
          "Who may sign what. default: a certified key signs only names under its identity. any:"
              + " every key with a valid chain signs any name. PATH: an ndn-cxx validator"
              + " configuration or a compiled LVS schema.")
  String policy = "default";

  @Option(
      names = "--policy-section",
      paramLabel = "NAME",
      description = "Which validator of a whole NFD or NLSR configuration to use.")
  @Nullable String policySection;

  @Option(
      names = "--lvs-dialect",
      paramLabel = "python-ndn|ndnd",
      description =
          "Whose reading of an LVS schema to follow. ndnd adds invitations (CrossSchema). Default:"
              + " python-ndn.")
  String lvsDialect = LvsDialect.PYTHON_NDN.code();

  @Option(
      names = "--carried",
      paramLabel = "check|ignore",
      description =
          "Whether Data inside another packet is checked. Default: check, but ignore in serve and"
              + " guard.")
  @Nullable Carried carried;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      converter = Values.Time.class,
      description = "The clock (ISO 8601) for input without timestamps. Default: now.")
  @Nullable Instant at;

  @Option(
      names = "--replay",
      paramLabel = "receiver|global|off",
      description = "The scope of replay state. Default: receiver.")
  ReplayScope replay = ReplayScope.RECEIVER;

  @Option(
      names = "--grace",
      paramLabel = "DURATION",
      converter = Values.Span.class,
      description = "How far a key's first timestamp may be from the clock. Default: 60s.")
  Duration grace = Duration.ofSeconds(60);

  @Option(
      names = "--nonce-window",
      paramLabel = "N",
      description = "Nonces remembered for each key and receiver. Default: 100000.")
  int nonceWindow = Settings.DEFAULT_NONCE_WINDOW;

  @Option(
      names = "--first-sequence",
      paramLabel = "N",
      converter = Values.Unsigned.class,
      description = "The lowest sequence number that a key may start with. Default: 0.")
  long firstSequenceNumber;

  @Option(
      names = "--require-fields",
      paramLabel = "time|nonce|sequence",
      split = ",",
      description = "What a signed Interest must carry. Default: nothing.")
  List<ReplayField> requiredFields = new ArrayList<>();

  @Option(
      names = "--require-signed",
      paramLabel = "PREFIX",
      description = "An Interest under this prefix is invalid unless it is signed with a key.")
  List<String> signedPrefixes = new ArrayList<>();

  @Option(
      names = "--refuse-sha1",
      description = "A CCNx signature or Merkle tree that uses SHA-1 is untrusted.")
  boolean refuseSha1;

  @Option(
      names = "--payload-type",
      paramLabel = "TYPE",
      description = "An accepted DSSE payload type. Default: any.")
  List<String> payloadTypes = new ArrayList<>();

  @Option(
      names = "--threshold",
      paramLabel = "N",
      description = "Distinct trusted keys that must have signed an envelope. Default: 1.")
  int threshold = 1;

  @Option(
      names = "--pae",
      paramLabel = "v1|0.1.0",
      converter = Values.Pae.class,
      description = "Accept envelope signatures only over this encoding. Default: both.")
  @Nullable DsseVersion pae;

  @Option(
      names = "--check-payload",
      description = "An envelope of a JSON payload type is invalid unless its payload parses.")
  boolean checkPayload;

  @Option(names = "--allow-unsigned", description = "Let digest and unsigned records pass.")
  boolean allowUnsigned;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Worker threads. Default: the processors available.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--engine",
      paramLabel = "conscrypt|jdk|simd",
      description = "What verifies signatures. Default: conscrypt.")
  String engine = "conscrypt";

  @Option(names = "--no-cache", description = "Switch the result and Merkle caches off.")
  boolean noCache;

  /** Every file and folder that these options read. */
  List<Path> files() {
    Stream<Path> keys =
        Stream.concat(trust.stream(), secrets.stream())
            .map(key -> Settings.KeyPath.parse(key).path());
    return Stream.concat(
            keys, Stream.concat(certificates.stream(), Stream.of(policy)).map(Settings::pathOf))
        .toList();
  }

  Configuration load(Terminal terminal) throws IOException {
    Settings settings = new Settings();
    trust.forEach(key -> settings.trust.add(Settings.KeyPath.parse(key)));
    certificates.forEach(path -> settings.certificates.add(Settings.pathOf(path)));
    secrets.forEach(settings::addSecret);
    settings.choosePolicy(policy);
    settings.policySection = policySection;
    settings.chooseDialect(lvsDialect);
    settings.carried = carried == null ? null : carried == Carried.CHECK;
    settings.at = at;
    settings.refuseSha1 = refuseSha1;
    settings.replayScope = replay;
    settings.gracePeriod = grace;
    settings.nonceWindow = nonceWindow;
    settings.firstSequenceNumber = firstSequenceNumber;
    settings.requiredFields.addAll(requiredFields);
    settings.signedPrefixes.addAll(signedPrefixes);
    settings.payloadTypes.addAll(payloadTypes);
    settings.threshold = threshold;
    settings.dsseVersion = pae;
    settings.checkPayload = checkPayload;
    settings.allowUnsigned = allowUnsigned;
    settings.threads = threads;
    settings.engine = engine;
    settings.cache = !noCache;
    settings.warnings = terminal::warning;
    return Configuration.load(settings);
  }
}
