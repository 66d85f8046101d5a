/*
 * One inversion for a whole batch. Montgomery's trick leaves one number to invert for each lane, the same
 * trick across the lanes leaves one in all, and that one gets the division steps of Bernstein and Yang
 * ("Fast constant-time gcd computation and modular inversion", 2019), here in variable time.
 */
#ifndef SIGSIFT_INVERSE_H
#define SIGSIFT_INVERSE_H

#include "field.h"

/* One number, in the limbs of an element. Only the top one has a sign. */
typedef struct {
  int64_t limb[LIMBS];
} integer;

/* The weights of a sum of two integers. */
typedef struct {
  int64_t first, second;
} weights;

/*
 * 52 steps, which depend only on the lowest limbs. The weights give 2^52 times the next f and g, and those of
 * each add up to at most 2^52 in size.
 */
INLINE int division_steps(int delta, uint64_t f, uint64_t g, weights *of_f, weights *of_g) {
  weights upper = {1, 0}, lower = {0, 1};
  for (int left = LIMB_BITS;;) {
    int halvings = __builtin_ctzll(g | UINT64_C(1) << left);
    g >>= halvings;
    upper = (weights){upper.first * (INT64_C(1) << halvings), upper.second * (INT64_C(1) << halvings)};
    delta += halvings;
    left -= halvings;
    if (left == 0) break;
    if (delta > 0) {
      uint64_t minus_f = -f;
      weights minus_upper = {-upper.first, -upper.second};
      delta = -delta;
      f = g;
      g = minus_f;
      upper = lower;
      lower = minus_upper;
    }
    /* No swap comes for 1 - delta steps, so that many bits of g can be cleared at once. Modulo 64, -1/f is f^3 - 2f. */
    size_t bits = least(least((size_t)(1 - delta), (size_t)left), 6);
    int64_t times = (int64_t)(g * f * (f * f - 2) & ((UINT64_C(1) << bits) - 1));
    g += f * (uint64_t)times;
    lower = (weights){lower.first + upper.first * times, lower.second + upper.second * times};
  }
  *of_f = upper;
  *of_g = lower;
  return delta;
}

/* A weighted sum over 2^52. The multiple of m that makes it divisible is added first; k is -1/m, or 0 for none. */
INLINE integer weigh(weights w, const integer *a, const integer *b, const integer *m, uint64_t k) {
  int64_t times = (int64_t)(((uint64_t)w.first * (uint64_t)a->limb[0] + (uint64_t)w.second * (uint64_t)b->limb[0]) * k & LIMB_MASK);
  integer out;
  __int128 sum = 0;
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    sum += (__int128)w.first * a->limb[i] + (__int128)w.second * b->limb[i] + (__int128)times * m->limb[i];
    if (i > 0) out.limb[i - 1] = (int64_t)((uint64_t)sum & LIMB_MASK);
    sum >>= LIMB_BITS;
  }
  out.limb[LIMBS - 1] = (int64_t)sum;
  return out;
}

/* a + b or a - b. */
INLINE integer add_signed(integer a, int64_t sign, const integer *b) {
  for (int i = 0; i < LIMBS; i++) a.limb[i] += sign * b->limb[i];
  for (int i = 0; i < LIMBS - 1; i++) {
    a.limb[i + 1] += a.limb[i] >> LIMB_BITS;
    a.limb[i] &= (int64_t)LIMB_MASK;
  }
  return a;
}

INLINE integer first_lane(const element *a) {
  integer out;
  for (int i = 0; i < LIMBS; i++) out.limb[i] = (int64_t)lane_of(&a->limb[i], 0);
  return out;
}

/*
 * The inverse of the first lane, in every lane and below m. Throughout, d a = f R^2 and e a = g R^2 modulo m,
 * and in the end f is 1 or -1. Each round adds at most m to the size of d and e, and there are at most 22.
 */
OUT_OF_LINE element invert_first_lane(const field *field, element a) {
  const integer m = first_lane(&field->m), zero = {{0}};
  integer f = m, g = first_lane(&a), d = zero, e = first_lane(&field->r_squared);
  for (int delta = 1; memcmp(&g, &zero, sizeof g) != 0;) {
    weights of_f, of_g;
    delta = division_steps(delta, (uint64_t)f.limb[0], (uint64_t)g.limb[0], &of_f, &of_g);
    integer next_f = weigh(of_f, &f, &g, &m, 0), next_d = weigh(of_f, &d, &e, &m, field->k);
    g = weigh(of_g, &f, &g, &m, 0);
    e = weigh(of_g, &d, &e, &m, field->k);
    f = next_f;
    d = next_d;
  }
  if (f.limb[LIMBS - 1] < 0) d = add_signed(zero, -1, &d);
  while (d.limb[LIMBS - 1] >= 0) d = add_signed(d, -1, &m);
  while (d.limb[LIMBS - 1] < 0) d = add_signed(d, 1, &m);
  for (int i = 0; i < LIMBS; i++) a.limb[i] = splat((uint64_t)d.limb[i]);
  return a;
}

/* Each lane trades places with the one whose number differs in this bit. */
OUT_OF_LINE element swap_lanes(const element *a, size_t bit) {
  uint64_t words[LIMBS][LANES];
  element out;
  for (int i = 0; i < LIMBS; i++) {
    for (size_t lane = 0; lane < LANES; lane++) words[i][lane] = lane_of(&a->limb[i], lane ^ bit);
  }
  memcpy(&out, words, sizeof out);
  return out;
}

/* From below 4m to below 2m. One zero would spoil all lanes, so callers let none in. */
OUT_OF_LINE element invert(const field *f, element a) {
  element others = f->one;
  for (size_t bit = 1; bit < LANES; bit *= 2) {
    element neighbour = swap_lanes(&a, bit);
    others = mul(f, others, neighbour);
    a = mul(f, a, neighbour);
  }
  return mul(f, others, invert_first_lane(f, a));
}

/*
 * The same for count elements, with as many for scratch. The even and the odd ones form two chains of
 * products, so that no product has to wait for the one before it.
 */
OUT_OF_LINE void invert_all(const field *f, element *values, element *scratch, size_t count) {
  element running[2] = {f->one, f->one};
  for (size_t i = 0; i < count; i++) {
    scratch[i] = running[i % 2];
    f->multiply(f, &running[i % 2], &scratch[i], &values[i]);
  }
  element inverse = invert(f, mul(f, running[0], running[1])), of_even = mul(f, inverse, running[1]);
  running[1] = mul(f, inverse, running[0]);
  running[0] = of_even;
  for (size_t i = count; i-- > 0;) {
    element before = running[i % 2];
    f->multiply(f, &running[i % 2], &before, &values[i]);
    f->multiply(f, &values[i], &before, &scratch[i]);
  }
}

#endif
