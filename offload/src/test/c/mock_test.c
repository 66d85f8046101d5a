/*
 * The client against peers that misbehave. A test plays the peer itself, on a Unix socket, and moves the library's clock
 * by hand, so nothing depends on scheduling. Only the tests of blocking calls and TCP let real time pass.
 */
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "check.h"

#define TIMEOUT_MS 1000
#define FIRST_BACKOFF_MS 10
#define VALID "\1\0"
#define INVALID "\7\74"
#define SAY(bytes) CHECK(send(peer, bytes, sizeof bytes - 1, MSG_NOSIGNAL) == sizeof bytes - 1)

/* More than a socket's buffers hold. */
static unsigned char huge[16 << 20];
static const sigsift_options ROOMY = {.max_queued_bytes = 2 * sizeof huge, .max_request_bytes = sizeof huge};
static const sigsift_options DEFAULTS;

static sigsift_client *client;
static int listener = -1, peer = -1;
static bool real_time;
static long now_ms = 1000000;

/* The library is compiled to call this instead of clock_gettime. */
int test_clock_gettime(clockid_t clock, struct timespec *time) {
  CHECK(clock == CLOCK_MONOTONIC);
  *time = (struct timespec){.tv_sec = now_ms / 1000, .tv_nsec = now_ms % 1000 * 1000000};
  return real_time ? clock_gettime(clock, time) : 0;
}

static void hang_up(int *fd) {
  if (*fd >= 0) close(*fd);
  *fd = -1;
}

static void stop_listening(void) {
  hang_up(&listener);
  unlink("mock");
}

static void start_listening(void) {
  struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "mock"};
  listener = socket(AF_UNIX, SOCK_STREAM, 0);
  CHECK(bind(listener, (struct sockaddr *)&address, sizeof address) == 0 && listen(listener, 8) == 0);
}

static void end(void) {
  sigsift_close(client);
  client = NULL;
  hang_up(&peer);
  stop_listening();
  real_time = false;
}

static void begin(sigsift_options options) {
  end();
  start_listening();
  if (options.timeout_ms == 0) options.timeout_ms = TIMEOUT_MS;
  client = open_client("unix:mock", options);
}

static bool is_readable(int fd) { return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, 0) == 1; }

static void accept_peer(void) {
  hang_up(&peer);
  CHECK((peer = accept(listener, NULL, NULL)) >= 0);
}

static bool read_fully(void *bytes, size_t length) {
  return length == 0 || recv(peer, bytes, length, MSG_WAITALL) == (ssize_t)length;
}

/* Each letter is a one-byte packet, and its own tag. */
static void submit(const char *letters) {
  for (; *letters; letters++) CHECK(sigsift_submit(client, letters, 1, TAG(*letters)) == SIGSIFT_OK);
}

static void peer_reads(const char *letters) {
  for (; *letters; letters++) {
    char frame[5], expected[5] = {0, 0, 0, 1, *letters};
    CHECK(read_fully(frame, 5) && memcmp(frame, expected, 5) == 0);
  }
  CHECK(!is_readable(peer));
}

static bool is_quiet(void) {
  sigsift_reply reply = {.verdict = SIGSIFT_VERDICT_VALID};
  return !sigsift_next(client, &reply) && reply.verdict == SIGSIFT_VERDICT_NONE;
}

static bool receives(char letter, sigsift_verdict verdict) {
  sigsift_reply reply;
  return sigsift_next(client, &reply) && reply.tag == TAG(letter) && reply.status == SIGSIFT_OK && reply.verdict == verdict;
}

static bool fails(char letter, sigsift_status status) {
  sigsift_reply reply;
  return sigsift_next(client, &reply) && reply.tag == TAG(letter) && is_failure(reply, status);
}

static bool is_down(void) { return sigsift_watch_for(client).fd == -1; }

