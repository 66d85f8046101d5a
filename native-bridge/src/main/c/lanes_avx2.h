/*
 * Four lanes, in which doubles stand in for IFMA (Emmart, Zheng and Weems, ARITH 2018). When rounding is
 * toward zero, which jni.c sees to, the mantissa of ab + 2^104 is the high half of the product, and what
 * that drops is exact.
 */
#include <immintrin.h>

#define LANES 4
/* The bits of the doubles 2^52 and 2^104. */
#define LOW_BIAS UINT64_C(0x4330000000000000)
#define HIGH_BIAS UINT64_C(0x4670000000000000)
#define HELD_FACTORS 5
#define PAIRS_WORTH_AN_INVERSION 12

typedef __m256i lanes;
typedef __m256d factor;

INLINE lanes splat(uint64_t value) { return _mm256_set1_epi64x((long long)value); }
INLINE lanes plus(lanes a, lanes b) { return _mm256_add_epi64(a, b); }
INLINE lanes minus(lanes a, lanes b) { return _mm256_sub_epi64(a, b); }
INLINE lanes both(lanes a, lanes b) { return _mm256_and_si256(a, b); }
INLINE lanes either(lanes a, lanes b) { return _mm256_or_si256(a, b); }
INLINE lanes shift_left(lanes a, unsigned bits) { return _mm256_slli_epi64(a, (int)bits); }
INLINE lanes shift_right(lanes a, unsigned bits) { return _mm256_srli_epi64(a, (int)bits); }
INLINE lane_mask equal(lanes a, lanes b) { return (lane_mask)_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(a, b))); }

INLINE lanes choose(lane_mask mask, lanes set, lanes clear) {
  lanes bits = _mm256_set_epi64x(8, 4, 2, 1);
  return _mm256_blendv_epi8(clear, set, _mm256_cmpeq_epi64(both(splat(mask), bits), bits));
}

INLINE factor as_factor(lanes a) { return _mm256_sub_pd(_mm256_castsi256_pd(either(a, splat(LOW_BIAS))), _mm256_set1_pd(0x1p52)); }
INLINE factor low_bits(lanes a) { return as_factor(both(a, splat(LIMB_MASK))); }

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

INLINE void add_shifted(lanes columns[2], lanes a, unsigned bits) {
  columns[0] = plus(columns[0], both(shift_left(a, bits), splat(LIMB_MASK)));
  columns[1] = plus(columns[1], shift_right(both(a, splat(LIMB_MASK)), LIMB_BITS - bits));
}

/* Split at 32 bits, each part fits the one multiplication that AVX2 has for whole numbers. */
INLINE void add_times_608(lanes columns[2], lanes a) {
  lanes high = _mm256_mul_epu32(shift_right(a, 32), splat(608));
  lanes low = plus(_mm256_mul_epu32(a, splat(608)), both(shift_left(high, 32), splat(LIMB_MASK)));
  columns[0] = plus(columns[0], low);
  columns[1] = plus(columns[1], shift_right(high, LIMB_BITS - 32));
}

INLINE void load_two_words(lanes out[2], const uint64_t *const rows[LANES], size_t at) {
  lanes even = _mm256_loadu2_m128i((const __m128i *)(rows[2] + at), (const __m128i *)(rows[0] + at));
  lanes odd = _mm256_loadu2_m128i((const __m128i *)(rows[3] + at), (const __m128i *)(rows[1] + at));
  out[0] = _mm256_unpacklo_epi64(even, odd);
  out[1] = _mm256_unpackhi_epi64(even, odd);
}
