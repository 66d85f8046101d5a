/*
 * What each algorithm offers to jni.c. Only public data comes here: nothing runs in constant time, and
 * nothing here may ever sign. Java's threads may have small stacks, so working memory comes from the heap.
 */
#ifndef SIGSIFT_KERNEL_H
#define SIGSIFT_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* The most signatures, keys or messages in one call. */
#define MAX_BATCH 512
#define TABLE_ALIGNMENT 128

/* The larger a key's table, the longer it takes to build and the quicker each check. All builds read the same tables. */
typedef enum { SMALL, MEDIUM, LARGE, TABLE_SIZES } table_size;

/* Functions that return false had no memory, and have done nothing. */
typedef struct {
  size_t key_bytes;
  size_t job_bytes;
  size_t table_bytes[TABLE_SIZES];
  size_t lanes;
  /* The limbs of each operand of probe. */
  size_t probe_limbs;
  /* Builds what all keys share; it is called once, before anything else. */
  bool (*start)(void);
  /* Fills a table for each key. A key that is not usable still gets one, which proves nothing. */
  bool (*prepare)(table_size size, void *const *tables, const uint8_t *keys, size_t count, bool *usable);
  /* Says of each job whether it matches. Both answers are final. */
  bool (*verify)(table_size size, const void *const *tables, const uint8_t *jobs, size_t count, bool *matches);
  /* Runs one arithmetic operation, for tests. Operands are limb by limb, each with all its lanes. */
  void (*probe)(int operation, uint64_t *a, const uint64_t *b);
} algorithm;

/* A message with its padding. In SHA-2 a block is two digests long, and ends with a length of a quarter of one. */
static inline size_t padded_length(size_t length, size_t digest_bytes) {
  return (length + digest_bytes / 4 + 2 * digest_bytes) & -(2 * digest_bytes);
}

/* Hashes messages that lie in a row, each with room for its padding. */
typedef void hash_function(uint8_t *messages, const int32_t *lengths, size_t count, uint8_t *digests);

static inline void *allocate(size_t bytes) { return aligned_alloc(TABLE_ALIGNMENT, (bytes + TABLE_ALIGNMENT - 1) & -(size_t)TABLE_ALIGNMENT); }

/* Each source is compiled once for each sort of lanes, and names what it offers after that. */
#if defined(SIGSIFT_STAND_INS)
#define EXPORTED(name) name##_stand_ins
#elif defined(SIGSIFT_IFMA)
#define EXPORTED(name) name##_ifma
#else
#define EXPORTED(name) name##_avx2
#endif

#endif