/* Lets any back-off pass, and expects a new connection that carries exactly these requests. */
static void connects_with(const char *letters) {
  CHECK(is_down());
  now_ms += sigsift_watch_for(client).timeout_ms;
  CHECK(is_quiet() && is_readable(listener));
  accept_peer();
  peer_reads(letters);
}

static void begin_with(const char *letters) {
  begin(DEFAULTS);
  submit(letters);
  connects_with(letters);
}

static void recovers(void) {
  submit("z");
  connects_with("z");
  SAY(INVALID);
  CHECK(receives('z', SIGSIFT_VERDICT_INVALID) && sigsift_pending(client) == 0);
}

/* Replies */

static void takes_replies_one_byte_at_a_time(void) {
  begin_with("ab");
  SAY("\1");
  CHECK(is_quiet());
  SAY("\0");
  CHECK(receives('a', SIGSIFT_VERDICT_VALID) && is_quiet());
  SAY("\12");
  CHECK(is_quiet());
  SAY("\172");
  CHECK(receives('b', SIGSIFT_VERDICT_REPLAYED) && is_quiet());
}

static void passes_on_a_reason_from_a_newer_service(void) {
  begin_with("a");
  SAY("\7\377");
  sigsift_reply reply;
  CHECK(sigsift_next(client, &reply) && reply.verdict == SIGSIFT_VERDICT_INVALID && reply.reason == 255);
  CHECK(strcmp(sigsift_reason_code(reply.reason), "unknown") == 0);
}

static void rejects_an_unknown_verdict_and_all_that_came_with_it(unsigned char verdict) {
  begin_with("abc");
  CHECK(send(peer, (unsigned char[]){1, 0, verdict, 0, 1, 0}, 6, 0) == 6);
  for (char letter = 'a'; letter <= 'c'; letter++) CHECK(fails(letter, SIGSIFT_PROTOCOL_ERROR));
  recovers();
}

static void revokes_replies_that_come_with_one_too_many(void) {
  begin_with("a");
  SAY(VALID VALID);
  CHECK(fails('a', SIGSIFT_PROTOCOL_ERROR));
  recovers();
}

static void never_gives_a_stray_reply_to_the_next_request(size_t length) {
  begin_with("a");
  SAY(VALID);
  CHECK(receives('a', SIGSIFT_VERDICT_VALID));
  CHECK(send(peer, VALID, length, 0) == (ssize_t)length);
  submit("b");
  CHECK(is_quiet());
  connects_with("b");
}

static void rejects_a_reply_to_a_request_that_is_partly_written(void) {
  begin(ROOMY);
  CHECK(sigsift_submit(client, huge, sizeof huge, TAG('h')) == SIGSIFT_OK && is_quiet());
  accept_peer();
  SAY(VALID);
  CHECK(fails('h', SIGSIFT_PROTOCOL_ERROR));
  recovers();
}

/* Time */

static void never_gives_a_late_reply_to_a_later_request(void) {
  begin_with("ab");
  SAY("\1");
  now_ms += TIMEOUT_MS - 1;
  CHECK(is_quiet() && sigsift_watch_for(client).timeout_ms == 1);
  now_ms += 1;
  CHECK(fails('a', SIGSIFT_TIMEOUT) && sigsift_watch_for(client).timeout_ms == 0 && fails('b', SIGSIFT_TIMEOUT));
  submit("c");
  CHECK(is_quiet());
  peer_reads("c");
  SAY("\0" VALID);
  CHECK(is_quiet());
  SAY(INVALID);
  CHECK(receives('c', SIGSIFT_VERDICT_INVALID));
}

static void keeps_a_reply_for_a_caller_who_is_slow_to_ask(void) {
  begin_with("a");
  SAY(VALID);
  now_ms += 10 * TIMEOUT_MS;
  CHECK(receives('a', SIGSIFT_VERDICT_VALID));
}

