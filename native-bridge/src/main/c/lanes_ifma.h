/* Eight lanes, with the 52-bit multiply-add of AVX-512 IFMA. */
#ifdef SIGSIFT_STAND_INS
#include "stand_ins.h"
#else
#include <immintrin.h>
#endif

#define LANES 8
#define LOW_BIAS UINT64_C(0)
#define HIGH_BIAS UINT64_C(0)
/* Factors that fit in registers beside as many columns. */
#define HELD_FACTORS 10
/* Products are so quick that affine additions save nothing. */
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
INLINE lanes choose(lane_mask mask, lanes set, lanes clear) { return _mm512_mask_blend_epi64(mask, clear, set); }
INLINE lane_mask equal(lanes a, lanes b) { return _mm512_cmpeq_epi64_mask(a, b); }

/* For lanes below 2^52; low_bits takes any, modulo 2^52. */
INLINE factor as_factor(lanes a) { return a; }
INLINE factor low_bits(lanes a) { return a; }

/* The low 52 bits of the product, without bias. */
INLINE factor low_product(factor a, factor b) { return _mm512_madd52lo_epu64(splat(0), a, b); }

INLINE void multiply_add(lanes *low, lanes *high, factor a, factor b) {
  *low = _mm512_madd52lo_epu64(*low, a, b);
  *high = _mm512_madd52hi_epu64(*high, a, b);
}

/* Adds the low 52 bits of a, shifted left, to two columns. Two products do the work of six other instructions. */
INLINE void add_shifted(lanes columns[2], lanes a, unsigned bits) {
  multiply_add(&columns[0], &columns[1], a, splat(UINT64_C(1) << bits));
}

/* Adds 608a to two columns, for an a below 2^58. */
INLINE void add_times_608(lanes columns[2], lanes a) {
  multiply_add(&columns[0], &columns[1], a, splat(608));
  columns[1] = _mm512_madd52lo_epu64(columns[1], shift_right(a, LIMB_BITS), splat(608));
}

/* Two neighbouring words of each lane's row. */
INLINE void load_two_words(lanes out[2], const uint64_t *const rows[LANES], size_t at) {
  lanes halves[2];
  UNROLLED for (int odd = 0; odd < 2; odd++) {
    lanes all = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)(rows[odd] + at)));
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(rows[odd + 2] + at)), 1);
    all = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(rows[odd + 4] + at)), 2);
    halves[odd] = _mm512_inserti32x4(all, _mm_loadu_si128((const __m128i *)(rows[odd + 6] + at)), 3);
  }
  out[0] = _mm512_unpacklo_epi64(halves[0], halves[1]);
  out[1] = _mm512_unpackhi_epi64(halves[0], halves[1]);
}
