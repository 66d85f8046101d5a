/*
 * A client for `sigsift serve`, in C99 and POSIX. Compile sigsift.c with your program; docs/c-client.md is the manual.
 *
 * Every accepted request gets exactly one reply, in order and within its timeout. Whatever goes wrong, that reply has
 * no verdict, so `reply.verdict == SIGSIFT_VERDICT_VALID` is the whole test. A client belongs to one thread at a time.
 */
#ifndef SIGSIFT_H
#define SIGSIFT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What became of a packet. The numbers are those on the wire; docs/verdicts.md explains them and the reasons. */
typedef enum sigsift_verdict {
  SIGSIFT_VERDICT_NONE = 0,        /* The service gave none, and the status says why. */
  SIGSIFT_VERDICT_VALID = 1,       /* The signature matches and the key is trusted for this packet. */
  SIGSIFT_VERDICT_DIGEST = 2,      /* An NDN DigestSha256 matches: intact, but from anyone. */
  SIGSIFT_VERDICT_UNSIGNED = 3,    /* There is no signature. */
  SIGSIFT_VERDICT_INCOMPLETE = 4,  /* Some of the packet's bytes are missing. */
  SIGSIFT_VERDICT_MALFORMED = 5,   /* The bytes break the format's encoding. */
  SIGSIFT_VERDICT_UNSUPPORTED = 6, /* The signature type, curve or digest is not implemented. */
  SIGSIFT_VERDICT_INVALID = 7,     /* The signature does not match, or breaks a rule of its format. */
  SIGSIFT_VERDICT_NO_KEY = 8,      /* The signing key is not known. */
  SIGSIFT_VERDICT_UNTRUSTED = 9,   /* The signature matches, but the key is not trusted for this packet. */
  SIGSIFT_VERDICT_REPLAYED = 10    /* A trusted signed Interest fails a timestamp, nonce or sequence-number rule. */
} sigsift_verdict;