static void neither_sends_nor_awaits_a_request_that_expired_in_the_queue(void) {
  begin_with("a");
  submit("b");
  now_ms += TIMEOUT_MS;
  submit("c");
  CHECK(fails('a', SIGSIFT_TIMEOUT) && fails('b', SIGSIFT_TIMEOUT));
  peer_reads("c");
  SAY(VALID INVALID);
  CHECK(receives('c', SIGSIFT_VERDICT_INVALID));
}

static void replaces_a_silent_connection(void) {
  begin_with("a");
  now_ms += TIMEOUT_MS;
  CHECK(fails('a', SIGSIFT_TIMEOUT) && sigsift_watch_for(client).timeout_ms == 2 * TIMEOUT_MS);
  now_ms += 2 * TIMEOUT_MS - 1;
  submit("b");
  CHECK(is_quiet() && !is_down());
  now_ms += 1;
  CHECK(is_quiet());
  connects_with("b");
  SAY(VALID);
  CHECK(receives('b', SIGSIFT_VERDICT_VALID));
}

static void keeps_a_connection_that_always_owes_a_reply_but_answers(void) {
  begin_with("a");
  for (int i = 0; i < 20; i++) {
    submit("a");
    CHECK(is_quiet());
    peer_reads("a");
    now_ms += TIMEOUT_MS / 3;
    SAY(VALID);
    CHECK(receives('a', SIGSIFT_VERDICT_VALID) && !is_down());
  }
}

static void keeps_an_idle_connection(void) {
  begin_with("a");
  SAY(VALID);
  CHECK(receives('a', SIGSIFT_VERDICT_VALID));
  sigsift_watch watch = sigsift_watch_for(client);
  CHECK(watch.timeout_ms == -1 && watch.events == POLLIN && (fcntl(watch.fd, F_GETFD) & FD_CLOEXEC));
  now_ms += 100 * TIMEOUT_MS;
  submit("b");
  CHECK(is_quiet() && is_quiet() && sigsift_watch_for(client).generation == watch.generation);
  peer_reads("b");
}

static void leaves_a_peer_that_never_reads_once_a_request_is_cut_off(void) {
  begin(ROOMY);
  CHECK(sigsift_submit(client, huge, sizeof huge, TAG('h')) == SIGSIFT_OK && is_quiet());
  accept_peer();
  CHECK(sigsift_watch_for(client).events == (POLLIN | POLLOUT));
  now_ms += TIMEOUT_MS / 2;
  submit("a");
  now_ms += TIMEOUT_MS / 2;
  CHECK(fails('h', SIGSIFT_TIMEOUT));
  connects_with("a");
}

/* Lost connections */

static void resends_what_a_stopping_service_left_unanswered(void) {
  begin_with("abc");
  uint64_t generation = sigsift_watch_for(client).generation;
  SAY(VALID);
  CHECK(shutdown(peer, SHUT_WR) == 0 && receives('a', SIGSIFT_VERDICT_VALID));
  connects_with("bc");
  CHECK(sigsift_watch_for(client).generation == generation + 1);
  SAY(INVALID VALID);
  CHECK(receives('b', SIGSIFT_VERDICT_INVALID) && receives('c', SIGSIFT_VERDICT_VALID));
}

static void forgets_half_a_reply_with_its_connection(void) {
  begin_with("a");
  SAY("\1");
  hang_up(&peer);
  CHECK(is_quiet());
  connects_with("a");
  SAY(INVALID);
  CHECK(receives('a', SIGSIFT_VERDICT_INVALID));
}

static void resends_each_request_only_once(void) {
  begin_with("a");
  hang_up(&peer);
  CHECK(is_quiet());
  submit("b");
  connects_with("ab");
  hang_up(&peer);
  CHECK(fails('a', SIGSIFT_DISCONNECTED));
  connects_with("b");
  hang_up(&peer);
  CHECK(fails('b', SIGSIFT_DISCONNECTED));
  recovers();
}

