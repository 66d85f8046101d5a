/* The curve P-384 (FIPS 186-4, D.1.2.4), for ecdsa.h. */
#define WORDS 6
#define CURVE EXPORTED(p384)
#include "field.h"

static const uint64_t PRIME[WORDS] = {0x00000000ffffffff, 0xffffffff00000000, 0xfffffffffffffffe,
                                      0xffffffffffffffff, 0xffffffffffffffff, 0xffffffffffffffff};
static const uint64_t ORDER[WORDS] = {0xecec196accc52973, 0x581a0db248b0a77a, 0xc7634d81f4372ddf,
                                      0xffffffffffffffff, 0xffffffffffffffff, 0xffffffffffffffff};
static const uint64_t BASE_X[WORDS] = {0x3a545e3872760ab7, 0x5502f25dbf55296c, 0x59f741e082542a38,
                                       0x6e1d3b628ba79b98, 0x8eb1c71ef320ad74, 0xaa87ca22be8b0537};
static const uint64_t BASE_Y[WORDS] = {0x7a431d7c90ea0e5f, 0x0a60b1ce1d7e819d, 0xe9da3113b5f0b8c0,
                                       0xf8f41dbd289a147c, 0x5d9e98bf9292dc29, 0x3617de4a96262c6f};

/*
 * Montgomery's reduction for this prime, which is 2^384 - 2^128 - 2^96 + 2^32 - 1, so k is 2^32 + 1. A column
 * loses less than 3 * 2^52 to the negative terms, and is lent more first.
 */
INLINE element reduce(wide t) {
  UNROLLED for (int i = 0; i < 2 * LIMBS; i++) t.limb[i] = plus(t.limb[i], loan(i, 2 * LIMBS));
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    /* The low bits of q are the multiple of p to add, and the rest is this column's carry. */
    lanes q = plus(t.limb[i], both(shift_left(t.limb[i], 32), splat(LIMB_MASK)));
    lanes taken[3] = {splat(0), splat(0), splat(0)};
    add_shifted(&taken[0], q, 44);
    add_shifted(&taken[1], q, 24);
    add_shifted(&t.limb[i + 7], q, 20);
    t.limb[i + 1] = plus(t.limb[i + 1], plus(shift_right(q, LIMB_BITS), shift_right(both(q, splat(LIMB_MASK)), LIMB_BITS - 32)));
    UNROLLED for (int j = 0; j < 3; j++) t.limb[i + 1 + j] = minus(t.limb[i + 1 + j], taken[j]);
  }
  return upper_half(t);
}

/* From below 16p to below 1.01p, by 2^384 = 2^128 + 2^96 - 2^32 + 1. Limbs may be uncarried if none is negative. */
INLINE element shrink(element a) {
  lanes q = shift_right(a.limb[7], 20);
  a.limb[7] = both(a.limb[7], splat(LIMB_MASK >> 32));
  a = lend(a);
  a.limb[0] = minus(plus(a.limb[0], q), shift_left(q, 32));
  a.limb[1] = plus(a.limb[1], shift_left(q, 44));
  a.limb[2] = plus(a.limb[2], shift_left(q, 24));
  return carry(a);
}

#include "ecdsa.h"
