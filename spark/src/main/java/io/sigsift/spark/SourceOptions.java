package io.sigsift.spark;

import io.sigsift.DsseVersion;
import io.sigsift.ReplayField;
import io.sigsift.ReplayScope;
import io.sigsift.pipeline.Settings;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The options of the data source: those of {@code sigsift verify}, without their dashes. */
final class SourceOptions {
  final Settings settings = new Settings();
  String path = "";

  /** Whether frames that cannot be read, or a limit, fail the job instead of earning a warning. */
  boolean strict;

  SourceOptions(Map<String, String> options) {
    // Spark gives each task a core. One clock for all, so that every executor agrees.
    settings.threads = 1;
    settings.at = Instant.now();
    options.forEach(
        (name, value) -> {
          try {
            set(name.toLowerCase(Locale.ROOT), value);
          } catch (IllegalArgumentException | DateTimeException e) {
            throw new IllegalArgumentException(
                "option " + name + "=" + value + ": " + e.getMessage(), e);
          }
        });
    if (path.isEmpty()) {
      throw new IllegalArgumentException("give one file, folder or glob to load()");
    }
  }

  private void set(String name, String value) {
    List<String> values = List.of(value.split(",", -1));
    switch (name) {
      case "path" -> path = value;
      case "strict" -> strict = flag(value);
      case "trust" -> values.forEach(key -> settings.trust.add(Settings.KeyPath.parse(key)));
      case "hmac" -> values.forEach(settings::addSecret);
      case "certs" -> values.forEach(file -> settings.certificates.add(Settings.pathOf(file)));
      case "policy" -> settings.choosePolicy(value);
      case "policy-section" -> settings.policySection = value;
      case "lvs-dialect" -> settings.chooseDialect(value);
      case "carried" -> settings.carried = either(value, "check", "ignore");
      case "at" -> settings.at = OffsetDateTime.parse(value).toInstant();
      case "replay" -> settings.replayScope = ReplayScope.valueOf(value.toUpperCase(Locale.ROOT));
      case "grace" ->
          settings.gracePeriod = Duration.ofSeconds(Long.parseLong(value.replaceFirst("s$", "")));
      case "nonce-window" -> settings.nonceWindow = Integer.parseInt(value);
      case "first-sequence" -> settings.firstSequenceNumber = Long.parseUnsignedLong(value);
      case "require-fields" ->
          values.forEach(
              field ->
                  settings.requiredFields.add(ReplayField.valueOf(field.toUpperCase(Locale.ROOT))));
      case "require-signed" -> settings.signedPrefixes.addAll(values);
      case "payload-type" -> settings.payloadTypes.addAll(values);
      case "threshold" -> settings.threshold = Integer.parseInt(value);
      case "pae" ->
          settings.dsseVersion =
              Stream.of(DsseVersion.values())
                  .filter(version -> version.code().equals(value))
                  .findFirst()
                  .orElseThrow(() -> new IllegalArgumentException("neither v1 nor 0.1.0"));
      case "check-payload" -> settings.checkPayload = flag(value);
      case "refuse-sha1" -> settings.refuseSha1 = flag(value);
      case "engine" -> settings.engine = value;
      case "no-cache" -> settings.cache = !flag(value);
      default -> throw new IllegalArgumentException("there is no such option");
    }
  }

  private static boolean flag(String value) {
    return either(value, "true", "false");
  }

  private static boolean either(String value, String yes, String no) {
    if (!value.equalsIgnoreCase(yes) && !value.equalsIgnoreCase(no)) {
      throw new IllegalArgumentException("neither " + yes + " nor " + no);
    }
    return value.equalsIgnoreCase(yes);
  }
}