/* SIGPIPE has its default action here, and would end the program. */
static void reads_on_after_a_failed_write(void) {
  begin_with("a");
  CHECK(shutdown(peer, SHUT_RD) == 0);
  submit("b");
  CHECK(is_quiet() && sigsift_watch_for(client).events == POLLIN);
  SAY(VALID);
  hang_up(&peer);
  CHECK(receives('a', SIGSIFT_VERDICT_VALID));
  connects_with("b");
}

static void backs_off_while_the_service_is_down(void) {
  begin(DEFAULTS);
  stop_listening();
  CHECK(is_quiet() && sigsift_watch_for(client).timeout_ms == -1);
  submit("a");
  const int waits[] = {10, 20, 40, 80, 160, 250, 250, 190};
  for (size_t i = 0; i < COUNT(waits); i++) {
    CHECK(is_quiet() && is_down() && sigsift_watch_for(client).timeout_ms == waits[i]);
    now_ms += waits[i];
  }
  sigsift_reply reply;
  CHECK(sigsift_next(client, &reply) && is_failure(reply, SIGSIFT_DISCONNECTED) && reply.error == ENOENT);
  start_listening();
  recovers();
  hang_up(&peer);
  submit("b");
  CHECK(is_quiet() && sigsift_watch_for(client).timeout_ms == FIRST_BACKOFF_MS);
}

/* Limits and addresses */

static void refuses_requests_past_the_count_until_a_reply_is_taken(void) {
  begin((sigsift_options){.max_queued_requests = 2});
  submit("ab");
  CHECK(sigsift_submit(client, "c", 1, NULL) == SIGSIFT_QUEUE_FULL && sigsift_pending(client) == 2);
  connects_with("ab");
  SAY(VALID INVALID);
  CHECK(receives('a', SIGSIFT_VERDICT_VALID));
  submit("c");
  CHECK(sigsift_submit(client, "d", 1, NULL) == SIGSIFT_QUEUE_FULL && receives('b', SIGSIFT_VERDICT_INVALID));
}

/* Five-byte frames in eleven bytes wrap at every offset. */
static void refuses_requests_past_the_bytes_and_wraps_around(void) {
  begin((sigsift_options){.max_queued_bytes = 11});
  CHECK(sigsift_submit(client, huge, 8, NULL) == SIGSIFT_TOO_LARGE);
  submit("a");
  connects_with("a");
  for (char next[] = "b"; next[0] <= 'z'; next[0]++) {
    submit(next);
    CHECK(sigsift_submit(client, NULL, 0, NULL) == SIGSIFT_QUEUE_FULL);
    SAY(VALID);
    CHECK(receives((char)(next[0] - 1), SIGSIFT_VERDICT_VALID));
    peer_reads(next);
  }
}

static void refuses_what_the_service_would_hang_up_on(void) {
  begin(DEFAULTS);
  CHECK(is_failure(sigsift_verify(client, huge, (1 << 20) + 1), SIGSIFT_TOO_LARGE));
  CHECK(sigsift_submit(client, huge, SIZE_MAX, NULL) == SIGSIFT_TOO_LARGE && sigsift_pending(client) == 0);
}

static void refuses_bad_addresses(void) {
  char long_path[400] = "unix:", long_host[400] = "tcp://";
  memset(long_path + 5, 'a', 300);
  memset(long_host + 6, 'a', 300);
  const char *bad[] = {NULL, "", "mock", "unix:", long_path, "udp://127.0.0.1:1", "tcp://", "tcp://:1", strcat(long_host, ":1"),
                       "tcp://127.0.0.1", "tcp://127.0.0.1:", "tcp://127.0.0.1:0", "tcp://127.0.0.1:65536",
                       "tcp://127.0.0.1:+1", "tcp://127.0.0.1:1/", "tcp://::1:1", "tcp://[::1]", "tcp://[::1:1",
                       "tcp://[::1]1", "tcp://[]:1", "tcp://[localhost]:1"};
  for (size_t i = 0; i < COUNT(bad); i++) {
    sigsift_client *opened = TAG(1);
    CHECK(sigsift_open(&opened, bad[i], NULL) == SIGSIFT_BAD_ADDRESS && opened == NULL);
  }
}