/* Why a packet got its verdict. A newer service may send other numbers up to 255, which are passed on. */
typedef enum sigsift_reason {
  SIGSIFT_REASON_NONE = 0,

  SIGSIFT_REASON_CUT_SHORT = 1,
  SIGSIFT_REASON_SNAP_LENGTH = 2,
  SIGSIFT_REASON_LOST_FRAGMENT = 3,
  SIGSIFT_REASON_LOST_SEGMENT = 4,
  SIGSIFT_REASON_ANONYMISED = 5,

  SIGSIFT_REASON_BAD_ENCODING = 20,
  SIGSIFT_REASON_UNEXPECTED_ELEMENT = 21,
  SIGSIFT_REASON_MISSING_ELEMENT = 22,
  SIGSIFT_REASON_NOT_A_PACKET = 23,
  SIGSIFT_REASON_BAD_LINK_HEADER = 24,
  SIGSIFT_REASON_NACK_WITHOUT_INTEREST = 25,
  SIGSIFT_REASON_CONFLICTING_OVERLAP = 26,
  SIGSIFT_REASON_BAD_BASE64 = 27,
  SIGSIFT_REASON_DUPLICATE_FIELD = 28,
  SIGSIFT_REASON_LEGACY_IN_TOTO = 29,
  SIGSIFT_REASON_ENVELOPE_BESIDE_LIST = 30,
  SIGSIFT_REASON_BAD_MANIFEST = 31,
  SIGSIFT_REASON_UNREADABLE_CERTIFICATE = 32,
  SIGSIFT_REASON_UNREADABLE_EVIDENCE = 33,

  SIGSIFT_REASON_UNKNOWN_SIGNATURE_TYPE = 40,
  SIGSIFT_REASON_UNSUPPORTED_KEY = 41,
  SIGSIFT_REASON_TOO_LARGE = 42,
  SIGSIFT_REASON_UNKNOWN_DIGEST = 43,
  SIGSIFT_REASON_NO_ENVELOPE = 44,

  SIGSIFT_REASON_BAD_SIGNATURE = 60,
  SIGSIFT_REASON_BAD_DIGEST = 61,
  SIGSIFT_REASON_BAD_PARAMETERS_DIGEST = 62,
  SIGSIFT_REASON_MISSING_KEY_LOCATOR = 63,
  SIGSIFT_REASON_KEY_TYPE_MISMATCH = 64,
  SIGSIFT_REASON_SIGNATURE_REQUIRED = 65,
  SIGSIFT_REASON_MISSING_REPLAY_FIELD = 66,
  SIGSIFT_REASON_BAD_WITNESS = 67,
  SIGSIFT_REASON_WRONG_EMBEDDED_KEY = 68,
  SIGSIFT_REASON_SIGNATURE_IN_HEX = 69,
  SIGSIFT_REASON_SIGNATURE_ENCODED_TWICE = 70,
  SIGSIFT_REASON_SIGNED_PAYLOAD_ONLY = 71,
  SIGSIFT_REASON_BAD_PAYLOAD = 72,
  SIGSIFT_REASON_WRONG_NAMESPACE = 73,

  SIGSIFT_REASON_UNKNOWN_KEY = 80,

  SIGSIFT_REASON_NO_ANCHOR = 100,
  SIGSIFT_REASON_MISSING_CERTIFICATE = 101,
  SIGSIFT_REASON_BAD_CERTIFICATE = 102,
  SIGSIFT_REASON_CERTIFICATE_EXPIRED = 103,
  SIGSIFT_REASON_CERTIFICATE_NOT_YET_VALID = 104,
  SIGSIFT_REASON_ISSUER_NOT_ALLOWED = 105,
  SIGSIFT_REASON_CHAIN_TOO_LONG = 106,
  SIGSIFT_REASON_NAME_NOT_ALLOWED = 107,
  SIGSIFT_REASON_SHA1_REFUSED = 108,
  SIGSIFT_REASON_PAYLOAD_TYPE_NOT_ALLOWED = 109,
  SIGSIFT_REASON_BELOW_THRESHOLD = 110,
  SIGSIFT_REASON_ANCHOR_FOR_OTHER_NAMES = 111,
  SIGSIFT_REASON_DISTRUSTED = 112,

  SIGSIFT_REASON_STALE_TIMESTAMP = 120,
  SIGSIFT_REASON_OUTSIDE_GRACE_PERIOD = 121,
  SIGSIFT_REASON_REPEATED_NONCE = 122,
  SIGSIFT_REASON_STALE_SEQUENCE_NUMBER = 123,
  SIGSIFT_REASON_BEFORE_START = 124,

  SIGSIFT_REASON_UNSIGNED_TRAILER = 140,
  SIGSIFT_REASON_WEAK_SHA1 = 141,
  SIGSIFT_REASON_NO_LOG_ENTRY = 160,
  SIGSIFT_REASON_UNKNOWN_LOG = 161,
  SIGSIFT_REASON_WRONG_LOG_ENTRY = 162,
  SIGSIFT_REASON_BAD_ENTRY_TIMESTAMP = 163,
  SIGSIFT_REASON_BAD_INCLUSION_PROOF = 164,
  SIGSIFT_REASON_BAD_CHECKPOINT = 165,
  SIGSIFT_REASON_BAD_TIMESTAMP = 166,
  SIGSIFT_REASON_NO_SIGNING_TIME = 167,
  SIGSIFT_REASON_LOG_NOT_IN_USE = 168,
  SIGSIFT_REASON_UNKNOWN_AUTHORITY = 169,
  SIGSIFT_REASON_AUTHORITY_NOT_IN_USE = 170,
  SIGSIFT_REASON_WRONG_KEY_USAGE = 171,
  SIGSIFT_REASON_UNKNOWN_EXTENSION = 172,
  SIGSIFT_REASON_BAD_TRANSPARENCY_TIMESTAMP = 173,
  SIGSIFT_REASON_WRONG_IDENTITY = 174,
  SIGSIFT_REASON_WRONG_ISSUER = 175,
  SIGSIFT_REASON_WRONG_SUBJECT = 176,
  SIGSIFT_REASON_NOT_AN_AUTHORITY = 177,
  SIGSIFT_REASON_KEYLESS_CERTIFICATE = 178
} sigsift_reason;

