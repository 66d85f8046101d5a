package io.sigsift;

/** The elements with which a signed Interest shows that it is fresh. */
public enum ReplayField {
  /** SignatureTime. */
  TIME,
  /** SignatureNonce. */
  NONCE,
  /** SignatureSeqNum. */
  SEQUENCE
}
