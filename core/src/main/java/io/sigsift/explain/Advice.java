package io.sigsift.explain;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.knowledge.Configuration;
import io.sigsift.ledger.Limits;
import org.jspecify.annotations.Nullable;

/** What an operator can pass next, to mend a group of records. */
public final class Advice {
  private Advice() {}

  /** Null if no option would help. */
  public static @Nullable String on(
      Kind kind, Verdict verdict, @Nullable Reason reason, Configuration configuration) {
    if (reason == null) {
      boolean keyless = verdict == Verdict.DIGEST || verdict == Verdict.UNSIGNED;
      return keyless && !configuration.passes(kind, verdict)
          ? "--allow-unsigned lets these pass."
          : null;
    }
    String own = configuration.formats().of(kind).map(format -> format.advice(reason)).orElse(null);
    return own != null ? own : inAnyFormat(reason, !configuration.anchors().isEmpty());
  }

  private static @Nullable String inAnyFormat(Reason reason, boolean hasAnchors) {
    return switch (reason) {
      case UNKNOWN_KEY -> "pass the key with --trust FILE.";
      case NO_ANCHOR ->
          hasAnchors
              ? "if you trust this key or its root, pass it with --trust FILE."
              : "nothing is trusted yet; pass your root certificate or key with --trust FILE.";
      case MISSING_CERTIFICATE ->
          "pass the issuer's certificate with --certs FILE, or with --trust FILE if it is your"
              + " root.";
      case BAD_CERTIFICATE -> "if a genuine certificate exists, pass it with --certs FILE.";
      case CERTIFICATE_EXPIRED, CERTIFICATE_NOT_YET_VALID ->
          "pass a certificate for that time with --certs FILE; for input without timestamps, set"
              + " the clock with --at TIME.";
      case NAME_NOT_ALLOWED, ISSUER_NOT_ALLOWED ->
          "'sigsift explain --frame N' shows the rule; to allow these, pass --policy FILE or"
              + " --policy any.";
      case CHAIN_TOO_LONG -> "pass a certificate nearer to the key with --trust FILE.";
      case OUTSIDE_GRACE_PERIOD ->
          "for input without timestamps, set the clock with --at TIME; --grace widens the period.";
      case TOO_LARGE ->
          "a packet may have "
              + (Limits.PACKET_BYTES >> 20)
              + " MiB, and carry Data to a depth of "
              + Limits.CARRIED_DEPTH
              + ".";
      case SNAP_LENGTH -> "capture whole frames, as with tcpdump -s 0.";
      default -> null;
    };
  }
}
