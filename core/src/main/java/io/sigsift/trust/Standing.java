package io.sigsift.trust;

import io.sigsift.Reason;
import io.sigsift.message.Step;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a key got.
 *
 * @param reason why it is not trusted; null if it is
 * @param chain the chain that made it trusted, or came closest
 * @param broken if it has none, where the way up from it breaks
 */
public record Standing(@Nullable Reason reason, @Nullable Chain chain, @Nullable Break broken)
    implements Step {
  private static final List<Reason> FURTHEST_FIRST =
      List.of(
          Reason.CHAIN_TOO_LONG,
          Reason.ANCHOR_FOR_OTHER_NAMES,
          Reason.CERTIFICATE_NOT_YET_VALID,
          Reason.CERTIFICATE_EXPIRED,
          Reason.NAME_NOT_ALLOWED,
          Reason.DISTRUSTED);

  /** That of a key which is itself distrusted. */
  static final Standing DISTRUSTED = of(new Break(Reason.DISTRUSTED, List.of(), null, null));

  static Standing of(Break broken) {
    return new Standing(broken.reason(), null, broken);
  }

  /** A total order on failures, so that the reason does not depend on the order of certificates. */
  Standing orCloser(@Nullable Standing other) {
    return other != null && FURTHEST_FIRST.indexOf(other.reason) >= FURTHEST_FIRST.indexOf(reason)
        ? other
        : this;
  }
}
