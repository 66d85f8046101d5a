/*
 * Arithmetic modulo a prime m below 2^256, in Montgomery form with R = 2^260 unless a field says otherwise.
 *
 * An element has five limbs, each below 2^52, so any value below 2^260 fits. Values are not kept below m:
 * each function gives its bounds as multiples of m. Since R > 16m, a product of values below am and bm
 * is below (ab/16 + 1)m.
 */
#ifndef SIGSIFT_FIELD_H
#define SIGSIFT_FIELD_H

#include "kernel.h"
#include "lanes.h"

#define LIMBS 5
#define MONTGOMERY_BITS (LIMBS * LIMB_BITS)
#define UNUSED __attribute__((unused))

typedef struct {
  lanes limb[LIMBS];
} element;

/* A sum of at most two products, each of which adds less than 9 * 2^52 to a limb. */
typedef struct {
  lanes limb[2 * LIMBS];
} wide;

typedef struct field field;

/* ab/R modulo m. The operands go by address, or each call would copy them. */
typedef void multiplication(const field *f, element *out, const element *a, const element *b);

struct field {
  /* The second ignores b. */
  multiplication *multiply, *square;
  element m;
  /* 2m, with limbs that no subtraction of an element makes negative. */
  element twice_m;
  /* R and R^2 modulo m. */
  element one;
  element r_squared;
  /* -1/m modulo 2^52. */
  factor k;
  /* m, least significant word first. */
  uint64_t words[4];
};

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

/* Takes limbs below 2^63. Only the top one may be negative, and it keeps the value's sign. */
INLINE element carry(element a) {
  UNROLLED for (int i = 0; i < LIMBS - 1; i++) {
    a.limb[i + 1] = plus(a.limb[i + 1], shift_right(a.limb[i], LIMB_BITS));
    a.limb[i] = both(a.limb[i], splat(LIMB_MASK));
  }
  return a;
}

/* These three leave the limbs uncarried, so that a longer sum needs only one carry. */
INLINE element loose_add(element a, element b) {
  UNROLLED for (int i = 0; i < LIMBS; i++) a.limb[i] = plus(a.limb[i], b.limb[i]);
  return a;
}

/* The same value, with 4 * 2^52 lent to each limb by the one above. */
INLINE element lend(element a) {
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    a.limb[i] = plus(a.limb[i], splat((i < LIMBS - 1 ? UINT64_C(4) << LIMB_BITS : 0) - (i > 0 ? 4 : 0)));
  }
  return a;
}

/* For an a that was lent to, and a b that is the sum of at most three elements. */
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
INLINE element negate_if(const field *f, lane_mask mask, element a) { return pick(mask, carry(loose_sub(lend(f->m), a)), a); }

/* From below 2m to below m. */
INLINE element canonical(const field *f, element a) {
  element less = carry(loose_sub(lend(a), f->m));
  return pick(equal(shift_right(less.limb[LIMBS - 1], 63), splat(0)), less, a);
}

/* The lanes in which the limbs agree; for congruence, both must be canonical. */
INLINE lane_mask same(element a, element b) {
  lane_mask mask = ALL_LANES;
  UNROLLED for (int i = 0; i < LIMBS; i++) mask &= equal(a.limb[i], b.limb[i]);
  return mask;
}

/* How many pairs of limbs have this sum of indices. */
INLINE int pairs_in(int column) { return column < LIMBS ? column + 1 : 2 * LIMBS - 1 - column; }

/* Zero, less the bias of this many products. */
INLINE wide ready_for(int products) {
  wide t;
  UNROLLED for (int i = 0; i < 2 * LIMBS; i++) t.limb[i] = bias(-products * pairs_in(i), -products * pairs_in(i - 1));
  return t;
}

INLINE wide add_product(wide t, const element *a, const element *b) {
  factor held[LIMBS];
  UNROLLED for (int j = 0; j < LIMBS; j++) held[j] = as_factor(b->limb[j]);
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    factor streamed = as_factor(a->limb[i]);
    UNROLLED for (int j = 0; j < LIMBS; j++) multiply_add(&t.limb[i + j], &t.limb[i + j + 1], streamed, held[j]);
  }
  return t;
}

