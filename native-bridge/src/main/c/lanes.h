/*
 * Lanes of 64 bits, and the few operations that the kernel needs on them: with AVX-512 IFMA, with AVX2,
 * and in plain C, which defines them and lets the same source be tested on any processor.
 *
 * A product of two factors below 2^52 is added to two columns, its low half to one and its high half to
 * the next. Each half may bring a bias, a multiple of 2^52, which the caller takes off once for a column.
 */
#ifndef SIGSIFT_LANES_H
#define SIGSIFT_LANES_H

#include <stdint.h>
#include <string.h>

#define ROW_WORDS 8
#define LIMB_BITS 52
#define LIMB_MASK ((UINT64_C(1) << LIMB_BITS) - 1)

/* One bit for each lane. */
typedef uint8_t lane_mask;

/* Where speed does not matter, unrolling would only slow the compiler down. */
#if (defined(SIGSIFT_IFMA) || defined(SIGSIFT_AVX2)) && !defined(SIGSIFT_COMPACT)
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define INLINE static inline
#define UNROLLED
#endif

#if defined(SIGSIFT_IFMA)

#include <immintrin.h>

#define LANES 8
#define PRODUCT INLINE

#define LOW_BIAS UINT64_C(0)
#define HIGH_BIAS UINT64_C(0)
/* Factors that fit in registers beside as many columns. */
#define HELD_FACTORS 10
/* Products are so quick that the wait for an inversion would undo what affine additions save. */
#define PAIRS_WORTH_AN_INVERSION SIZE_MAX

typedef __m512i lanes;
typedef __m512i factor;

INLINE lanes splat(uint64_t value) { return _mm512_set1_epi64((long long)value); }
INLINE lanes plus(lanes a, lanes b) { return _mm512_add_epi64(a, b); }
INLINE lanes minus(lanes a, lanes b) { return _mm512_sub_epi64(a, b); }
INLINE lanes both(lanes a, lanes b) { return _mm512_and_si512(a, b); }
INLINE lanes either(lanes a, lanes b) { return _mm512_or_si512(a, b); }
INLINE lanes shift_left(lanes a, unsigned bits) { return _mm512_slli_epi64(a, bits); }
INLINE lanes shift_right(lanes a, unsigned bits) { return _mm512_srli_epi64(a, bits); }
INLINE factor as_factor(lanes a) { return a; }
INLINE factor low_bits(lanes a) { return a; }
INLINE factor low_product(factor a, factor b) { return _mm512_madd52lo_epu64(splat(0), a, b); }
INLINE lanes choose(lane_mask mask, lanes set, lanes clear) { return _mm512_mask_blend_epi64(mask, clear, set); }
INLINE lane_mask equal(lanes a, lanes b) { return _mm512_cmpeq_epi64_mask(a, b); }

INLINE void multiply_add(lanes *low, lanes *high, factor a, factor b) {
  *low = _mm512_madd52lo_epu64(*low, a, b);
  *high = _mm512_madd52hi_epu64(*high, a, b);
}

INLINE void transpose(lanes out[ROW_WORDS], const uint64_t *const rows[LANES]) {
  lanes pairs[LANES], quads[LANES];
  UNROLLED for (int i = 0; i < LANES; i += 2) {
    lanes even = _mm512_loadu_si512(rows[i]), odd = _mm512_loadu_si512(rows[i + 1]);
    pairs[i] = _mm512_unpacklo_epi64(even, odd);
    pairs[i + 1] = _mm512_unpackhi_epi64(even, odd);
  }
  UNROLLED for (int i = 0; i < 4; i++) {
    int at = i / 2 * 4 + i % 2;
    quads[at] = _mm512_shuffle_i64x2(pairs[at], pairs[at + 2], 0x88);
    quads[at + 2] = _mm512_shuffle_i64x2(pairs[at], pairs[at + 2], 0xdd);
  }
  UNROLLED for (int i = 0; i < 4; i++) {
    out[i] = _mm512_shuffle_i64x2(quads[i], quads[i + 4], 0x88);
    out[i + 4] = _mm512_shuffle_i64x2(quads[i], quads[i + 4], 0xdd);
  }
}

