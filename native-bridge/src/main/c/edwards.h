/*
 * Points on Ed25519's curve (RFC 8032), with the formulas of Hisil, Wong, Carter and Dawson. They are complete,
 * so points of small or mixed order need no special care.
 */
#ifndef SIGSIFT_EDWARDS_H
#define SIGSIFT_EDWARDS_H

#define WORDS 4
#include "field.h"

static const uint64_t PRIME[WORDS] = {0xffffffffffffffed, 0xffffffffffffffff, 0xffffffffffffffff, 0x7fffffffffffffff};
static const uint64_t CURVE_D[WORDS] = {0x75eb4dca135978a3, 0x00700a4d4141d8ab, 0x8cc740797779e898, 0x52036cee2b6ffe73};
static const uint64_t ROOT_OF_MINUS_ONE[WORDS] = {0xc4ee1b274a0ea0b0, 0x2f431806ad2fe478, 0x2b4d00993dfbd7a7, 0x2b8324804fc1df0b};

static field p;
static element twice_d;

/* Stands for (x/z, y/z), with t = xy/z. All are below 1.01p. */
typedef struct {
  element x, y, z, t;
} point;

/* A point as an addition takes it: y + x, y - x and 2dt, each below R. */
typedef struct {
  element sum, difference, t2d;
} addend;

INLINE lanes times_19(lanes a) { return plus(plus(a, plus(a, a)), shift_left(a, 4)); }

/*
 * This field needs no Montgomery form, since 2^255 = 19 and so 2^260 = 608. Any two elements give a product
 * below 1.01p. Its top limb is below 2^52, so no limb here exceeds 2^62.
 */
INLINE element reduce(wide t) {
  UNROLLED for (int i = 0; i < LIMBS - 1; i++) add_times_608(&t.limb[i], t.limb[i + LIMBS]);
  lanes top = plus(t.limb[4], shift_left(times_19(t.limb[9]), 5));
  lanes bottom = plus(t.limb[0], times_19(shift_right(top, 47)));
  return carry((element){{bottom, t.limb[1], t.limb[2], t.limb[3], both(top, splat(LIMB_MASK >> 5))}});
}

PRODUCT void multiply(const field *f UNUSED, element *out, const element *a, const element *b) {
  *out = reduce(add_product(ready_for(1), a, b));
}

PRODUCT void square(const field *f UNUSED, element *out, const element *a, const element *b UNUSED) {
  *out = reduce(wide_square(a));
}

INLINE point identity(void) { return (point){small(0), small(1), small(1), small(0)}; }

/* The last step of both formulas. */
INLINE void from_factors(point *out, const element *e, const element *f, const element *g, const element *h) {
  multiply(&p, &out->x, e, f);
  multiply(&p, &out->y, g, h);
  multiply(&p, &out->t, e, h);
  multiply(&p, &out->z, f, g);
}

/* For a b whose z is 1; otherwise a's z must first be multiplied by it. No factor exceeds 4.02p. */
OUT_OF_LINE void add_addend(point *a, const addend *b) {
  element differences = sub(&p, a->y, a->x), sums = add(a->y, a->x), c;
  multiply(&p, &differences, &differences, &b->difference);
  multiply(&p, &sums, &sums, &b->sum);
  multiply(&p, &c, &a->t, &b->t2d);
  element d = loose_add(a->z, a->z);
  element e = sub(&p, sums, differences), h = add(sums, differences), f = sub(&p, d, c), g = add(d, c);
  from_factors(a, &e, &f, &g, &h);
}

OUT_OF_LINE void as_addend(addend *out, const point *a) { *out = (addend){add(a->y, a->x), sub(&p, a->y, a->x), mul(&p, a->t, twice_d)}; }

/* No factor exceeds 5.04p. */
OUT_OF_LINE void twice(point *a) {
  element xx, yy, zz, whole = add(a->x, a->y);
  square(&p, &xx, &a->x, &a->x);
  square(&p, &yy, &a->y, &a->y);
  square(&p, &whole, &whole, &whole);
  square(&p, &zz, &a->z, &a->z);
  element h = add(xx, yy), g = sub(&p, xx, yy), e = sub(&p, h, whole), f = add(g, loose_add(zz, zz));
  from_factors(a, &e, &f, &g, &h);
}

OUT_OF_LINE void copy_lanes(lane_mask mask, point *to, const point *from) {
  *to = (point){pick(mask, from->x, to->x), pick(mask, from->y, to->y), pick(mask, from->z, to->z), pick(mask, from->t, to->t)};
}

/* a^(2^squarings) b. */
OUT_OF_LINE element raise_then_multiply(element a, int squarings, element b) {
  for (int i = 0; i < squarings; i++) square(&p, &a, &a, &a);
  return mul(&p, a, b);
}

/* a^((p - 5)/8), which is a^(2^252 - 3). The power is kept at 2^ones - 1 while the ones grow to 250. */
OUT_OF_LINE element raise_for_root(element a) {
  element power = a;
  for (int bit = 6, ones = 1; bit >= 0; bit--, ones = 250 >> (bit + 1)) {
    power = raise_then_multiply(power, ones, power);
    if (250 >> bit & 1) power = raise_then_multiply(power, 1, a);
  }
  return raise_then_multiply(power, 2, a);
}

/*
 * Decodes points (RFC 8032, section 5.1.3), and returns the lanes that held one in its one right encoding. The
 * others get the identity.
 */
OUT_OF_LINE lane_mask decode(point *out, element y) {
  lane_mask odd = equal(shift_right(y.limb[4], 47), splat(1));
  y.limb[4] = both(y.limb[4], splat(LIMB_MASK >> 5));
  element yy = mul(&p, y, y), u = plain(&p, sub(&p, yy, small(1))), v = add(mul(&p, yy, constant(CURVE_D)), small(1));
  element x = mul(&p, u, raise_for_root(mul(&p, u, v)));
  x = plain(&p, pick(congruent(&p, mul(&p, v, mul(&p, x, x)), u), x, mul(&p, x, constant(ROOT_OF_MINUS_ONE))));
  lane_mask right = congruent(&p, mul(&p, v, mul(&p, x, x)), u) & is_below(y, p.m) & (lane_mask)~(odd & same(x, small(0)));
  x = pick(right, negate_if(&p, odd ^ is_odd(x), x), small(0));
  y = pick(right, y, small(1));
  *out = (point){x, y, small(1), mul(&p, x, y)};
  return right;
}

#endif
