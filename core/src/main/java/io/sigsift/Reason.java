package io.sigsift;

import java.util.Locale;

/** Why a packet got its verdict. Codes and numbers are stable; later releases may add more. */
public enum Reason {
  CUT_SHORT(1, "the input ends inside the packet"),
  SNAP_LENGTH(2, "the capture kept only the start of the frame"),
  LOST_FRAGMENT(3, "a fragment is missing from the capture"),
  LOST_SEGMENT(4, "a TCP segment is missing from the capture"),
  ANONYMISED(5, "payload and signature were zeroed before the trace was published"),

  BAD_ENCODING(20, "an element is broken or overruns its parent"),
  UNEXPECTED_ELEMENT(21, "a critical element is unknown, repeated or out of order"),
  MISSING_ELEMENT(22, "a required element is missing"),
  NOT_A_PACKET(23, "the bytes do not begin a packet"),
  BAD_LINK_HEADER(24, "the NDNLPv2 or WebSocket framing is broken"),
  NACK_WITHOUT_INTEREST(25, "a Nack header is on something other than an Interest"),
  CONFLICTING_OVERLAP(26, "segments or fragments overlap with different bytes"),

  BAD_BASE64(27, "the payload or a signature is not base64"),
  DUPLICATE_FIELD(28, "a field of the envelope is given twice"),
  LEGACY_IN_TOTO(
      29, "this is the older in-toto form, 'signed' beside 'signatures', and no envelope"),
  ENVELOPE_BESIDE_LIST(30, "the object is both an envelope and a list of them"),
  BAD_MANIFEST(
      31, "the manifest's lengths do not add up, or a node or pointer list is missing or repeated"),

  UNREADABLE_CERTIFICATE(32, "the bundle's certificate cannot be read"),
  UNREADABLE_EVIDENCE(
      33, "the bundle's evidence cannot be read, or its envelope has several signatures"),

  UNKNOWN_SIGNATURE_TYPE(40, "the signature type is not implemented"),
  UNSUPPORTED_KEY(41, "the key's algorithm, curve or size is not implemented"),
  TOO_LARGE(42, "it is past a size limit"),

  UNKNOWN_DIGEST(43, "the digest algorithm is not implemented"),

  NO_ENVELOPE(44, "the bundle holds a message signature, not an envelope"),

  BAD_SIGNATURE(60, "the signature does not match"),
  BAD_DIGEST(61, "the digest does not match"),
  BAD_PARAMETERS_DIGEST(62, "the parameters digest is missing, misplaced, repeated or wrong"),
  MISSING_KEY_LOCATOR(63, "the signature names no key"),
  KEY_TYPE_MISMATCH(64, "the signature type does not fit the key"),
  SIGNATURE_REQUIRED(65, "this prefix takes only Interests signed with a key"),
  MISSING_REPLAY_FIELD(66, "a required time, nonce or sequence number is missing"),

  BAD_WITNESS(67, "the Merkle witness is not a path to a root"),
  WRONG_EMBEDDED_KEY(68, "the key in the locator is not the publisher's"),

  SIGNATURE_IN_HEX(69, "the signature is written in hex instead of base64"),
  SIGNATURE_ENCODED_TWICE(70, "the signature is base64-encoded twice"),
  SIGNED_PAYLOAD_ONLY(71, "the signature covers the payload alone, without its type"),
  BAD_PAYLOAD(72, "the payload type is JSON, but the payload is not"),
  WRONG_NAMESPACE(73, "the SSH signature was made for another namespace than git"),

  UNKNOWN_KEY(80, "the signing key is neither in the options nor in the input"),

