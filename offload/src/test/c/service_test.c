/* The client against the real service: service_test SIGSIFT, in a folder with the keys and packets that test-c makes. */
#define _POSIX_C_SOURCE 200809L

#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/epoll.h>
#endif

#include "check.h"

#define REQUESTS 6000

typedef struct {
  sigsift_packet packet;
  sigsift_verdict verdict;
  sigsift_reason reason;
} sample;

static sample samples[] = {{.verdict = SIGSIFT_VERDICT_VALID},
                           {.verdict = SIGSIFT_VERDICT_INVALID, .reason = SIGSIFT_REASON_BAD_SIGNATURE},
                           {.verdict = SIGSIFT_VERDICT_NO_KEY, .reason = SIGSIFT_REASON_UNKNOWN_KEY}};
static unsigned char zeros[1 << 20];

static const char *program;
static pid_t service;
static FILE *messages;
static char address[128];

static sigsift_packet load(const char *name, unsigned char bytes[1024]) {
  FILE *file = fopen(name, "rb");
  CHECK(file);
  size_t length = fread(bytes, 1, 1024, file);
  fclose(file);
  return (sigsift_packet){bytes, length};
}

/* A sequence without a short period, so that replies shifted by any distance show. */
static const sample *sample_at(size_t position) {
  uint32_t mixed = (uint32_t)position * 2654435761u;
  return &samples[((mixed ^ mixed >> 15) * 2654435761u >> 16) % COUNT(samples)];
}

static bool answers(sigsift_reply reply, size_t position) {
  return reply.status == SIGSIFT_OK && reply.verdict == sample_at(position)->verdict && reply.reason == sample_at(position)->reason;
}

static void launch(const char *listen) {
  int ends[2];
  CHECK(pipe(ends) == 0 && (service = fork()) >= 0);
  if (service == 0) {
    dup2(ends[1], STDERR_FILENO);
    execlp(program, program, "serve", "--listen", listen, "--trust", "root.ndncert", "--certs", "amy.ndncert", (char *)NULL);
    perror(program);
    _exit(2);
  }
  close(ends[1]);
  CHECK((messages = fdopen(ends[0], "r")) != NULL);
}

static void await_address(void) {
  char line[512];
  for (;;) {
    CHECK(fgets(line, sizeof line, messages));
    if (sscanf(line, "listening on %127s", address) == 1) return;
    fputs(line, stderr);
  }
}

static void stop(int signal) {
  int status;
  CHECK(kill(service, signal) == 0 && waitpid(service, &status, 0) == service);
  CHECK(signal != SIGTERM || status == 0);
  fclose(messages);
}

static sigsift_client *open_patient(void) { return open_client(address, (sigsift_options){.timeout_ms = PATIENT_MS}); }

static void fill(sigsift_client *client, size_t *submitted) {
  for (; *submitted < REQUESTS; ++*submitted) {
    sigsift_packet packet = sample_at(*submitted)->packet;
    if (sigsift_submit(client, packet.bytes, packet.length, TAG(*submitted)) == SIGSIFT_QUEUE_FULL) return;
  }
}

static void verifies_thousands_in_order(void) {
  static sigsift_packet packets[REQUESTS];
  static sigsift_reply replies[REQUESTS];
  size_t valid = 0;
  for (size_t i = 0; i < REQUESTS; i++) {
    packets[i] = sample_at(i)->packet;
    valid += sample_at(i)->verdict == SIGSIFT_VERDICT_VALID;
  }
  sigsift_client *client = open_patient();
  CHECK(sigsift_verify_many(client, packets, REQUESTS, replies) == valid);
  for (size_t i = 0; i < REQUESTS; i++) CHECK(answers(replies[i], i));
  sigsift_close(client);
}

static void gets_verdicts_on_the_smallest_and_largest_requests(void) {
  sigsift_packet packets[] = {{NULL, 0}, {zeros, sizeof zeros}, {zeros, sizeof zeros}, {zeros, sizeof zeros}, {zeros, sizeof zeros},
                              samples[0].packet};
  sigsift_reply replies[COUNT(packets)];
  sigsift_client *client = open_patient();
  CHECK(sigsift_verify_many(client, packets, COUNT(packets), replies) == 1 && replies[5].verdict == SIGSIFT_VERDICT_VALID);
  for (size_t i = 0; i < COUNT(packets); i++) CHECK(replies[i].status == SIGSIFT_OK);
  CHECK(sigsift_watch_for(client).generation == 1);
  sigsift_close(client);
}

static void fails_closed_past_the_services_own_limit(void) {
  static unsigned char too_long[sizeof zeros + 1];
  sigsift_client *client = open_client(address, (sigsift_options){.timeout_ms = PATIENT_MS, .max_request_bytes = sizeof too_long});
  CHECK(is_failure(sigsift_verify(client, too_long, sizeof too_long), SIGSIFT_DISCONNECTED));
  CHECK(answers(sigsift_verify(client, sample_at(0)->packet.bytes, sample_at(0)->packet.length), 0));
  sigsift_close(client);
}

/* Waits as docs/c-client.md says to. Edge-triggered, which is the harder case. */
static void await_event(sigsift_client *client, int *poller, uint64_t *generation) {
  sigsift_watch watch = sigsift_watch_for(client);
#ifdef __linux__
  if (*poller < 0) *poller = epoll_create1(EPOLL_CLOEXEC);
  struct epoll_event event = {.events = (uint32_t)watch.events | EPOLLET};
  if (watch.fd >= 0) CHECK(epoll_ctl(*poller, watch.generation == *generation ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, watch.fd, &event) == 0);
  *generation = watch.generation;
  epoll_wait(*poller, &event, 1, watch.timeout_ms);
#else
  (void)poller, (void)generation;
  poll(&(struct pollfd){.fd = watch.fd, .events = watch.events}, 1, watch.timeout_ms);
#endif
}

/* The queue is full when the service stops, and the client goes on while its successor is still starting. */
static void loses_nothing_in_a_restart(int signal) {
  sigsift_client *client = open_patient();
  int poller = -1;
  uint64_t generation = 0;
  size_t submitted = 0, taken = 0;
  fill(client, &submitted);
  while (taken < REQUESTS) {
    await_event(client, &poller, &generation);
    sigsift_reply reply;
    for (; sigsift_next(client, &reply); taken++) {
      CHECK(reply.tag == TAG(taken) && answers(reply, taken));
      fill(client, &submitted);
      if (taken == REQUESTS / 3) {
        stop(signal);
        launch(address);
      }
    }
  }
  CHECK(sigsift_pending(client) == 0 && sigsift_watch_for(client).generation > 1);
  await_address();
  if (poller >= 0) close(poller);
  sigsift_close(client);
}

static void run_all(const char *listen) {
  printf("On %s:\n", listen);
  launch(listen);
  await_address();
  RUN(verifies_thousands_in_order());
  RUN(gets_verdicts_on_the_smallest_and_largest_requests());
  RUN(fails_closed_past_the_services_own_limit());
  RUN(loses_nothing_in_a_restart(SIGTERM));
  RUN(loses_nothing_in_a_restart(SIGKILL));
  stop(SIGTERM);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  program = argv[1];
  static unsigned char bytes[COUNT(samples)][1024];
  samples[0].packet = load("note.tlv", bytes[0]);
  samples[1].packet = load("forged.tlv", bytes[1]);
  samples[2].packet = load("stranger.tlv", bytes[2]);
  run_all("unix:service.sock");
  run_all("tcp://127.0.0.1:0");
  return 0;
}
