package io.sigsift.dsse;

import io.sigsift.DsseVersion;
import io.sigsift.crypto.check.Scheme;
import io.sigsift.crypto.check.SignatureEncoding;
import io.sigsift.crypto.key.Curve;
import io.sigsift.crypto.key.Hash;
import io.sigsift.crypto.key.KeyType;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.trust.Anchor;
import io.sigsift.trust.Handles;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A key and the ways in which it may have signed, the one that last matched first. One worker owns
 * it.
 */
final class EnvelopeKey {
  /** One way to sign; {@code raw} is ECDSA's r and s side by side, rather than DER. */
  record Way(DsseVersion version, Scheme scheme, Hash hash, boolean raw) {}

  private static final int MOST_LISTED = 8;

  final VerificationKey key;
  final String label;
  final List<Way> ways = new ArrayList<>();
  final Set<String> ids = new HashSet<>();

  /** The options that gave it. */
  final List<Anchor> anchors = new ArrayList<>(1);

  private EnvelopeKey(VerificationKey key) {
    this.key = key;
    this.label = Handles.print(key);
    ids.add(HexFormat.of().formatHex(key.fingerprint()));
  }

  /** One for each distinct public key, however many files hold it. */
  static List<EnvelopeKey> of(List<Anchor> anchors, List<DsseVersion> versions) {
    Map<VerificationKey, EnvelopeKey> keys = new LinkedHashMap<>();
    for (Anchor anchor : anchors) {
      if (anchor.key().type() != KeyType.HMAC) {
        EnvelopeKey key = keys.computeIfAbsent(anchor.key(), EnvelopeKey::new);
        key.add(anchor.usage(), versions);
        key.anchors.add(anchor);
      }
    }
    return new ArrayList<>(keys.values());
  }

  /** For a key that came with an envelope. */
  static EnvelopeKey carried(VerificationKey key, List<DsseVersion> versions) {
    EnvelopeKey carried = new EnvelopeKey(key);
    carried.add(Anchor.Usage.ANY, versions);
    return carried;
  }

  /** The keys that an envelope is tried under, in words. */
  static String list(List<Anchor> anchors) {
    List<EnvelopeKey> keys = of(anchors, List.of());
    return keys.isEmpty()
        ? "the envelope's own certificate"
        : keys.stream()
                .limit(MOST_LISTED)
                .map(key -> key.anchors.get(0).source() + " (" + key.key + ")")
                .collect(Collectors.joining(", "))
            + (keys.size() > MOST_LISTED ? " and " + (keys.size() - MOST_LISTED) + " more" : "");
  }

  /** The signature as the engine takes it, or null if it cannot have been made this way. */
  byte @Nullable [] forEngine(Way way, byte[] signature) {
    if (way.raw()) {
      return signature.length == 2 * ((key.bits() + 7) / 8)
          ? SignatureEncoding.rawToDer(signature)
          : null;
    }
    return way.scheme() != Scheme.ECDSA
            || SignatureEncoding.isDerPair(signature, 0, signature.length)
        ? signature
        : null;
  }

  /** The encodings that it may have signed with this scheme. */
  List<DsseVersion> versionsUnder(Scheme scheme) {
    return ways.stream()
        .filter(way -> way.scheme() == scheme)
        .map(Way::version)
        .distinct()
        .toList();
  }

  void prefer(Way way) {
    Collections.swap(ways, 0, ways.indexOf(way));
  }

  private void add(Anchor.Usage usage, List<DsseVersion> versions) {
    if (usage.id() != null) {
      ids.add(usage.id());
    }
    for (DsseVersion version : versions) {
      for (Scheme scheme : schemes(usage.scheme())) {
        for (Hash hash : usage.hash() != null ? List.of(usage.hash()) : hashes()) {
          add(new Way(version, scheme, hash, false));
          add(new Way(version, scheme, hash, scheme == Scheme.ECDSA));
        }
      }
    }
  }

  private void add(Way way) {
    if (!ways.contains(way)) {
      ways.add(way);
    }
  }

  private List<Scheme> schemes(@Nullable Scheme bound) {
    return switch (key.type()) {
      case RSA ->
          bound == null
              ? List.of(Scheme.RSA_PSS, Scheme.RSA_PKCS1, Scheme.RSA_PSS_LONGEST_SALT)
              : bound == Scheme.RSA_PSS
                  ? List.of(bound, Scheme.RSA_PSS_LONGEST_SALT)
                  : List.of(bound);
      case EC -> List.of(Scheme.ECDSA);
      case ED25519 -> List.of(Scheme.ED25519);
      default -> List.of();
    };
  }

  /** Node.js signs with SHA-256 on any curve unless it is told otherwise. */
  private List<Hash> hashes() {
    return key.curve() == Curve.P384
        ? List.of(Hash.SHA384, Hash.SHA256)
        : key.curve() == Curve.P521 ? List.of(Hash.SHA512, Hash.SHA256) : List.of(Hash.SHA256);
  }
}
