package io.sigsift.explain;

import io.sigsift.Kind;
import io.sigsift.Reason;
import io.sigsift.Verdict;
import io.sigsift.knowledge.Configuration;
import io.sigsift.ledger.Limits;
import io.sigsift.trust.Anchor;
import org.jspecify.annotations.Nullable;

/**
 * What a group of records means for an operator. It never advises an option that would let a
 * forgery pass.
 */
public final class Advice {
  private Advice() {}

  /** Null if the reason says it all. */
  public static @Nullable String on(
      Kind kind, Verdict verdict, @Nullable Reason reason, Configuration configuration) {
    if (reason == null) {
      boolean keyless = verdict == Verdict.DIGEST || verdict == Verdict.UNSIGNED;
      return keyless && !configuration.passes(kind, verdict)
          ? "anyone can make such packets, so a forgery looks just like these. Have their producer"
              + " sign with a key."
          : null;
    }
    String own =
        configuration
            .formats()
            .of(kind)
            .map(format -> format.advice(reason, configuration.anchors()))
            .orElse(null);
    return own != null
        ? own
        : inAnyFormat(reason, !configuration.anchors().stream().allMatch(Anchor::isOnlyKnown));
  }

  private static @Nullable String inAnyFormat(Reason reason, boolean hasAnchors) {
    return switch (reason) {
      case UNKNOWN_KEY -> "get the key from its owner, and pass it with --trust FILE.";
      case NO_ANCHOR ->
          hasAnchors
              ? "anyone can make a key. If this one or its root is yours, get it from its owner,"
                  + " not from the capture, and pass it with --trust FILE."
              : "nothing is trusted yet; pass your root certificate or key with --trust FILE.";
      case MISSING_CERTIFICATE ->
          "pass the issuer's certificate with --certs FILE, or with --trust FILE if it is your"
              + " root.";
      case BAD_CERTIFICATE -> "if a genuine certificate exists, pass it with --certs FILE.";
      case CERTIFICATE_EXPIRED, CERTIFICATE_NOT_YET_VALID ->
          "pass a certificate for that time with --certs FILE; for input without timestamps, set"
              + " the clock with --at TIME.";
      case NAME_NOT_ALLOWED ->
          "the key is genuine, but has no right to this name. That is how one user forges another's"
              + " packets, so ask its owner.";
      case ISSUER_NOT_ALLOWED ->
          "a genuine key has certified a name that it has no right to. That is how one user takes"
              + " another's name, so ask its owner. If the network delegates by rules of its own,"
              + " as NLSR does, pass them with --policy-for PREFIX=FILE.";
      case ANCHOR_FOR_OTHER_NAMES ->
          "a root that --trust-for keeps to some prefixes has vouched for a name outside them, so"
              + " ask its owner.";
      case DISTRUSTED -> "a key that you have shut out is still in use; find out who sends these.";
      case BAD_SIGNATURE, BAD_DIGEST ->
          "these were altered after signing, or forged; find out who sends them.";
      case STALE_TIMESTAMP, REPEATED_NONCE, STALE_SEQUENCE_NUMBER ->
          "someone has sent these again, or two senders share one key.";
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
