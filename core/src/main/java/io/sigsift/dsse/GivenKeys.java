package io.sigsift.dsse;

import static java.util.Objects.requireNonNull;

import io.sigsift.DsseVersion;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.keyless.X509;
import io.sigsift.site.SiteState;
import io.sigsift.trust.Anchor;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys of the options, as one worker tries them on envelopes. */
final class GivenKeys {
  /** The key that last matched comes first. */
  private final List<EnvelopeKey> trusted;

  /** Keys that are distrusted, or trusted only under prefixes, which envelopes do not have. */
  final List<EnvelopeKey> others;

  private final Map<String, EnvelopeKey> byId = new HashMap<>();
  private final Set<VerificationKey> trustedValues = new HashSet<>();
  private final SiteState site;
  private @Nullable List<X509> authorities;

  GivenKeys(List<Anchor> anchors, SiteState site, List<DsseVersion> versions) {
    Map<Boolean, List<Anchor>> counting =
        anchors.stream()
            .collect(
                Collectors.partitioningBy(
                    anchor -> anchor.isTrustedEverywhere() && !anchor.isDistrustedIn(site)));
    this.site = site;
    trusted = EnvelopeKey.of(requireNonNull(counting.get(true)), versions);
    trusted.forEach(key -> trustedValues.add(key.key));
    trusted.forEach(key -> key.ids.forEach(id -> byId.put(id, key)));
    others = EnvelopeKey.of(requireNonNull(counting.get(false)), versions);
    others.removeIf(other -> trusts(other.key));
  }

  /** Every trusted key, with the one that the entry hints at first. */
  List<EnvelopeKey> trustedFor(Envelope.Entry entry) {
    EnvelopeKey hinted = byId.get(entry.keyId());
    if (hinted != null) {
      prefer(hinted);
    }
    return trusted;
  }

  void prefer(EnvelopeKey key) {
    Collections.swap(trusted, 0, trusted.indexOf(key));
  }

  boolean trusts(VerificationKey key) {
    return trustedValues.contains(key);
  }

  /** Whether there is one that is trusted for anything. */
  boolean hasAny() {
    return !trusted.isEmpty() || others.stream().anyMatch(key -> !key.anchors.get(0).isOnlyKnown());
  }

  boolean isDistrusted(EnvelopeKey key) {
    return key.anchors.stream().anyMatch(anchor -> anchor.isDistrustedIn(site));
  }

  /**
   * The trusted keys that came in the X.509 certificate of an authority. They are read on first
   * use.
   */
  List<X509> authorities() {
    if (authorities == null) {
      authorities =
          trusted.stream()
              .flatMap(key -> key.anchors.stream())
              .flatMap(anchor -> Stream.ofNullable(anchor.usage().certificate()))
              .map(CarriedCertificates::parseOrNull)
              .filter(certificate -> certificate != null && certificate.pathLength() >= 0)
              .toList();
    }
    return authorities;
  }
}