#elif defined(SIGSIFT_AVX2)

#include <immintrin.h>

#define LANES 4
/* Inlined, the products of one addition would outgrow the instruction cache. */
#define PRODUCT static __attribute__((noinline))

/* The bits of the doubles 2^52 and 2^104. */
#define LOW_BIAS UINT64_C(0x4330000000000000)
#define HIGH_BIAS UINT64_C(0x4670000000000000)
#define HELD_FACTORS 5
#define PAIRS_WORTH_AN_INVERSION 96

typedef __m256i lanes;
typedef __m256d factor;

INLINE lanes splat(uint64_t value) { return _mm256_set1_epi64x((long long)value); }
INLINE lanes plus(lanes a, lanes b) { return _mm256_add_epi64(a, b); }
INLINE lanes minus(lanes a, lanes b) { return _mm256_sub_epi64(a, b); }
INLINE lanes both(lanes a, lanes b) { return _mm256_and_si256(a, b); }
INLINE lanes either(lanes a, lanes b) { return _mm256_or_si256(a, b); }
INLINE lanes shift_left(lanes a, unsigned bits) { return _mm256_slli_epi64(a, (int)bits); }
INLINE lanes shift_right(lanes a, unsigned bits) { return _mm256_srli_epi64(a, (int)bits); }

INLINE factor as_factor(lanes a) { return _mm256_sub_pd(_mm256_castsi256_pd(either(a, splat(LOW_BIAS))), _mm256_set1_pd(0x1p52)); }
INLINE factor low_bits(lanes a) { return as_factor(both(a, splat(LIMB_MASK))); }

/*
 * Doubles stand in for IFMA (Emmart, Zheng and Weems, ARITH 2018). When rounding is toward zero, which
 * jni.c sees to, the mantissa of ab + 2^104 is the high half of the product, and what that drops is exact.
 */
INLINE factor low_product(factor a, factor b) {
  __m256d high = _mm256_fmadd_pd(a, b, _mm256_set1_pd(0x1p104));
  return _mm256_fmadd_pd(a, b, _mm256_sub_pd(_mm256_set1_pd(0x1p104), high));
}

INLINE void multiply_add(lanes *low, lanes *high, factor a, factor b) {
  __m256d upper = _mm256_fmadd_pd(a, b, _mm256_set1_pd(0x1p104));
  __m256d lower = _mm256_fmadd_pd(a, b, _mm256_sub_pd(_mm256_set1_pd(0x1p104 + 0x1p52), upper));
  *high = plus(*high, _mm256_castpd_si256(upper));
  *low = plus(*low, _mm256_castpd_si256(lower));
  /* Or the compiler puts all sums off, and spills their terms. */
  __asm__ volatile("" : "+x"(*low), "+x"(*high));
}

INLINE lanes choose(lane_mask mask, lanes set, lanes clear) {
  lanes bits = _mm256_set_epi64x(8, 4, 2, 1);
  return _mm256_blendv_epi8(clear, set, _mm256_cmpeq_epi64(both(splat(mask), bits), bits));
}

INLINE lane_mask equal(lanes a, lanes b) { return (lane_mask)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(a, b))); }

INLINE void transpose(lanes out[ROW_WORDS], const uint64_t *const rows[LANES]) {
  UNROLLED for (int at = 0; at < ROW_WORDS; at += 2) {
    lanes even = _mm256_loadu2_m128i((const __m128i *)(rows[2] + at), (const __m128i *)(rows[0] + at));
    lanes odd = _mm256_loadu2_m128i((const __m128i *)(rows[3] + at), (const __m128i *)(rows[1] + at));
    out[at] = _mm256_unpacklo_epi64(even, odd);
    out[at + 1] = _mm256_unpackhi_epi64(even, odd);
  }
}

#else

#define LANES 8
#define PRODUCT static

/* Any biases do. With these and the threshold, the twin also tests what only AVX2 needs. */
#define LOW_BIAS (UINT64_C(3) << LIMB_BITS)
#define HIGH_BIAS (UINT64_C(7) << 60)
#define HELD_FACTORS 10
#define PAIRS_WORTH_AN_INVERSION 96