static void has_a_word_for_every_status(void) {
  CHECK(strcmp(sigsift_status_code(SIGSIFT_OK), "ok") == 0);
  CHECK(strcmp(sigsift_status_code(SIGSIFT_NO_MEMORY), "no-memory") == 0);
  CHECK(strcmp(sigsift_status_code((sigsift_status)(SIGSIFT_NO_MEMORY + 1)), "unknown") == 0);
}

/* Blocking calls and TCP */

static void does_not_verify_past_submitted_requests(void) {
  begin_with("a");
  SAY(VALID);
  CHECK(is_failure(sigsift_verify(client, "b", 1), SIGSIFT_BUSY) && receives('a', SIGSIFT_VERDICT_VALID));
  sigsift_reply reply;
  CHECK(!sigsift_wait(client, &reply));
}

static void ignore(int signal) { (void)signal; }

static void waits_out_a_stall_through_signals(void) {
  begin((sigsift_options){.timeout_ms = 100});
  real_time = true;
  timer_t timer;
  CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = ignore}, NULL) == 0);
  CHECK(timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0);
  CHECK(timer_settime(timer, 0, &(struct itimerspec){.it_interval = {0, 5000000}, .it_value = {0, 5000000}}, NULL) == 0);
  struct timespec before, after;
  clock_gettime(CLOCK_MONOTONIC, &before);
  sigsift_reply reply = sigsift_verify(client, "a", 1);
  clock_gettime(CLOCK_MONOTONIC, &after);
  timer_delete(timer);
  /* On a busy machine, time can run out before the first attempt to connect. */
  CHECK(is_failure(reply, SIGSIFT_TIMEOUT) || is_failure(reply, SIGSIFT_DISCONNECTED));
  CHECK((after.tv_sec - before.tv_sec) * 1000000000LL + (after.tv_nsec - before.tv_nsec) >= 100000000);
}

/* A child that, like the service, reads no more while its replies are not taken. A packet's first byte is its verdict. */
static pid_t fork_echo(void) {
  pid_t child = fork();
  CHECK(child >= 0);
  if (child > 0) return child;
  accept_peer();
  setsockopt(peer, SOL_SOCKET, SO_SNDBUF, &(int){1}, sizeof(int));
  unsigned char frame[4 + 255];
  while (read_fully(frame, 4) && read_fully(frame + 4, frame[3]) && send(peer, (unsigned char[]){frame[4], 0}, 2, 0) == 2) {}
  _exit(0);
}

static void reap(pid_t child) {
  end();
  CHECK(waitpid(child, NULL, 0) == child);
}

static void verifies_many_under_back_pressure(uint32_t queue) {
  static sigsift_packet packets[20000];
  static sigsift_reply replies[COUNT(packets)];
  static unsigned char kinds[10][200];
  for (unsigned char i = 0; i < 10; i++) kinds[i][0] = (unsigned char)(i + 1);
  for (size_t i = 0; i < COUNT(packets); i++) packets[i] = (sigsift_packet){kinds[i % 10], 1 + i % 200};
  packets[5] = (sigsift_packet){huge, sizeof huge};

  begin((sigsift_options){.timeout_ms = PATIENT_MS, .max_queued_requests = queue});
  real_time = true;
  pid_t child = fork_echo();
  CHECK(sigsift_verify_many(client, packets, COUNT(packets), replies) == COUNT(packets) / 10);
  for (size_t i = 0; i < COUNT(packets); i++) {
    CHECK(i == 5 ? is_failure(replies[i], SIGSIFT_TOO_LARGE) : replies[i].verdict == i % 10 + 1 && !replies[i].tag);
  }
  reap(child);
}