/* Each product of two different limbs is made once and doubled. All biases are even, so half can be taken off first. */
INLINE wide wide_square(const element *a) {
  factor held[LIMBS];
  wide t = ready_for(1);
  UNROLLED for (int i = 0; i < LIMBS; i++) held[i] = as_factor(a->limb[i]);
  UNROLLED for (int i = 0; i < 2 * LIMBS; i++) t.limb[i] = shift_right(t.limb[i], 1);
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    UNROLLED for (int j = i + 1; j < LIMBS; j++) multiply_add(&t.limb[i + j], &t.limb[i + j + 1], held[i], held[j]);
    UNROLLED for (int at = 2 * i; at < 2 * i + 2; at++) t.limb[at] = plus(t.limb[at], t.limb[at]);
    multiply_add(&t.limb[2 * i], &t.limb[2 * i + 1], held[i], held[i]);
  }
  return t;
}

/* Adds one product to two columns, and leaves no bias. */
INLINE void add_limb_product(lanes columns[2], factor a, factor b) {
  multiply_add(&columns[0], &columns[1], a, b);
  columns[0] = minus(columns[0], bias(1, 0));
  columns[1] = minus(columns[1], bias(0, 1));
}

INLINE element upper_half(wide t) {
  return carry((element){{t.limb[5], t.limb[6], t.limb[7], t.limb[8], t.limb[9]}});
}

/* The multiplication for any m: below ab/R + m, which must be below R. Limbs stay below 20 * 2^52. */
static inline void montgomery_multiply(const field *f, element *out, const element *a, const element *b) {
  wide t = add_product(ready_for(1), a, b);
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    factor q = low_product(low_bits(t.limb[i]), f->k);
    UNROLLED for (int j = 0; j < LIMBS; j++) add_limb_product(&t.limb[i + j], q, as_factor(f->m.limb[j]));
    t.limb[i + 1] = plus(t.limb[i + 1], shift_right(t.limb[i], LIMB_BITS));
  }
  *out = upper_half(t);
}

static inline void montgomery_square(const field *f, element *out, const element *a, const element *b UNUSED) {
  montgomery_multiply(f, out, a, a);
}

INLINE element apply(multiplication *how, const field *f, element a, element b) {
  element out;
  how(f, &out, &a, &b);
  return out;
}

INLINE element mul(const field *f, element a, element b) { return apply(f->multiply, f, a, b); }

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
    for (int i = 0; i < 4; i++) f->square(f, &result, &result, &result);
    if (digit != 0) result = mul(f, result, powers[digit]);
  }
  return result;
}

/*
 * Inverts count elements with one inversion (Montgomery's trick). From below 4m to below 2m. A zero
 * would spoil all others in its lane, so callers let none in.
 */
static inline void invert_all(const field *f, element *values, element *scratch, size_t count) {
  scratch[0] = f->one;
  for (size_t i = 1; i < count; i++) f->multiply(f, &scratch[i], &scratch[i - 1], &values[i - 1]);
  element running = invert(f, mul(f, scratch[count - 1], values[count - 1]));
  for (size_t i = count; i-- > 0;) {
    element before = running;
    f->multiply(f, &running, &before, &values[i]);
    f->multiply(f, &values[i], &before, &scratch[i]);
  }
}

/* R is 2^r_bits. Both multiplications must let out be one of their operands. */
static inline void field_start(field *f, const uint64_t words[4], int r_bits, multiplication *multiply, multiplication *square) {
  memcpy(f->words, words, sizeof f->words);
  f->multiply = multiply;
  f->square = square;
  f->m = constant(words);
  f->twice_m = lend(add(f->m, f->m));
  f->k = as_factor(splat(negated_inverse(words[0])));
  f->one = f->r_squared = small(1);
  for (int bits = 1; bits <= 2 * r_bits; bits++) {
    f->r_squared = canonical(f, add(f->r_squared, f->r_squared));
    if (bits == r_bits) f->one = f->r_squared;
  }
}

/* The operations that tests ask for, by number. */
enum { PROBE_MUL, PROBE_SQUARE, PROBE_ADD, PROBE_SUB, PROBE_CANONICAL, PROBE_INVERT, PROBE_OPERATIONS };

static inline element field_probe(const field *f, int operation, element a, element b) {
  switch (operation) {
    case PROBE_MUL: return mul(f, a, b);
    case PROBE_SQUARE: return apply(f->square, f, a, a);
    case PROBE_ADD: return add(a, b);
    case PROBE_SUB: return sub(f, a, b);
    case PROBE_CANONICAL: return canonical(f, a);
    default: return invert(f, a);
  }
}

#endif
