/* The AVX-512 instructions of lanes_ifma.h in plain C, so that its code can be tested on any processor. */
typedef struct {
  uint64_t word[2];
} __m128i;

typedef struct {
  uint64_t word[8];
} __m512i;

#define EACH_WORD(value)                             \
  __m512i out;                                       \
  for (int i = 0; i < 8; i++) out.word[i] = (value); \
  return out

INLINE __m512i _mm512_set1_epi64(long long value) { EACH_WORD((uint64_t)value); }
INLINE __m512i _mm512_add_epi64(__m512i a, __m512i b) { EACH_WORD(a.word[i] + b.word[i]); }
INLINE __m512i _mm512_sub_epi64(__m512i a, __m512i b) { EACH_WORD(a.word[i] - b.word[i]); }
INLINE __m512i _mm512_and_si512(__m512i a, __m512i b) { EACH_WORD(a.word[i] & b.word[i]); }
INLINE __m512i _mm512_or_si512(__m512i a, __m512i b) { EACH_WORD(a.word[i] | b.word[i]); }
INLINE __m512i _mm512_slli_epi64(__m512i a, unsigned bits) { EACH_WORD(bits > 63 ? 0 : a.word[i] << bits); }
INLINE __m512i _mm512_srli_epi64(__m512i a, unsigned bits) { EACH_WORD(bits > 63 ? 0 : a.word[i] >> bits); }
INLINE __m512i _mm512_mask_blend_epi64(uint8_t mask, __m512i a, __m512i b) { EACH_WORD(mask >> i & 1 ? b.word[i] : a.word[i]); }
INLINE __m512i _mm512_unpacklo_epi64(__m512i a, __m512i b) { EACH_WORD(i % 2 ? b.word[i - 1] : a.word[i]); }
INLINE __m512i _mm512_unpackhi_epi64(__m512i a, __m512i b) { EACH_WORD(i % 2 ? b.word[i] : a.word[i + 1]); }
INLINE __m512i _mm512_inserti32x4(__m512i a, __m128i b, int at) { EACH_WORD(i / 2 == at ? b.word[i % 2] : a.word[i]); }

/* The instruction leaves the upper words undefined. */
INLINE __m512i _mm512_castsi128_si512(__m128i a) { EACH_WORD(i < 2 ? a.word[i] : UINT64_MAX); }

INLINE unsigned __int128 product_of_low_bits(uint64_t a, uint64_t b) { return (unsigned __int128)(a & LIMB_MASK) * (b & LIMB_MASK); }

INLINE __m512i _mm512_madd52lo_epu64(__m512i sum, __m512i a, __m512i b) {
  EACH_WORD(sum.word[i] + ((uint64_t)product_of_low_bits(a.word[i], b.word[i]) & LIMB_MASK));
}

INLINE __m512i _mm512_madd52hi_epu64(__m512i sum, __m512i a, __m512i b) {
  EACH_WORD(sum.word[i] + (uint64_t)(product_of_low_bits(a.word[i], b.word[i]) >> LIMB_BITS));
}

INLINE uint8_t _mm512_cmpeq_epi64_mask(__m512i a, __m512i b) {
  uint8_t mask = 0;
  for (int i = 0; i < 8; i++) mask |= (uint8_t)((a.word[i] == b.word[i]) << i);
  return mask;
}

INLINE __m128i _mm_loadu_si128(const __m128i *from) {
  __m128i out;
  memcpy(&out, from, sizeof out);
  return out;
}
