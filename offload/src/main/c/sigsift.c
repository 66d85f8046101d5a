/*
 * A request is a 4-byte big-endian length and a packet. A reply is two bytes, and only its position says whose it is.
 *
 * The connection is in one of four states, and `drop` leads from any of them to DOWN:
 *
 *   DOWN        No socket. One is made once a request waits and the back-off has passed.
 *   CONNECTING  The socket is not yet writable.
 *   UP          Requests are written and replies are read.
 *   DRAINING    A write has failed, but replies to what the service did read may still come.
 *
 * Requests and their bytes lie in two rings. Positions only count up, and are reduced when a ring is indexed:
 *
 *   requests  taken <= settled <= submitted    Those before `settled` have their reply, and wait for the caller.
 *   bytes     kept  <= written <= queued       `kept` starts the oldest unsettled request, which may be sent again.
 *
 * What must hold:
 *
 * - All requests have the same timeout, so whether by reply, time or loss, it is always the oldest that settles.
 * - The peer owes `late` replies to requests that timed out, then one for each whole request from `kept` to `written`.
 *   Any other byte from it is a protocol error.
 * - The socket is read before it is written, so a stray reply that has arrived cannot pass for a new request's.
 * - I/O is done only when every settled reply has been taken, so a protocol error can revoke all that came with it.
 */
#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif

#include "sigsift.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define HEADER_BYTES 4
/* Times are nanoseconds on the monotonic clock. */
#define MILLISECOND UINT64_C(1000000)
#define NEVER UINT64_MAX
#define FIRST_BACKOFF (10 * MILLISECOND)
#define LONGEST_BACKOFF (500 * MILLISECOND)
/* A peer that owes something and is silent for this many timeouts counts as gone. */
#define SILENT_TIMEOUTS 3

typedef struct {
  sigsift_reply reply;
  uint64_t deadline;
  uint64_t end; /* The position after its last byte. */
} request;

struct sigsift_client {
  sigsift_options options;
  uint64_t timeout;

  struct sockaddr_un path;
  struct addrinfo *hosts;      /* NULL for a Unix socket. */
  const struct addrinfo *host; /* The one in use, or to try next. */

  request *requests;
  uint64_t taken, settled, submitted;
  unsigned char *bytes;
  uint64_t kept, written, queued;
  uint64_t written_before; /* The furthest that an earlier connection got. */

  enum { DOWN, CONNECTING, UP, DRAINING } state;
  int fd, error;
  uint64_t generation, late;
  unsigned char half_reply; /* A verdict whose reason has not come yet, or 0. */
  uint64_t silent_since, retry_at, backoff;
};

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

static uint64_t clock_now(void) {
  struct timespec now = {0, 0};
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000 * MILLISECOND + (uint64_t)now.tv_nsec;
}

/* The queue */

static request *request_at(const sigsift_client *c, uint64_t position) {
  return &c->requests[position % c->options.max_queued_requests];
}

static bool has_unsettled(const sigsift_client *c) { return c->settled < c->submitted; }

static request *oldest(const sigsift_client *c) { return request_at(c, c->settled); }

static bool oldest_is_written(const sigsift_client *c) { return has_unsettled(c) && oldest(c)->end <= c->written; }

/* Settles the oldest request, without a verdict so far. What was not written of it never will be. */
static sigsift_reply *settle(sigsift_client *c, sigsift_status status) {
  request *r = request_at(c, c->settled++);
  c->kept = r->end;
  if (c->written < c->kept) c->written = c->kept;
  r->reply.status = status;
  r->reply.error = status == SIGSIFT_DISCONNECTED ? c->error : 0;
  return &r->reply;
}

static void append(sigsift_client *c, const unsigned char *bytes, size_t length) {
  if (length == 0) return;
  size_t offset = (size_t)(c->queued % c->options.max_queued_bytes);
  size_t first = (size_t)least(length, c->options.max_queued_bytes - offset);
  memcpy(c->bytes + offset, bytes, first);
  memcpy(c->bytes, bytes + first, length - first);
  c->queued += length;
}

/* The connection */