typedef struct {
  uint64_t lane[LANES];
} lanes, factor;

#define EACH_LANE(value)                                 \
  lanes out;                                             \
  for (int i = 0; i < LANES; i++) out.lane[i] = (value); \
  return out

INLINE lanes splat(uint64_t value) { EACH_LANE(value); }
INLINE lanes plus(lanes a, lanes b) { EACH_LANE(a.lane[i] + b.lane[i]); }
INLINE lanes minus(lanes a, lanes b) { EACH_LANE(a.lane[i] - b.lane[i]); }
INLINE lanes both(lanes a, lanes b) { EACH_LANE(a.lane[i] & b.lane[i]); }
INLINE lanes either(lanes a, lanes b) { EACH_LANE(a.lane[i] | b.lane[i]); }
INLINE lanes shift_left(lanes a, unsigned bits) { EACH_LANE(a.lane[i] << bits); }
INLINE lanes shift_right(lanes a, unsigned bits) { EACH_LANE(a.lane[i] >> bits); }

/* For lanes below 2^52; low_bits takes any, modulo 2^52. */
INLINE factor as_factor(lanes a) { return a; }
INLINE factor low_bits(lanes a) { EACH_LANE(a.lane[i] & LIMB_MASK); }

/* The low 52 bits of the product, without bias. */
INLINE factor low_product(factor a, factor b) { EACH_LANE(a.lane[i] * b.lane[i] & LIMB_MASK); }

INLINE void multiply_add(lanes *low, lanes *high, factor a, factor b) {
  for (int i = 0; i < LANES; i++) {
    unsigned __int128 product = (unsigned __int128)a.lane[i] * b.lane[i];
    low->lane[i] += ((uint64_t)product & LIMB_MASK) + LOW_BIAS;
    high->lane[i] += (uint64_t)(product >> LIMB_BITS) + HIGH_BIAS;
  }
}

INLINE lanes choose(lane_mask mask, lanes set, lanes clear) { EACH_LANE(mask >> i & 1 ? set.lane[i] : clear.lane[i]); }

INLINE lane_mask equal(lanes a, lanes b) {
  lane_mask mask = 0;
  for (int i = 0; i < LANES; i++) mask |= (lane_mask)((a.lane[i] == b.lane[i]) << i);
  return mask;
}

/* Word w of row r becomes lane r of out[w]. */
INLINE void transpose(lanes out[ROW_WORDS], const uint64_t *const rows[LANES]) {
  for (int word = 0; word < ROW_WORDS; word++) {
    for (int i = 0; i < LANES; i++) out[word].lane[i] = rows[i][word];
  }
}

#endif

#define ALL_LANES ((lane_mask)((1 << LANES) - 1))

/* What so many low and high halves add to a column besides their value. */
INLINE lanes bias(uint64_t lows, uint64_t highs) { return splat(lows * LOW_BIAS + highs * HIGH_BIAS); }

/* The inverse of transpose. */
INLINE void scatter(uint64_t *const rows[LANES], const lanes words[ROW_WORDS]) {
  uint64_t stored[ROW_WORDS][LANES];
  memcpy(stored, words, sizeof stored);
  for (int lane = 0; lane < LANES; lane++) {
    UNROLLED for (int word = 0; word < ROW_WORDS; word++) rows[lane][word] = stored[word][lane];
  }
}

/* -1/m modulo 2^52, for an odd m; each of Newton's steps doubles the bits that are right. */
static inline uint64_t negated_inverse(uint64_t m) {
  uint64_t inverse = m;
  for (int i = 0; i < 5; i++) inverse *= 2 - m * inverse;
  return -inverse & LIMB_MASK;
}

/* Eight bytes as a number; the kernel is built only for little-endian processors. */
INLINE uint64_t little_endian(const uint8_t *bytes) {
  uint64_t word;
  memcpy(&word, bytes, sizeof word);
  return word;
}

INLINE uint64_t big_endian(const uint8_t *bytes) { return __builtin_bswap64(little_endian(bytes)); }

#endif
