package io.sigsift.dsse;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sigsift.DsseVersion;
import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.crypto.key.VerificationKey;
import io.sigsift.crypto.key.X509Key;
import io.sigsift.json.Base64Text;
import io.sigsift.keyless.Signatures;
import io.sigsift.keyless.X509;
import io.sigsift.ledger.Limits;
import java.io.IOException;
import java.security.InvalidKeyException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The certificates of one envelope, and their chains to the authorities that the user trusts. They
 * count for that envelope alone.
 *
 * <p>Chains are built from the top down, so a signature is checked only under a key that already
 * has one.
 */
final class CarriedCertificates {
  /**
   * A certificate beside a signature, with its key. The JDK may refuse one whose key is still of
   * use.
   */
  record Leaf(EnvelopeKey key, @Nullable X509 certificate) {}

  /**
   * A certificate with a chain of signatures, whatever else is wrong with that.
   *
   * @param certificate the last of the chain
   * @param room how many more authorities may stand below it
   * @param fault the first that lies on the chain; null if there is none
   */
  private record Link(X509 certificate, int room, @Nullable Reason fault) {
    boolean isBetterThan(@Nullable Link other) {
      return other == null || (fault == null && (other.fault != null || room > other.room));
    }
  }

  private final Map<String, Optional<Leaf>> leaves = new HashMap<>();
  private final Envelope envelope;
  private final List<DsseVersion> versions;
  private final List<X509> authorities;
  private final Signatures signatures;
  private final long clockMillis;
  private @Nullable Collection<Link> issuers;

  CarriedCertificates(
      Envelope envelope,
      List<DsseVersion> versions,
      List<X509> authorities,
      Signatures signatures,
      long clockMillis) {
    this.envelope = envelope;
    this.versions = versions;
    this.authorities = authorities;
    this.signatures = signatures;
    this.clockMillis = clockMillis;
  }

  /** The wrapper's certificate and the entry's own, where they can be read. */
  List<Leaf> beside(Envelope.Entry entry) {
    return Stream.of(envelope.wrapper.certificate, entry.certificate())
        .filter(Objects::nonNull)
        .flatMap(text -> leaves.computeIfAbsent(text, this::readLeaf).stream())
        .toList();
  }

  /** Null if a chain leads from the certificate to an authority, and all on it is in order. */
  @Nullable Reason whyUntrusted(Leaf leaf) {
    X509 signer = leaf.certificate();
    Reason fault = Reason.NO_ANCHOR;
    for (Link issuer : signer == null ? List.<Link>of() : issuers()) {
      if (fault != null && signer != null && issued(issuer, signer)) {
        fault = issuer.fault() != null ? issuer.fault() : faultOfSigner(signer);
      }
    }
    return fault;
  }

  private @Nullable Reason faultOfSigner(X509 signer) {
    Reason fault = faultOf(signer);

    return fault == null && !signer.allowsSignatures() ? Reason.WRONG_KEY_USAGE : fault;
  }

  private @Nullable Reason faultOf(X509 certificate) {
    if (signatures.distrusts(certificate.key())) {
      return Reason.DISTRUSTED;
    }
    Reason fault =
        certificate.hasUnknownCriticalExtension()
            ? Reason.UNKNOWN_EXTENSION
            : certificate.whyNotInDate(clockMillis);
    return fault == null && certificate.hasOidcIssuer() ? Reason.KEYLESS_CERTIFICATE : fault;
  }

  private boolean issued(Link issuer, X509 certificate) {
    return certificate.claimsToBeFrom(issuer.certificate())
        && certificate.isSignedBy(issuer.certificate(), signatures);
  }

  private Collection<Link> issuers() {
    if (issuers != null) {
      return issuers;
    }
    Map<Bytes, X509> carried = new LinkedHashMap<>();
    envelope.wrapper.certificates.stream()
        .flatMap(text -> decode(text).stream())
        .limit(Limits.CERTIFICATES_PER_ENVELOPE)
        .forEach(der -> carried.computeIfAbsent(Bytes.wrap(der), first -> parseOrNull(der)));
    Map<X509, Link> best = new LinkedHashMap<>();
    authorities.forEach(anchor -> best.put(anchor, new Link(anchor, anchor.pathLength(), null)));
    for (Deque<Link> open = new ArrayDeque<>(best.values()); !open.isEmpty(); ) {
      Link above = open.remove();
      for (X509 certificate : carried.values()) {
        Link link = below(above, certificate);
        // Under a faulty link nothing is tried, so a key that anyone can have certified costs one
        // step.
        if (link.isBetterThan(best.get(certificate)) && issued(above, certificate)) {
          best.put(certificate, link);
          if (link.fault() == null) {
            open.add(link);
          }
        }
      }
    }
    issuers = best.values();
    return issuers;
  }

  private Link below(Link above, X509 certificate) {
    int room =
        Math.min(certificate.pathLength(), above.room() - (certificate.isSelfIssued() ? 0 : 1));
    Reason fault = faultOf(certificate);
    return new Link(certificate, room, fault == null && room < 0 ? Reason.NOT_AN_AUTHORITY : fault);
  }

  private Optional<Leaf> readLeaf(String text) {
    List<byte[]> all = decode(text);
    try {
      if (all.isEmpty()) {
        return Optional.empty();
      }
      X509 certificate = authorities.isEmpty() ? null : parseOrNull(all.get(0));
      VerificationKey key =
          certificate != null
              ? certificate.key()
              : VerificationKey.parse(X509Key.parse(all.get(0)).subjectPublicKeyInfo());
      return Optional.of(new Leaf(EnvelopeKey.carried(key, versions), certificate));
    } catch (InvalidKeyException e) {
      return Optional.empty();
    }
  }

  /** PEM, or base64 of PEM or DER. */
  private static List<byte[]> decode(String text) {
    byte[] bytes = text.contains("-----BEGIN ") ? text.getBytes(UTF_8) : Base64Text.decode(text);
    return bytes == null ? List.of() : X509.unwrap(bytes);
  }

  static @Nullable X509 parseOrNull(byte[] der) {
    try {
      return X509.parse(der);
    } catch (IOException e) {
      return null;
    }
  }
}
