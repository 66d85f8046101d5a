package io.sigsift;

import java.util.Locale;

/** What became of a packet. */
public enum Verdict {
  /** The signature matches and the key is trusted for this packet. */
  VALID(1),
  /** An NDN DigestSha256 matches: intact, but from anyone. */
  DIGEST(2),
  /** There is no signature. */
  UNSIGNED(3),
  /** The input lacks some of the packet's bytes. */
  INCOMPLETE(4),
  /** The bytes break the format's encoding. */
  MALFORMED(5),
  /** The signature type, curve or digest is not implemented. */
  UNSUPPORTED(6),
  /** The signature does not match, or a rule of the signature format is broken. */
  INVALID(7),
  /** The signing key is not known. */
  NO_KEY(8),
  /** The signature matches, but the key is not trusted for this packet. */
  UNTRUSTED(9),
  /** A trusted signed Interest fails a timestamp, nonce or sequence-number rule. */
  REPLAYED(10);

  private final int number;
  private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

  Verdict(int number) {
    this.number = number;
  }

  /** Returns the stable word in records, such as {@code no-key}. */
  public String code() {
    return code;
  }

  /** Returns the stable number on the wire. */
  public int number() {
    return number;
  }
}
