package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.packet.Limits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Why a key has no chain.
 *
 * @param reason what is wrong with the last certificate of the path
 * @param path the certificates from the key upwards
 * @param refusedIssuer the chain of the issuer that the policy refused, if that is the reason
 */
public record Break(Reason reason, List<Certificate> path, @Nullable Chain refusedIssuer) {
  /** Follows a key without a chain upwards, to the step that fails. */
  static Break above(KnownKey start, KeyIndex index) {
    List<Certificate> path = new ArrayList<>();
    Set<KnownKey> visited = new HashSet<>();
    for (KnownKey key = start; visited.add(key) && !key.certificates.isEmpty(); ) {
      KnownKey.Refusal refusal = key.refusal;
      Certificate certificate = refusal != null ? refusal.certificate() : key.certificates.get(0);
      path.add(certificate);
      if (refusal != null) {
        return new Break(refusal.reason(), path, refusal.issuer());
      }
      if (path.size() > Limits.CHAIN_LENGTH) {
        return new Break(Reason.CHAIN_TOO_LONG, path, null);
      }
      if (certificate.issuer().isEmpty()) {
        break;
      }
      Optional<KnownKey> issuer = index.namedIssuer(certificate);
      if (issuer.isEmpty()) {
        return new Break(Reason.MISSING_CERTIFICATE, path, null);
      }
      key = issuer.get();
    }
    return new Break(Reason.NO_ANCHOR, path, null);
  }
}
