/*
 * Arithmetic modulo a prime m below 2^256, in Montgomery form with R = 2^260.
 *
 * An element has five limbs, each below 2^52, so any value below R fits. Values are not kept below m:
 * each function gives its bounds as multiples of m. Since R > 16m, a product of values below am and bm
 * is below (ab/16 + 1)m.
 */
#ifndef SIGSIFT_FIELD_H
#define SIGSIFT_FIELD_H

#include "kernel.h"
#include "lanes.h"

#define LIMBS 5

typedef struct {
  lanes limb[LIMBS];
} element;

/* A sum of at most two products: limbs below 20 * 2^52. */
typedef struct {
  lanes limb[2 * LIMBS];
} wide;

typedef struct {
  element m;
  element twice_m;
  /* R and R^2 modulo m. */
  element one;
  element r_squared;
  /* -1/m modulo 2^52. */
  lanes k;
  /* m, least significant word first. */
  uint64_t words[4];
} field;

INLINE element small(uint64_t value) { return (element){{splat(value), splat(0), splat(0), splat(0), splat(0)}}; }

/* From 256 bits, least significant word first. */
INLINE element from_words(const lanes w[4]) {
  lanes mask = splat(LIMB_MASK);
  element out;
  out.limb[0] = both(w[0], mask);
  UNROLLED for (unsigned i = 1; i < 4; i++) {
    out.limb[i] = both(either(shift_right(w[i - 1], 64 - 12 * i), shift_left(w[i], 12 * i)), mask);
  }
  out.limb[4] = shift_right(w[3], 16);
  return out;
}

/* For a value below 2^256. */
INLINE void to_words(lanes w[4], element a) {
  UNROLLED for (unsigned i = 0; i < 4; i++) {
    w[i] = either(shift_right(a.limb[i], 12 * i), shift_left(a.limb[i + 1], LIMB_BITS - 12 * i));
  }
}

static inline element constant(const uint64_t w[4]) {
  return from_words((lanes[4]){splat(w[0]), splat(w[1]), splat(w[2]), splat(w[3])});
}

/* Two elements from a row of eight words for each lane. */
INLINE void load_pair(element *first, element *second, const uint64_t *const rows[LANES]) {
  lanes w[ROW_WORDS];
  transpose(w, rows);
  *first = from_words(w);
  *second = from_words(w + 4);
}

/* For values below 2^256. */
static inline void store_pair(uint64_t *const rows[LANES], element first, element second) {
  lanes w[ROW_WORDS];
  to_words(w, first);
  to_words(w + 4, second);
  scatter(rows, w);
}

static inline bool is_below(const uint64_t a[4], const uint64_t b[4]) {
  int i = 3;
  while (i > 0 && a[i] == b[i]) i--;
  return a[i] < b[i];
}

/* Takes signed limbs below 2^62 in size. The top limb keeps the value's sign. */
INLINE element carry(element a) {
  UNROLLED for (int i = 0; i < LIMBS - 1; i++) {
    a.limb[i + 1] = plus(a.limb[i + 1], shift_right_signed(a.limb[i], LIMB_BITS));
    a.limb[i] = both(a.limb[i], splat(LIMB_MASK));
  }
  return a;
}

/* These two leave the limbs uncarried, so that a longer sum needs only one carry. */
INLINE element loose_add(element a, element b) {
  UNROLLED for (int i = 0; i < LIMBS; i++) a.limb[i] = plus(a.limb[i], b.limb[i]);
  return a;
}

INLINE element loose_sub(element a, element b) {
  UNROLLED for (int i = 0; i < LIMBS; i++) a.limb[i] = minus(a.limb[i], b.limb[i]);
  return a;
}

/* The sum must be below R. */
INLINE element add(element a, element b) { return carry(loose_add(a, b)); }

/* a - b + 2m, for b at most 2m and a below 14m. */
INLINE element sub(const field *f, element a, element b) { return carry(loose_sub(loose_add(a, f->twice_m), b)); }

INLINE element pick(lane_mask mask, element set, element clear) {
  UNROLLED for (int i = 0; i < LIMBS; i++) set.limb[i] = choose(mask, set.limb[i], clear.limb[i]);
  return set;
}

/* m - a in the lanes of the mask, for a at most m. */
INLINE element negate_if(const field *f, lane_mask mask, element a) { return pick(mask, carry(loose_sub(f->m, a)), a); }

/* From below 2m to below m. */
INLINE element canonical(const field *f, element a) {
  element less = carry(loose_sub(a, f->m));
  return pick(equal(shift_right(less.limb[LIMBS - 1], 63), splat(0)), less, a);
}

/* The lanes in which the limbs agree; for congruence, both must be canonical. */
INLINE lane_mask same(element a, element b) {
  lane_mask mask = ALL_LANES;
  UNROLLED for (int i = 0; i < LIMBS; i++) mask &= equal(a.limb[i], b.limb[i]);
  return mask;
}

