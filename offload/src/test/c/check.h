/* What the test programs share. Each runs in a scratch folder, and ends at its first failure. */
#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "sigsift.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define RUN(test) (printf("%s\n", #test), fflush(stdout), test)
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define TAG(number) ((void *)(uintptr_t)(number))

/* A timeout that no load on the machine reaches. */
#define PATIENT_MS 600000

static inline void fail(const char *file, int line, const char *condition) {
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
  exit(1);
}

static inline sigsift_client *open_client(const char *address, sigsift_options options) {
  sigsift_client *client;
  CHECK(sigsift_open(&client, address, &options) == SIGSIFT_OK);
  return client;
}

static inline bool is_failure(sigsift_reply reply, sigsift_status status) {
  return reply.status == status && reply.verdict == SIGSIFT_VERDICT_NONE && reply.reason == SIGSIFT_REASON_NONE;
}

#endif