static void connects_over_tcp(int family, const char *host) {
  end();
  real_time = true;
  struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
  struct sockaddr *bound = family == AF_INET ? (struct sockaddr *)&v4 : (struct sockaddr *)&v6;
  socklen_t length = family == AF_INET ? sizeof v4 : sizeof v6;
  listener = socket(family, SOCK_STREAM, 0);
  if (bind(listener, bound, length) != 0) {
    CHECK(family == AF_INET6);
    puts("  skipped: this machine has no IPv6 loopback");
    return;
  }
  CHECK(getsockname(listener, bound, &length) == 0);
  char address[64];
  snprintf(address, sizeof address, "tcp://%s:%d", host, ntohs(family == AF_INET ? v4.sin_port : v6.sin6_port));
  client = open_client(address, (sigsift_options){.timeout_ms = PATIENT_MS});

  /* The port is held but not yet listened on, so the first attempt is refused. */
  submit("\1");
  while (is_quiet() && !is_down()) poll(NULL, 0, 1);
  CHECK(listen(listener, 1) == 0);
  pid_t child = fork_echo();
  sigsift_reply reply;
  CHECK(sigsift_wait(client, &reply) && reply.verdict == SIGSIFT_VERDICT_VALID);
  int no_delay = 0;
  CHECK(getsockopt(sigsift_watch_for(client).fd, IPPROTO_TCP, TCP_NODELAY, &no_delay, &(socklen_t){sizeof no_delay}) == 0 && no_delay);
  reap(child);
}

static int open_descriptors(void) {
  int count = 0;
  for (int fd = 0; fd < 256; fd++) count += fcntl(fd, F_GETFD) >= 0;
  return count;
}

int main(void) {
  int descriptors = open_descriptors();
  RUN(takes_replies_one_byte_at_a_time());
  RUN(passes_on_a_reason_from_a_newer_service());
  RUN(rejects_an_unknown_verdict_and_all_that_came_with_it(0));
  RUN(rejects_an_unknown_verdict_and_all_that_came_with_it(11));
  RUN(rejects_an_unknown_verdict_and_all_that_came_with_it(255));
  RUN(revokes_replies_that_come_with_one_too_many());
  RUN(never_gives_a_stray_reply_to_the_next_request(1));
  RUN(never_gives_a_stray_reply_to_the_next_request(2));
  RUN(rejects_a_reply_to_a_request_that_is_partly_written());
  RUN(never_gives_a_late_reply_to_a_later_request());
  RUN(keeps_a_reply_for_a_caller_who_is_slow_to_ask());
  RUN(neither_sends_nor_awaits_a_request_that_expired_in_the_queue());
  RUN(replaces_a_silent_connection());
  RUN(keeps_a_connection_that_always_owes_a_reply_but_answers());
  RUN(keeps_an_idle_connection());
  RUN(leaves_a_peer_that_never_reads_once_a_request_is_cut_off());
  RUN(resends_what_a_stopping_service_left_unanswered());
  RUN(forgets_half_a_reply_with_its_connection());
  RUN(resends_each_request_only_once());
  RUN(reads_on_after_a_failed_write());
  RUN(backs_off_while_the_service_is_down());
  RUN(refuses_requests_past_the_count_until_a_reply_is_taken());
  RUN(refuses_requests_past_the_bytes_and_wraps_around());
  RUN(refuses_what_the_service_would_hang_up_on());
  RUN(refuses_bad_addresses());
  RUN(has_a_word_for_every_status());
  RUN(does_not_verify_past_submitted_requests());
  RUN(waits_out_a_stall_through_signals());
  RUN(verifies_many_under_back_pressure(64));
  RUN(verifies_many_under_back_pressure(20000));
  RUN(connects_over_tcp(AF_INET, "127.0.0.1"));
  RUN(connects_over_tcp(AF_INET, "localhost"));
  RUN(connects_over_tcp(AF_INET6, "[::1]"));
  end();
  CHECK(open_descriptors() == descriptors);
  return 0;
}