/* Ends the connection. Its unanswered requests go on the next, except those that were already on their second. */
static void drop(sigsift_client *c, int error, uint64_t now) {
  if (c->fd >= 0) close(c->fd);
  if (c->host && c->state <= CONNECTING) c->host = c->host->ai_next ? c->host->ai_next : c->hosts;
  c->state = DOWN;
  c->fd = -1;
  c->error = error;
  c->late = 0;
  c->half_reply = 0;

  uint64_t written_twice = least(c->written, c->written_before);
  if (c->written_before < c->written) c->written_before = c->written;
  while (c->kept < written_twice) settle(c, SIGSIFT_DISCONNECTED);
  c->written = c->kept;

  /* However long the service has been down, each request sees a few attempts. */
  c->backoff = least(c->backoff ? 2 * c->backoff : FIRST_BACKOFF, least(LONGEST_BACKOFF, c->timeout / 4));
  c->retry_at = now + c->backoff;
}

/* The peer is out of step, so nothing that it was sent and nothing that it has just said can be relied on. */
static void reject_peer(sigsift_client *c, uint64_t now) {
  while (c->kept < c->written) settle(c, SIGSIFT_PROTOCOL_ERROR);
  for (uint64_t i = c->taken; i < c->settled; i++) {
    sigsift_reply *reply = &request_at(c, i)->reply;
    *reply = (sigsift_reply){.status = SIGSIFT_PROTOCOL_ERROR, .tag = reply->tag};
  }
  drop(c, EPROTO, now);
}

