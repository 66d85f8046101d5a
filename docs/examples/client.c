/*
 * Asks `sigsift serve` about files that each hold one packet: client SOCKET FILE...
 * Exits with 0 if all are valid, 1 if some are not, and 2 if one got no verdict. docs/c-client.md says how to build it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sigsift.h"

#define MAX_PACKET_BYTES (1 << 20)

static sigsift_client *client;
static int exit_status;

/* Each request's tag is the name of its file. */
static void report(const sigsift_reply *reply) {
  const char *file = reply->tag, *verdict = sigsift_verdict_code(reply->verdict);
  if (reply->status != SIGSIFT_OK) {
    fprintf(stderr, "%s: no verdict: %s", file, sigsift_status_code(reply->status));
    if (reply->error) fprintf(stderr, " (%s)", strerror(reply->error));
    fputc('\n', stderr);
    exit_status = 2;
    return;
  }
  if (reply->reason == SIGSIFT_REASON_NONE) printf("%s: %s\n", file, verdict);
  else printf("%s: %s (%s)\n", file, verdict, sigsift_reason_code(reply->reason));
  if (reply->verdict != SIGSIFT_VERDICT_VALID && exit_status == 0) exit_status = 1;
}

static void submit(char *name) {
  /* One byte more than is allowed, so that a longer file is refused instead of cut short. */
  static unsigned char packet[MAX_PACKET_BYTES + 1];
  FILE *file = fopen(name, "rb");
  size_t length = file ? fread(packet, 1, sizeof packet, file) : 0;
  if (!file || ferror(file)) {
    perror(name);
    exit_status = 2;
  } else {
    sigsift_reply reply;
    sigsift_status status;
    while ((status = sigsift_submit(client, packet, length, name)) == SIGSIFT_QUEUE_FULL) {
      if (sigsift_wait(client, &reply)) report(&reply);
    }
    if (status != SIGSIFT_OK) report(&(sigsift_reply){.status = status, .tag = name});
  }
  if (file) fclose(file);
}

int main(int argc, char **argv) {
  if (argc < 3) {
    fprintf(stderr, "usage: %s PATH|unix:PATH|tcp://HOST:PORT FILE...\n", argv[0]);
    return 2;
  }
  char address[512];
  bool plain_path = strncmp(argv[1], "unix:", 5) != 0 && !strstr(argv[1], "://");
  snprintf(address, sizeof address, "%s%s", plain_path ? "unix:" : "", argv[1]);
  sigsift_options options = {.timeout_ms = 5000, .max_request_bytes = MAX_PACKET_BYTES};
  sigsift_status status = sigsift_open(&client, address, &options);
  if (status != SIGSIFT_OK) {
    fprintf(stderr, "%s: %s\n", argv[1], sigsift_status_code(status));
    return 2;
  }

  sigsift_reply reply;
  for (int i = 2; i < argc; i++) {
    submit(argv[i]);
    while (sigsift_next(client, &reply)) report(&reply);
  }
  while (sigsift_wait(client, &reply)) report(&reply);
  sigsift_close(client);
  return exit_status;
}
