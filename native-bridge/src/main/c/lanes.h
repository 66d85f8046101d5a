/*
 * Lanes of 64 bits, and the few operations that the kernel needs on them. lanes_ifma.h says what each does.
 *
 * A product of two factors below 2^52 is added to two columns, its low half to one and its high half to
 * the next. Each half may bring a bias, a multiple of 2^52, which the caller takes off once for a column.
 */
#ifndef SIGSIFT_LANES_H
#define SIGSIFT_LANES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the kernel is for little-endian processors"
#endif

#define LIMB_BITS 52
#define LIMB_MASK ((UINT64_C(1) << LIMB_BITS) - 1)

/* One bit for each lane. */
typedef uint8_t lane_mask;

/* Where speed does not matter, unrolling would only slow the compiler down. */
#if defined(SIGSIFT_STAND_INS) || defined(SIGSIFT_COMPACT)
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#endif
#define OUT_OF_LINE static __attribute__((noinline, unused))
#define UNUSED __attribute__((unused))

#ifdef SIGSIFT_IFMA
#include "lanes_ifma.h"
#else
#include "lanes_avx2.h"
#endif

#define ALL_LANES ((lane_mask)((1 << LANES) - 1))

/* What so many low and high halves add to a column besides their value. */
INLINE lanes bias(uint64_t lows, uint64_t highs) { return splat(lows * LOW_BIAS + highs * HIGH_BIAS); }

/* Word w of each lane's row goes to out[w]. The count is even. */
INLINE void load_rows(lanes *out, const uint64_t *const rows[LANES], size_t from, size_t count) {
  UNROLLED for (size_t word = 0; word < count; word += 2) load_two_words(out + word, rows, from + word);
}

INLINE uint64_t lane_of(const lanes *all, size_t lane) {
  uint64_t word;
  memcpy(&word, (const uint8_t *)all + lane * sizeof word, sizeof word);
  return word;
}

/* Jobs go to lanes in groups. Spare lanes of the last group repeat the last job. */
INLINE size_t groups_for(size_t count) { return (count + LANES - 1) / LANES; }
INLINE size_t least(size_t a, size_t b) { return a < b ? a : b; }
INLINE size_t job_of(size_t group, size_t lane, size_t count) { return least(group * LANES + lane, count - 1); }

INLINE void report(bool *answers, size_t group, size_t count, lane_mask mask) {
  for (size_t lane = 0; lane < LANES && group * LANES + lane < count; lane++) answers[group * LANES + lane] = mask >> lane & 1;
}

/* -1/m modulo 2^52, for an odd m; each of Newton's steps doubles the bits that are right. */
static inline uint64_t negated_inverse(uint64_t m) {
  uint64_t inverse = m;
  for (int i = 0; i < 5; i++) inverse *= 2 - m * inverse;
  return -inverse & LIMB_MASK;
}

INLINE uint64_t little_endian(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return word;
}

INLINE uint64_t big_endian(const uint8_t *bytes) { return __builtin_bswap64(little_endian(bytes)); }

#endif
