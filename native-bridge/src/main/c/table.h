/*
 * Fixed-window tables, which both curves use. A scalar is cut into signed digits, and the table has
 * every multiple that a digit can stand for in each window, so a product needs no doubling.
 * Each curve defines ENTRY_WORDS first.
 */
#ifndef SIGSIFT_TABLE_H
#define SIGSIFT_TABLE_H

#include <stdlib.h>

#include "field.h"

/* A key's table must be quick to build; the generator's is built once. Windows come in eights. */
#define KEY_BITS 8
#define KEY_WINDOWS 32
#define BASE_BITS 11
#define BASE_WINDOWS 24
#define STEPS (KEY_WINDOWS + BASE_WINDOWS)
#define PREFETCHED_STEPS 8
#define MAX_GROUPS (MAX_BATCH / LANES)

/* A point in the form that its curve adds, as values of four words that are below the prime. */
typedef struct {
  uint64_t words[ENTRY_WORDS];
} entry;

/* For each step, the entry that each lane adds, and the lanes that subtract it instead. */
typedef struct {
  const uint64_t *rows[STEPS][LANES];
  lane_mask negative[STEPS];
} plan;

/* Up to 32 bits of a 256-bit number; past its end they are zero. */
INLINE unsigned bits_at(const uint64_t scalar[4], unsigned at, unsigned count) {
  if (at >= 256) return 0;
  uint64_t bits = scalar[at / 64] >> at % 64;
  if (at % 64 + count > 64 && at < 192) bits |= scalar[at / 64 + 1] << (64 - at % 64);
  return (unsigned)(bits & ((UINT64_C(1) << count) - 1));
}

/* Loads the first two values of one step's points, and asks for a later step's, which are seldom in a near cache. */
INLINE void fetch(const plan *steps, int step, element *x, element *y) {
  if (step + PREFETCHED_STEPS < STEPS) {
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
      const uint64_t *row = steps->rows[step + PREFETCHED_STEPS][lane];
      UNROLLED for (int word = 0; word < ENTRY_WORDS; word += ROW_WORDS) __builtin_prefetch(row + word);
    }
  }
  load_pair(x, y, steps->rows[step]);
}

/* Stores two values below 2m, from a word of one entry on. Each lane has the next window of this many entries. */
static inline void store_entries(const field *f, entry *first, size_t entries, size_t word, element x, element y) {
  uint64_t *rows[LANES];
  for (size_t lane = 0; lane < LANES; lane++) rows[lane] = first[lane * entries].words + word;
  store_pair(rows, canonical(f, x), canonical(f, y));
}

/* A key as 64 big-endian bytes, x and then y, into the field's form below 2m. */
static inline void read_point(const field *f, const uint8_t *key, element *x, element *y) {
  uint64_t words[8];
  for (int i = 0; i < 8; i++) words[i] = big_endian(key + 8 * (i ^ 3));
  *x = mul(f, constant(words), f->r_squared);
  *y = mul(f, constant(words + 4), f->r_squared);
}

/* Spare lanes of the last group repeat its last job. */
INLINE size_t job_of(size_t group, size_t lane, size_t count) {
  return group * LANES + lane < count ? group * LANES + lane : count - 1;
}

/* Two scalars for each lane, as words; each must be below 2^256. */
static inline void spread(uint64_t scalars[LANES][8], element first, element second) {
  uint64_t *rows[LANES];
  for (int lane = 0; lane < LANES; lane++) rows[lane] = scalars[lane];
  store_pair(rows, first, second);
}

static inline void gather(element *first, element *second, uint64_t words[LANES][8]) {
  const uint64_t *rows[LANES];
  for (int lane = 0; lane < LANES; lane++) rows[lane] = words[lane];
  load_pair(first, second, rows);
}

static inline void *allocate(size_t bytes) { return aligned_alloc(64, bytes); }

#endif
