package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.bytes.Bytes;
import io.sigsift.ledger.Limits;
import io.sigsift.trust.Candidates.Candidate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Why a key has no chain.
 *
 * @param reason what is wrong with the last certificate of the path
 * @param path the certificates from the key upwards
 * @param issuer the handle that the last of them names its signer by
 * @param refusedIssuer the signer that the policy refused, if that is the reason
 */
public record Break(
    Reason reason, List<Certificate> path, @Nullable Bytes issuer, @Nullable Role refusedIssuer) {
  /** The search for a certificate that fits a locator only explains, so it may give up. */
  private static final int CERTIFICATES_SEARCHED = 64;

  /** Follows a key upwards, to the step that fails. */
  static Break above(KnownKey start, @Nullable Reference asked, KeyIndex index) {
    List<Certificate> path = new ArrayList<>();
    Set<KnownKey> visited = new HashSet<>();
    Reference reference = asked;
    Bytes issuer = null;
    for (KnownKey key = start; visited.add(key); ) {
      Link link = likeliest(key, reference, index);
      if (link == null) {
        return new Break(whyNoneFits(key, reference, path.isEmpty()), path, issuer, null);
      }
      path.add(link.certificate);
      if (link.endorsement == null) {
        return new Break(Reason.NO_ANCHOR, path, null, null);
      }
      reference = link.endorsement.signer;
      issuer = reference.keys().get(0);
      if (link.refusal != null) {
        // The links below this one were not verified. Taint does that before it says distrusted.
        boolean claimed = link.refusal == Reason.DISTRUSTED && path.size() > 1;
        return new Break(
            claimed ? Reason.NO_ANCHOR : link.refusal, path, issuer, link.refusedSigner);
      }
      if (path.size() > Limits.CHAIN_LENGTH) {
        return new Break(Reason.CHAIN_TOO_LONG, path, issuer, null);
      }
      List<Candidate> signers = index.find(reference, true, true).keys();
      // A signer with a role has refused nothing, so a limit kept the certificate from counting.
      if (signers.isEmpty() || signers.stream().anyMatch(signer -> !signer.roles().isEmpty())) {
        return new Break(Reason.MISSING_CERTIFICATE, path, issuer, null);
      }
      key = signers.get(0).key();
    }
    return new Break(Reason.NO_ANCHOR, path, issuer, null);
  }

  private static @Nullable Link likeliest(
      KnownKey key, @Nullable Reference reference, KeyIndex index) {
    Bytes identity = reference == null ? null : reference.certificate();
    Stream<Link> links =
        identity != null
            ? Stream.ofNullable(index.link(identity))
            : Stream.concat(
                Stream.ofNullable(key.refused), key.links().limit(CERTIFICATES_SEARCHED));
    return links
        .filter(
            link ->
                link.subject.key().equals(key.key())
                    && (reference == null || link.answers(reference)))
        .findFirst()
        .orElse(null);
  }

  /**
   * A key with a chain whose locator claims another issuer or version is the policy's to refuse.
   */
  private static Reason whyNoneFits(
      KnownKey key, @Nullable Reference reference, boolean signsPacket) {
    if (key.roles.isEmpty() || reference == null || reference.certificate() != null) {
      return Reason.MISSING_CERTIFICATE;
    }
    return signsPacket ? Reason.NAME_NOT_ALLOWED : Reason.ISSUER_NOT_ALLOWED;
  }
}
