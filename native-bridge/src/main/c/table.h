/*
 * The two sorts of tables, which all curves use.
 *
 * A small table is a comb (Lim and Lee, CRYPTO 1994): its teeth are the point times 2^(i * gap), and it has
 * their sums. It costs little more than the doublings that one product needs anyway, and later products need
 * only a gap's worth. Each lane builds that of another key.
 *
 * The others have windows: a scalar is cut into signed digits, and the table has every multiple that a digit
 * can stand for in each window, so a product needs no doubling. Each lane builds another window of one key.
 */
#ifndef SIGSIFT_TABLE_H
#define SIGSIFT_TABLE_H

#include "inverse.h"

/* Windows come in eights. */
typedef struct {
  unsigned bits, windows;
} layout;

#if WORDS == 4
#define MEDIUM_BITS 8
#define MEDIUM_WINDOWS 32
#define LARGE_BITS 11
#define LARGE_WINDOWS 24
#else
#define MEDIUM_BITS 7
#define MEDIUM_WINDOWS 56
#define LARGE_BITS 10
#define LARGE_WINDOWS 40
#endif

/* The generator's table is a large one. */
static const layout LAYOUTS[TABLE_SIZES] = {[MEDIUM] = {MEDIUM_BITS, MEDIUM_WINDOWS}, [LARGE] = {LARGE_BITS, LARGE_WINDOWS}};

#define MAX_STEPS 104
#define PREFETCHED_STEPS 8
#define MAX_GROUPS (MAX_BATCH / LANES)

/* For each step of a sum, the entry that each lane adds. */
typedef struct {
  const uint64_t *rows[MAX_STEPS][LANES];
  lane_mask negative[MAX_STEPS];
  unsigned steps;
} plan;

/* A number for each lane, followed by zeros so that digits may run past its end. */
typedef struct {
  uint64_t words[LANES][WORDS + 2];
} scalars;

/* For values below 2^BITS. */
OUT_OF_LINE void spread(scalars *out, element a) {
  uint64_t *rows[LANES];
  for (int lane = 0; lane < LANES; lane++) {
    rows[lane] = out->words[lane];
    rows[lane][WORDS] = rows[lane][WORDS + 1] = 0;
  }
  store(rows, 0, &a);
}

INLINE unsigned bits_at(const uint64_t *scalar, unsigned at, unsigned count) {
  return (unsigned)(little_endian((const uint8_t *)scalar + at / 8) >> at % 8) & ((1u << count) - 1);
}

/* The bits that a comb's teeth meet. */
INLINE unsigned bits_under(const uint64_t *scalar, unsigned at, unsigned teeth, unsigned gap) {
  unsigned bits = 0;
  UNROLLED for (unsigned tooth = 0; tooth < teeth; tooth++) bits |= bits_at(scalar, at + tooth * gap, 1) << tooth;
  return bits;
}

/* Asks for a step's entries, which are seldom in a near cache. */
INLINE void prefetch(const plan *sum, unsigned step, unsigned entry_words) {
  if (step >= sum->steps) return;
  UNROLLED for (int lane = 0; lane < LANES; lane++) {
    UNROLLED for (unsigned word = 0; word < entry_words; word += 8) __builtin_prefetch(sum->rows[step][lane] + word);
  }
}

/* Stores a value below 2m from this word on, in each lane's block of entries. */
OUT_OF_LINE void store_canonical(const field *f, uint64_t *const blocks[LANES], size_t word, element a) {
  a = canonical(f, a);
  store(blocks, word, &a);
}

#endif
