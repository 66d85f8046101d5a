/*
 * What each algorithm offers to jni.c. Only public data comes here: nothing runs in constant time, and
 * nothing here may ever sign.
 */
#ifndef SIGSIFT_KERNEL_H
#define SIGSIFT_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most signatures in one call, which bounds the scratch memory. */
#define MAX_BATCH 512

typedef struct {
  size_t key_bytes;
  size_t job_bytes;
  /* The memory of a prepared key. */
  size_t table_bytes;
  size_t lanes;
  /* The limbs of each operand of probe. */
  size_t probe_limbs;
  /* Builds what all keys share; it is called once, before anything else. */
  bool (*start)(void);
  /* Fills a key's table, which is aligned to 64 bytes. */
  bool (*prepare)(void *table, const uint8_t *key);
  /* Sets accepted[i] for each job that is certainly right. It never says that one is wrong. */
  void (*verify)(const void *const *tables, const uint8_t *jobs, size_t count, uint8_t *accepted);
  /* Runs one arithmetic operation, for tests. Operands are limb by limb, each with all its lanes. */
  void (*probe)(int operation, uint64_t *a, const uint64_t *b);
} algorithm;

/* Each source is compiled once for each sort of lanes, and names its algorithms after that. */
#if defined(SIGSIFT_IFMA)
#define EXPORTED(name) name##_ifma
#elif defined(SIGSIFT_AVX2)
#define EXPORTED(name) name##_avx2
#else
#define EXPORTED(name) name##_portable
#endif

#endif
