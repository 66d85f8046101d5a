/* The curve P-256 (FIPS 186-4, D.1.2.3), for ecdsa.h. */
#define WORDS 4
#define CURVE EXPORTED(p256)
#include "field.h"

static const uint64_t PRIME[WORDS] = {0xffffffffffffffff, 0x00000000ffffffff, 0, 0xffffffff00000001};
static const uint64_t ORDER[WORDS] = {0xf3b9cac2fc632551, 0xbce6faada7179e84, 0xffffffffffffffff, 0xffffffff00000000};
static const uint64_t BASE_X[WORDS] = {0xf4a13945d898c296, 0x77037d812deb33a0, 0xf8bce6e563a440f2, 0x6b17d1f2e12c4247};
static const uint64_t BASE_Y[WORDS] = {0xcbb6406837bf51f5, 0x2bce33576b315ece, 0x8ee7eb4a7c0f9e16, 0x4fe342e2fe1a7f9b};

/*
 * Montgomery's reduction for this prime, which is 2^96 - 1 + 2^36 * 2^156 + 0xffffffff0000 * 2^208. So k is 1, and
 * a column's low bits are the multiple of p that clears it.
 */
INLINE element reduce(wide t) {
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    t.limb[i + 1] = plus(t.limb[i + 1], shift_right(t.limb[i], LIMB_BITS));
    add_shifted(&t.limb[i + 1], t.limb[i], 44);
    add_shifted(&t.limb[i + 3], t.limb[i], 36);
    add_limb_product(&t.limb[i + 4], low_bits(t.limb[i]), as_factor(splat(0xffffffff0000)));
  }
  return upper_half(t);
}

/* From below 16p to below 1.01p, by 2^256 = 2^224 - 2^192 - 2^96 + 1. Limbs may be uncarried if none is negative. */
INLINE element shrink(element a) {
  lanes q = shift_right(a.limb[4], 48);
  a.limb[4] = plus(both(a.limb[4], splat(LIMB_MASK >> 4)), shift_left(q, 16));
  a = lend(a);
  a.limb[0] = plus(a.limb[0], q);
  a.limb[1] = minus(a.limb[1], shift_left(q, 44));
  a.limb[3] = minus(a.limb[3], shift_left(q, 36));
  return carry(a);
}

#include "ecdsa.h"