INLINE wide add_product(wide t, element a, element b) {
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    UNROLLED for (int j = 0; j < LIMBS; j++) {
      t.limb[i + j] = add_low(t.limb[i + j], a.limb[i], b.limb[j]);
      t.limb[i + j + 1] = add_high(t.limb[i + j + 1], a.limb[i], b.limb[j]);
    }
  }
  return t;
}

INLINE wide wide_zero(void) {
  wide t;
  UNROLLED for (int i = 0; i < 2 * LIMBS; i++) t.limb[i] = splat(0);
  return t;
}

INLINE wide wide_square(element a) {
  wide t = wide_zero();
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    UNROLLED for (int j = i + 1; j < LIMBS; j++) {
      t.limb[i + j] = add_low(t.limb[i + j], a.limb[i], a.limb[j]);
      t.limb[i + j + 1] = add_high(t.limb[i + j + 1], a.limb[i], a.limb[j]);
    }
  }
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    t.limb[2 * i] = add_low(plus(t.limb[2 * i], t.limb[2 * i]), a.limb[i], a.limb[i]);
    t.limb[2 * i + 1] = add_high(plus(t.limb[2 * i + 1], t.limb[2 * i + 1]), a.limb[i], a.limb[i]);
  }
  return t;
}

INLINE element upper_half(wide t) {
  return carry((element){{t.limb[5], t.limb[6], t.limb[7], t.limb[8], t.limb[9]}});
}

/* t/R modulo m, below t/R + m, which must be below R. Limbs stay below 31 * 2^52. */
INLINE element reduce(const field *f, wide t) {
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    lanes q = add_low(splat(0), t.limb[i], f->k);
    /* Adding q * m rounds this limb up to a multiple of 2^52. */
    t.limb[i + 1] = plus(t.limb[i + 1], shift_right(plus(t.limb[i], splat(LIMB_MASK)), LIMB_BITS));
    UNROLLED for (int j = 0; j < LIMBS; j++) {
      if (j > 0) t.limb[i + j] = add_low(t.limb[i + j], q, f->m.limb[j]);
      t.limb[i + j + 1] = add_high(t.limb[i + j + 1], q, f->m.limb[j]);
    }
  }
  return upper_half(t);
}

/* ab/R modulo m, below ab/R + m. Each curve has a faster one of its own for its inner loop. */
static __attribute__((noinline)) element mul(const field *f, element a, element b) {
  return reduce(f, add_product(wide_zero(), a, b));
}

/* Out of Montgomery form and below m, for any value below R. */
static inline element plain(const field *f, element a) { return canonical(f, mul(f, a, small(1))); }

/* a^(m-2), by Fermat, four bits at a time. From below 4m to below 2m; zero stays zero. */
static inline element invert(const field *f, element a) {
  element powers[16], result = f->one;
  powers[0] = f->one;
  for (int i = 1; i < 16; i++) powers[i] = mul(f, powers[i - 1], a);
  for (int at = 252; at >= 0; at -= 4) {
    /* No modulus here ends in a word below 2, so nothing is borrowed. */
    uint64_t digit = (f->words[at / 64] - (at < 64 ? 2 : 0)) >> at % 64 & 15;
    for (int i = 0; i < 4; i++) result = reduce(f, wide_square(result));
    if (digit != 0) result = mul(f, result, powers[digit]);
  }
  return result;
}

/*
 * Inverts count elements with one inversion (Montgomery's trick). From below 4m to below 2m. A zero
 * would spoil all others in its lane, so callers let none in.
 */
static inline void invert_all(const field *f, element *values, element *scratch, size_t count) {
  element running = f->one;
  for (size_t i = 0; i < count; i++) {
    scratch[i] = running;
    running = mul(f, running, values[i]);
  }
  running = invert(f, running);
  for (size_t i = count; i-- > 0;) {
    element inverse = mul(f, running, scratch[i]);
    running = mul(f, running, values[i]);
    values[i] = inverse;
  }
}

static inline void field_start(field *f, const uint64_t words[4]) {
  memcpy(f->words, words, sizeof f->words);
  f->m = constant(words);
  f->twice_m = add(f->m, f->m);
  f->k = splat(negated_inverse(words[0]));
  element power = small(1);
  for (int bits = 1; bits <= 2 * LIMBS * LIMB_BITS; bits++) {
    power = canonical(f, add(power, power));
    if (bits == LIMBS * LIMB_BITS) f->one = power;
  }
  f->r_squared = power;
}

/* The operations that tests ask for, by number. */
enum { PROBE_MUL, PROBE_SQUARE, PROBE_ADD, PROBE_SUB, PROBE_CANONICAL, PROBE_INVERT, PROBE_OPERATIONS };

static inline element field_probe(const field *f, int operation, element a, element b) {
  switch (operation) {
    case PROBE_MUL: return mul(f, a, b);
    case PROBE_SQUARE: return reduce(f, wide_square(a));
    case PROBE_ADD: return add(a, b);
    case PROBE_SUB: return sub(f, a, b);
    case PROBE_CANONICAL: return canonical(f, a);
    default: return invert(f, a);
  }
}

#endif