  NO_ANCHOR(100, "the key's chain does not lead to a trusted key"),
  MISSING_CERTIFICATE(101, "a certificate of the key's chain is missing"),
  BAD_CERTIFICATE(102, "a certificate of the key's chain has a wrong signature"),
  CERTIFICATE_EXPIRED(103, "a certificate of the key's chain had expired"),
  CERTIFICATE_NOT_YET_VALID(104, "a certificate of the key's chain was not yet valid"),
  ISSUER_NOT_ALLOWED(105, "the policy does not let an issuer sign a certificate of the chain"),
  CHAIN_TOO_LONG(106, "the key's chain is longer than the limit"),
  NAME_NOT_ALLOWED(107, "the policy does not let this key sign this name"),

  SHA1_REFUSED(108, "it uses SHA-1, which the options refuse"),

  PAYLOAD_TYPE_NOT_ALLOWED(109, "the payload type is not among those accepted"),
  BELOW_THRESHOLD(110, "too few distinct trusted keys signed"),
  ANCHOR_FOR_OTHER_NAMES(111, "the key's root is trusted only under other prefixes"),
  DISTRUSTED(112, "the key, or a key of its chain, is distrusted"),

  STALE_TIMESTAMP(120, "the timestamp is not later than that of an earlier Interest"),
  OUTSIDE_GRACE_PERIOD(121, "the key's first timestamp is too far from the clock"),
  REPEATED_NONCE(122, "the nonce was used before"),
  STALE_SEQUENCE_NUMBER(
      123, "the sequence number is not above an earlier one, or below the first allowed"),
  BEFORE_START(124, "the timestamp is from before the service started, so it may have been used"),

  UNSIGNED_TRAILER(140, "elements after the signature value are not signed"),
  WEAK_SHA1(141, "it uses SHA-1, for which collisions can be made"),

  NO_LOG_ENTRY(160, "the bundle has no log entry, and the trusted root lists logs"),
  UNKNOWN_LOG(161, "a log entry is from a log that the trusted root does not list"),
  WRONG_LOG_ENTRY(162, "a log entry is not of this envelope and certificate"),
  BAD_ENTRY_TIMESTAMP(163, "a log's signed entry timestamp is missing or wrong"),
  BAD_INCLUSION_PROOF(164, "an inclusion proof is missing, or does not lead to its root hash"),
  BAD_CHECKPOINT(165, "a checkpoint is missing, of another tree, or not signed by its log"),
  BAD_TIMESTAMP(
      166, "a timestamp is not of this signature, or not from a trusted authority in its time"),
  NO_SIGNING_TIME(167, "nothing signed says when the envelope was signed"),
  LOG_NOT_IN_USE(168, "the trusted root does not trust the log at the signing time"),
  UNKNOWN_AUTHORITY(169, "no authority of the trusted root issued the certificate"),
  AUTHORITY_NOT_IN_USE(170, "the trusted root does not trust the authority at the signing time"),
  WRONG_KEY_USAGE(171, "the certificate is not meant for such signatures"),
  UNKNOWN_EXTENSION(172, "a certificate has a critical extension that is not implemented"),
  BAD_TRANSPARENCY_TIMESTAMP(
      173, "no trusted certificate-transparency log has vouched for the certificate"),
  WRONG_IDENTITY(174, "the signer is not among the identities accepted"),
  WRONG_ISSUER(175, "the signer's identity comes from another issuer than the one accepted"),
  WRONG_SUBJECT(176, "the payload is not a statement about the given artifact"),
  NOT_AN_AUTHORITY(177, "an issuer on the chain may not sign certificates, or not that far down"),
  KEYLESS_CERTIFICATE(
      178, "anyone can get such a certificate, so a chain alone does not make it trusted");

  private final int number;
  private final String description;
  private final String code = name().toLowerCase(Locale.ROOT).replace('_', '-');

  Reason(int number, String description) {
    this.number = number;
    this.description = description;
  }

  /** Returns the stable word in records, such as {@code bad-signature}. */
  public String code() {
    return code;
  }

  /** Returns the stable number on the wire, from 1 to 255. */
  public int number() {
    return number;
  }

  /** Returns a phrase for people, which may be reworded. */
  public String description() {
    return description;
  }
}
