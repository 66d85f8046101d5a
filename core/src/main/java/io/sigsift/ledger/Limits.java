package io.sigsift.ledger;

/** Every bound on input, in one place. {@code docs/limits.md} says what happens past each. */
public final class Limits {
  private static final long HEAP = Runtime.getRuntime().maxMemory();

  /** One NDN or CCNx message; forwarders stop at 8,800 bytes. */
  public static final int PACKET_BYTES = 4 << 20;

  /** One frame or pcapng packet block. */
  public static final int FRAME_BYTES = 8 << 20;

  /** One envelope or bundle as JSON text, in which a payload takes four bytes for three. */
  public static final int ENVELOPE_BYTES = (int) Math.min(256 << 20, HEAP / 8);

  public static final int SIGNATURES_PER_ENVELOPE = 256;

  public static final int CERTIFICATES_PER_ENVELOPE = 512;

  /** One X.509 certificate on a chain. Sigstore's have about 2 KB. */
  public static final int X509_BYTES = 32 << 10;

  /** The JSON values in a bundle's evidence, in a log entry, or in a file of trusted roots. */
  public static final int EVIDENCE_VALUES = 50_000;

  public static final int JSON_DEPTH = 100;

  /** One member name, number or string of an envelope, other than its payload. */
  public static final int JSON_TEXT_CHARACTERS = 1 << 20;

  /** The long member names of one JSON object together. */
  public static final int JSON_NAME_CHARACTERS = ENVELOPE_BYTES / 8;

  /** The entries in the lists of one JSON object; no envelope that fits is as small as this. */
  public static final int LISTED_ENVELOPES = ENVELOPE_BYTES / 128;

  /** One key, certificate or policy file. */
  public static final int KEY_FILE_BYTES = 16 << 20;

  /** Certificates between a key and its anchor. */
  public static final int CHAIN_LENGTH = 25;

  /** Distinct keys with a chain that are tried for one key name. */
  public static final int CHAINED_KEYS_PER_NAME = 64;

  /** Distinct keys without a chain that are tried for one key name. */
  public static final int UNCHAINED_KEYS_PER_NAME = 16;

  /** Roles of those keys: certificates that the policy tells apart. Renewals mostly share one. */
  public static final int ROLES_PER_NAME = 1024;

  /** Invitations inside each other: as many as the 32 steps of ndnd reach. */
  public static final int INVITATIONS = 15;

  /** The unsigned bytes that are kept with a certificate: as many as forwarders carry. */
  public static final int TRAILER_BYTES = 8800;

  /** Memory for NDN certificates that have a chain. */
  public static final long CERTIFICATE_BYTES = HEAP / 2;

  /** Memory for NDN certificates that nobody vouches for. */
  public static final long STRANGER_BYTES = HEAP / 8;

  /** Memory for CCNx key objects that have a chain, and as much again for all other CCNx keys. */
  public static final long KEY_OBJECT_BYTES = HEAP / 16;

  /**
   * Memory for the hashes that valid CCNx 1.0 manifests list, at about 42 bytes each. In a small
   * heap the ring and the cache take much of the room.
   */
  public static final long REACHED_BYTES = HEAP / (HEAP < 192 << 20 ? 4 : 2);

  /**
   * Memory for the CCNx 1.0 manifests that nothing has vouched for yet. They may also borrow half
   * of what the hashes leave free.
   */
  public static final long ORPHAN_BYTES = HEAP / 16;

  /** Memory for the key references that one worker remembers of one format. */
  public static final long LOCATOR_BYTES = Math.min(32 << 20, HEAP / 128);

  /** A name under a policy file: more components than fit in a packet that a forwarder takes. */
  public static final int POLICY_COMPONENTS = 4400;

  /** The steps of one NDN regular expression on one name. */
  public static final int REGEX_STEPS = 1 << 20;

  /** Memory for replay state. */
  public static final long REPLAY_BYTES = HEAP / 10;

  /**
   * Memory for TCP connections; a run has two readers, so each limit on reassembly counts twice. In
   * a small heap the ring and the cache take much of the room.
   */
  public static final long STREAM_BYTES = HEAP / (HEAP < 1 << 30 ? 7 : 5);

  /** What may wait behind a TCP gap, and how far back a resent byte is compared at most. */
  public static final int WINDOW_BYTES = (int) Math.min(32 << 20, STREAM_BYTES / 2);

  /** Memory for packets that wait so that records come in the order of their frames. */
  public static final long ORDER_BYTES = Math.min(64 << 20, HEAP / 32);

  /** How far apart in time a message and another interface's copy of it may be. */
  public static final long COPY_WINDOW_NANOS = 50_000_000L;

  /** A capturing program writes each interface's frames in batches, and so copies out of order. */
  public static final long COPY_MEMORY_NANOS = 2_000_000_000L;

  /** Messages that are remembered, in case another interface shows them too. */
  public static final int COPIES = (int) Math.min(1 << 17, HEAP >> 13);

  /** Levels of Data inside other packets. */
  public static final int CARRIED_DEPTH = 8;

  /** Memory for IP fragments, and as much again for NDNLPv2's and for 802.11's. */
  public static final long FRAGMENT_BYTES = Math.min(256L << 20, HEAP / 32);

  /** The capture time for which a missing fragment or segment is awaited, as Linux does for IP. */
  public static final long REASSEMBLY_NANOS = 30_000_000_000L;

  /** The window of an xz stream; {@code xz -9} needs 65 MiB. */
  public static final int XZ_WINDOW_BYTES = (int) Math.min(1L << 30, HEAP / 3);

  /** The window of a zstd stream, as a power of two. */
  public static final int ZSTD_WINDOW_BITS = 30;

  /** Memory for records that wait for a key in live input. */
  public static final long WAITING_BYTES = Math.min(256L << 20, HEAP / 8);

  private Limits() {}
}