/* How a call or a request went. SIGSIFT_OK says nothing about the packet: only the verdict does. */
typedef enum sigsift_status {
  SIGSIFT_OK = 0,
  SIGSIFT_TIMEOUT,        /* There was a connection, but no reply in time. */
  SIGSIFT_DISCONNECTED,   /* There was no connection when time ran out, or two were lost with this request on them. */
  SIGSIFT_PROTOCOL_ERROR, /* The peer sent an unknown verdict, or a reply that nobody asked for. */
  SIGSIFT_TOO_LARGE,      /* The packet is past max_request_bytes, or could never fit in max_queued_bytes. */
  SIGSIFT_QUEUE_FULL,     /* Take a reply, then submit again. */
  SIGSIFT_BUSY,           /* A verify call was made while submitted requests were pending. */
  SIGSIFT_BAD_ADDRESS,    /* The address has the wrong form, or its host is unknown. */
  SIGSIFT_NO_MEMORY
} sigsift_status;

/* The words in sigsift's records, such as "no-key". Verdict and reason 0 are "none"; a number with no word is "unknown". */
const char *sigsift_verdict_code(sigsift_verdict verdict);
const char *sigsift_reason_code(sigsift_reason reason);
const char *sigsift_status_code(sigsift_status status);

/* A field that is 0 takes its default. */
typedef struct sigsift_options {
  uint32_t timeout_ms;          /* From submission to reply, connecting included. Default: 2,000. */
  uint32_t max_queued_requests; /* Requests whose replies have not been taken. Default: 1,024. */
  uint32_t max_queued_bytes;    /* Their packets, plus four bytes each. Default: 4 MiB. */
  uint32_t max_request_bytes;   /* Keep it at or below the service's --max-request. Default: 1 MiB, as there. */
} sigsift_options;

typedef struct sigsift_reply {
  sigsift_verdict verdict; /* SIGSIFT_VERDICT_NONE unless the status is SIGSIFT_OK. */
  sigsift_reason reason;
  sigsift_status status;
  int error; /* With SIGSIFT_DISCONNECTED, the errno of the last connection or attempt. Otherwise 0. */
  void *tag; /* As given to sigsift_submit. */
} sigsift_reply;

typedef struct sigsift_client sigsift_client;

/*
 * Makes a client for unix:PATH, tcp://HOST:PORT or tcp://[IPV6]:PORT, or sets *client to NULL. The options may be NULL.
 * Only this call allocates, or resolves the host, which may block. The first request connects, so the service may be down.
 */
sigsift_status sigsift_open(sigsift_client **client, const char *address, const sigsift_options *options);

/* Frees the client, which may be NULL. Replies not yet taken are lost: if tags own memory, call sigsift_wait first. */
void sigsift_close(sigsift_client *client);

/* Without blocking */

/* Queues a copy of the packet, for sigsift_next or sigsift_wait to send. A reply follows only if this returns SIGSIFT_OK. */
sigsift_status sigsift_submit(sigsift_client *client, const void *packet, size_t length, void *tag);

/* Does the I/O that is possible now, and gives the next reply. Returns false, with *reply zeroed, if none is ready. */
bool sigsift_next(sigsift_client *client, sigsift_reply *reply);

/* What to wait for before calling sigsift_next again. Submitting, and taking replies, both change it. */
typedef struct sigsift_watch {
  int fd;              /* -1 while there is no socket. Only the client reads, writes and closes it. */
  short events;        /* POLLIN and POLLOUT, as poll takes them. */
  int timeout_ms;      /* The longest wait, or -1 for no limit. */
  uint64_t generation; /* Counts sockets from 1. A new one may have the old one's fd, yet epoll must be told of it. */
} sigsift_watch;

sigsift_watch sigsift_watch_for(const sigsift_client *client);

/* The number of accepted requests whose replies have not been taken. */
size_t sigsift_pending(const sigsift_client *client);

/* Blocking. Signals do not cut these calls short. */

/* Waits for the next reply. Returns false, with *reply zeroed, if no request is pending. */
bool sigsift_wait(sigsift_client *client, sigsift_reply *reply);

/* Sends one packet and waits for its reply. No submitted request may be pending. */
sigsift_reply sigsift_verify(sigsift_client *client, const void *packet, size_t length);

typedef struct sigsift_packet {
  const void *bytes;
  size_t length;
} sigsift_packet;

/*
 * Pipelines any number of packets, fills replies[i] for packets[i], and returns how many are valid. The timeout of each
 * starts when the queue has room for it. No submitted request may be pending.
 */
size_t sigsift_verify_many(sigsift_client *client, const sigsift_packet *packets, size_t count, sigsift_reply *replies);

#ifdef __cplusplus
}
#endif

#endif