static bool open_socket(sigsift_client *c) {
  int type = SOCK_STREAM, on = 1;
#ifdef SOCK_CLOEXEC
  type |= SOCK_CLOEXEC; /* Another thread could fork before the fcntl. */
#endif
  c->fd = socket(c->host ? c->host->ai_family : AF_UNIX, type, 0);
  c->generation++;
  return c->fd >= 0 && fcntl(c->fd, F_SETFD, FD_CLOEXEC) == 0 && fcntl(c->fd, F_SETFL, O_NONBLOCK) == 0 &&
         (!c->host || setsockopt(c->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0);
}

static void start_connecting(sigsift_client *c, uint64_t now) {
  const struct sockaddr *address = c->host ? c->host->ai_addr : (const struct sockaddr *)&c->path;
  socklen_t length = c->host ? c->host->ai_addrlen : (socklen_t)sizeof c->path;
  c->silent_since = now;
  if (!open_socket(c)) drop(c, errno, now);
  else if (connect(c->fd, address, length) == 0) c->state = UP;
  else if (errno == EINPROGRESS || errno == EINTR) c->state = CONNECTING;
  else drop(c, errno, now);
}

static void finish_connecting(sigsift_client *c, uint64_t now) {
  struct pollfd writable = {.fd = c->fd, .events = POLLOUT};
  if (poll(&writable, 1, 0) <= 0) return;
  int error = 0;
  socklen_t length = sizeof error;
  if (getsockopt(c->fd, SOL_SOCKET, SO_ERROR, &error, &length) != 0) error = errno;
  if (error) drop(c, error, now);
  else c->state = UP;
}

/* Returns false if the byte breaks the protocol. */
static bool take_byte(sigsift_client *c, unsigned char byte) {
  if (c->late == 0 && !oldest_is_written(c)) return false;
  if (c->half_reply == 0) {
    c->half_reply = byte;
    return byte >= SIGSIFT_VERDICT_VALID && byte <= SIGSIFT_VERDICT_REPLAYED;
  }
  if (c->late > 0) {
    c->late--;
  } else {
    sigsift_reply *reply = settle(c, SIGSIFT_OK);
    reply->verdict = (sigsift_verdict)c->half_reply;
    reply->reason = (sigsift_reason)byte;
    c->backoff = 0;
  }
  c->half_reply = 0;
  return true;
}

static bool would_block(int error) { return error == EAGAIN || error == EWOULDBLOCK; }

static void read_replies(sigsift_client *c, uint64_t now) {
  while (c->state >= UP) {
    unsigned char bytes[2048];
    ssize_t count = recv(c->fd, bytes, sizeof bytes, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0 && would_block(errno)) return;
    if (count <= 0) drop(c, count == 0 ? ECONNRESET : errno, now);
    else c->silent_since = now;
    for (ssize_t i = 0; i < count && c->state != DOWN; i++) {
      if (!take_byte(c, bytes[i])) reject_peer(c, now);
    }
  }
}

static bool awaits_peer(const sigsift_client *c) {
  return c->state == UP ? c->late > 0 || c->kept < c->written : c->state != DOWN;
}

static uint64_t silence_deadline(const sigsift_client *c) {
  return awaits_peer(c) ? c->silent_since + SILENT_TIMEOUTS * c->timeout : NEVER;
}

static void write_requests(sigsift_client *c, uint64_t now) {
  if (!awaits_peer(c)) c->silent_since = now;
  while (c->state == UP && c->written < c->queued) {
    size_t offset = (size_t)(c->written % c->options.max_queued_bytes);
    size_t length = (size_t)least(c->queued - c->written, c->options.max_queued_bytes - offset);
    ssize_t count = send(c->fd, c->bytes + offset, length, MSG_NOSIGNAL);
    if (count >= 0) {
      c->written += (uint64_t)count;
    } else if (would_block(errno)) {
      return;
    } else if (errno != EINTR) {
      c->error = errno;
      c->state = DRAINING;
    }
  }
}

/* A request that is cut off ends its connection. That loses nothing: all before it have expired, and none after it is written. */
static void expire(sigsift_client *c, uint64_t now) {
  bool cut_off = false;
  while (has_unsettled(c) && oldest(c)->deadline <= now) {
    if (oldest_is_written(c)) c->late++;
    else if (c->kept < c->written) cut_off = true;
    if (c->state == CONNECTING && c->error == 0) c->error = ETIMEDOUT;
    settle(c, c->state == UP ? SIGSIFT_TIMEOUT : SIGSIFT_DISCONNECTED);
  }
  if (cut_off || silence_deadline(c) <= now) drop(c, ETIMEDOUT, now);
}

/* Reading comes before expiry, so that a caller who was slow to ask still gets the replies that have arrived. */
static void advance(sigsift_client *c) {
  uint64_t now = clock_now();
  if (c->state == CONNECTING) finish_connecting(c, now);
  read_replies(c, now);
  expire(c, now);
  if (c->state == DOWN && has_unsettled(c) && c->retry_at <= now) start_connecting(c, now);
  write_requests(c, now);
}

/* Opening and closing */

static sigsift_status set_path(sigsift_client *c, const char *path) {
  size_t length = strlen(path);
  if (length == 0 || length >= sizeof c->path.sun_path) return SIGSIFT_BAD_ADDRESS;
  c->path.sun_family = AF_UNIX;
  memcpy(c->path.sun_path, path, length);
  return SIGSIFT_OK;
}

/* getaddrinfo would take a service's name too, and may wrap a number that is too large. */
static bool is_port(const char *text) {
  unsigned long port = strtoul(text, NULL, 10);
  return text[strspn(text, "0123456789")] == '\0' && port >= 1 && port <= 65535;
}

static sigsift_status resolve(sigsift_client *c, const char *text) {
  char host[256] = "";
  bool bracketed = text[0] == '[';
  if (bracketed) text++;
  size_t length = strcspn(text, bracketed ? "]" : ":/[");
  const char *colon = text + length + (text[length] == ']');
  if (length == 0 || length >= sizeof host || *colon != ':' || !is_port(colon + 1)) return SIGSIFT_BAD_ADDRESS;
  memcpy(host, text, length);

  struct addrinfo hints = {.ai_flags = AI_NUMERICSERV | (bracketed ? AI_NUMERICHOST : 0), .ai_socktype = SOCK_STREAM};
  struct addrinfo *hosts;
  int error = getaddrinfo(host, colon + 1, &hints, &hosts);
  if (error) return error == EAI_MEMORY ? SIGSIFT_NO_MEMORY : SIGSIFT_BAD_ADDRESS;
  c->host = c->hosts = hosts;
  return SIGSIFT_OK;
}

static sigsift_status set_address(sigsift_client *c, const char *address) {
  if (address && strncmp(address, "unix:", 5) == 0) return set_path(c, address + 5);
  if (address && strncmp(address, "tcp://", 6) == 0) return resolve(c, address + 6);
  return SIGSIFT_BAD_ADDRESS;
}

sigsift_status sigsift_open(sigsift_client **client, const char *address, const sigsift_options *options) {
  *client = NULL;
  sigsift_client *c = calloc(1, sizeof *c);
  if (!c) return SIGSIFT_NO_MEMORY;
  if (options) c->options = *options;
  if (c->options.timeout_ms == 0) c->options.timeout_ms = 2000;
  if (c->options.max_queued_requests == 0) c->options.max_queued_requests = 1024;
  if (c->options.max_queued_bytes == 0) c->options.max_queued_bytes = 4 << 20;
  if (c->options.max_request_bytes == 0) c->options.max_request_bytes = 1 << 20;
  c->timeout = c->options.timeout_ms * MILLISECOND;
  c->fd = -1;
  c->requests = calloc(c->options.max_queued_requests, sizeof *c->requests);
  c->bytes = malloc(c->options.max_queued_bytes);

  sigsift_status status = c->requests && c->bytes ? set_address(c, address) : SIGSIFT_NO_MEMORY;
  if (status == SIGSIFT_OK) *client = c;
  else sigsift_close(c);
  return status;
}

void sigsift_close(sigsift_client *c) {
  if (!c) return;
  if (c->fd >= 0) close(c->fd);
  if (c->hosts) freeaddrinfo(c->hosts);
  free(c->requests);
  free(c->bytes);
  free(c);
}

/* Without blocking */

size_t sigsift_pending(const sigsift_client *c) { return (size_t)(c->submitted - c->taken); }

sigsift_status sigsift_submit(sigsift_client *c, const void *packet, size_t length, void *tag) {
  uint64_t size = HEADER_BYTES + (uint64_t)length;
  if (length > c->options.max_request_bytes || size > c->options.max_queued_bytes) return SIGSIFT_TOO_LARGE;
  if (sigsift_pending(c) == c->options.max_queued_requests) return SIGSIFT_QUEUE_FULL;
  if (c->queued - c->kept + size > c->options.max_queued_bytes) return SIGSIFT_QUEUE_FULL;

  uint32_t header = htonl((uint32_t)length);
  append(c, (const unsigned char *)&header, HEADER_BYTES);
  append(c, packet, length);
  *request_at(c, c->submitted++) = (request){.reply = {.tag = tag}, .deadline = clock_now() + c->timeout, .end = c->queued};
  return SIGSIFT_OK;
}

bool sigsift_next(sigsift_client *c, sigsift_reply *reply) {
  if (c->taken == c->settled) advance(c);
  bool ready = c->taken < c->settled;
  *reply = ready ? request_at(c, c->taken++)->reply : (sigsift_reply){.verdict = SIGSIFT_VERDICT_NONE};
  return ready;
}

static uint64_t next_deadline(const sigsift_client *c) {
  if (c->taken < c->settled) return 0;
  if (!has_unsettled(c)) return silence_deadline(c);
  return least(oldest(c)->deadline, c->state == DOWN ? c->retry_at : silence_deadline(c));
}

sigsift_watch sigsift_watch_for(const sigsift_client *c) {
  sigsift_watch watch = {.fd = c->fd, .timeout_ms = -1, .generation = c->generation};
  if (c->state >= UP) watch.events |= POLLIN;
  if (c->state == CONNECTING || (c->state == UP && c->written < c->queued)) watch.events |= POLLOUT;
  uint64_t deadline = next_deadline(c), now = clock_now();
  /* Rounded up, or the caller would spin through the last millisecond. */
  if (deadline != NEVER) watch.timeout_ms = deadline <= now ? 0 : (int)least((deadline - now - 1) / MILLISECOND + 1, INT_MAX);
  return watch;
}

/* Blocking */

bool sigsift_wait(sigsift_client *c, sigsift_reply *reply) {
  while (!sigsift_next(c, reply)) {
    if (sigsift_pending(c) == 0) return false;
    sigsift_watch watch = sigsift_watch_for(c);
    struct pollfd awaited = {.fd = watch.fd, .events = watch.events};
    poll(&awaited, 1, watch.timeout_ms); /* If it fails or is interrupted, the deadline still ends the loop. */
  }
  return true;
}

/* Waits for a reply whose tag says where it belongs. */
static void deliver(sigsift_client *c) {
  sigsift_reply reply;
  if (!sigsift_wait(c, &reply)) return;
  sigsift_reply *place = reply.tag;
  reply.tag = NULL;
  *place = reply;
}

size_t sigsift_verify_many(sigsift_client *c, const sigsift_packet *packets, size_t count, sigsift_reply *replies) {
  bool busy = sigsift_pending(c) > 0;
  for (size_t i = 0; i < count; i++) {
    sigsift_status status = SIGSIFT_BUSY;
    while (!busy && (status = sigsift_submit(c, packets[i].bytes, packets[i].length, &replies[i])) == SIGSIFT_QUEUE_FULL) deliver(c);
    replies[i] = (sigsift_reply){.status = status};
  }
  while (!busy && sigsift_pending(c) > 0) deliver(c);

  size_t valid = 0;
  for (size_t i = 0; i < count; i++) valid += replies[i].verdict == SIGSIFT_VERDICT_VALID;
  return valid;
}

sigsift_reply sigsift_verify(sigsift_client *c, const void *packet, size_t length) {
  sigsift_reply reply;
  sigsift_verify_many(c, &(sigsift_packet){packet, length}, 1, &reply);
  return reply;
}

/* Code words */

#define WORD(words, number) ((size_t)(number) < sizeof words / sizeof *words && words[number] ? words[number] : "unknown")

const char *sigsift_status_code(sigsift_status status) {
  static const char *const WORDS[] = {"ok",         "timeout", "disconnected", "protocol-error", "too-large",
                                      "queue-full", "busy",    "bad-address",  "no-memory"};
  return WORD(WORDS, status);
}

const char *sigsift_verdict_code(sigsift_verdict verdict) {
  static const char *const WORDS[] = {"none",        "valid",   "digest", "unsigned",  "incomplete", "malformed",
                                      "unsupported", "invalid", "no-key", "untrusted", "replayed"};
  return WORD(WORDS, verdict);
}

const char *sigsift_reason_code(sigsift_reason reason) {
  static const char *const WORDS[] = {
      [0] = "none", [1] = "cut-short", [2] = "snap-length", [3] = "lost-fragment", [4] = "lost-segment",
      [5] = "anonymised",
      [20] = "bad-encoding", [21] = "unexpected-element", [22] = "missing-element", [23] = "not-a-packet",
      [24] = "bad-link-header", [25] = "nack-without-interest", [26] = "conflicting-overlap", [27] = "bad-base64",
      [28] = "duplicate-field", [29] = "legacy-in-toto", [30] = "envelope-beside-list", [31] = "bad-manifest",
      [40] = "unknown-signature-type", [41] = "unsupported-key", [42] = "too-large", [43] = "unknown-digest",
      [44] = "no-envelope",
      [60] = "bad-signature", [61] = "bad-digest", [62] = "bad-parameters-digest", [63] = "missing-key-locator",
      [64] = "key-type-mismatch", [65] = "signature-required", [66] = "missing-replay-field", [67] = "bad-witness",
      [68] = "wrong-embedded-key", [69] = "signature-in-hex", [70] = "signature-encoded-twice",
      [71] = "signed-payload-only", [72] = "bad-payload",
      [80] = "unknown-key",
      [100] = "no-anchor", [101] = "missing-certificate", [102] = "bad-certificate", [103] = "certificate-expired",
      [104] = "certificate-not-yet-valid", [105] = "issuer-not-allowed", [106] = "chain-too-long",
      [107] = "name-not-allowed", [108] = "sha1-refused", [109] = "payload-type-not-allowed", [110] = "below-threshold",
      [111] = "anchor-for-other-names", [112] = "distrusted",
      [120] = "stale-timestamp", [121] = "outside-grace-period", [122] = "repeated-nonce",
      [123] = "stale-sequence-number", [124] = "before-start",
      [140] = "unsigned-trailer", [141] = "weak-sha1",
      [32] = "unreadable-certificate", [33] = "unreadable-evidence", [73] = "wrong-namespace",
      [160] = "no-log-entry", [161] = "unknown-log", [162] = "wrong-log-entry",
      [163] = "bad-entry-timestamp", [164] = "bad-inclusion-proof", [165] = "bad-checkpoint",
      [166] = "bad-timestamp", [167] = "no-signing-time", [168] = "log-not-in-use",
      [169] = "unknown-authority", [170] = "authority-not-in-use", [171] = "wrong-key-usage",
      [172] = "unknown-extension", [173] = "bad-transparency-timestamp", [174] = "wrong-identity",
      [175] = "wrong-issuer", [176] = "wrong-subject", [177] = "not-an-authority",
      [178] = "keyless-certificate",
  };
  return WORD(WORDS, reason);
}
