/*
 * Arithmetic modulo a prime m of WORDS words, which the including file defines, in Montgomery form with
 * R = 2^(52 LIMBS) unless a field says otherwise.
 *
 * An element's limbs are each below 2^52, so any value below R fits. Values are not kept below m: each
 * function gives its bounds as multiples of m. Since R > 16m, a product of values below am and bm is below
 * (ab/16 + 1)m.
 */
#ifndef SIGSIFT_FIELD_H
#define SIGSIFT_FIELD_H

#include "kernel.h"
#include "lanes.h"

#define BITS (64 * WORDS)
#define BYTES (8 * WORDS)
#define LIMBS (BITS / LIMB_BITS + 1)
#define MONTGOMERY_BITS (LIMBS * LIMB_BITS)

/* Inlined, the products of one addition of points would outgrow the instruction cache, but for IFMA's shortest. */
#if defined(SIGSIFT_IFMA) && WORDS == 4
#define PRODUCT INLINE
#else
#define PRODUCT OUT_OF_LINE
#endif

typedef struct {
  lanes limb[LIMBS];
} element;

/* A sum of at most two products, each of which adds less than 2 LIMBS 2^52 to a limb. */
typedef struct {
  lanes limb[2 * LIMBS];
} wide;

typedef struct field field;

/* ab/R modulo m; out may be an operand. They go by address, or each call would copy them. */
typedef void multiplication(const field *f, element *out, const element *a, const element *b);

struct field {
  multiplication *multiply;
  element m;
  /* 2m, with limbs that no subtraction of an element makes negative. */
  element twice_m;
  /* R and R^2 modulo m. */
  element one;
  element r_squared;
  /* -1/m modulo 2^52. */
  uint64_t k;
};

INLINE element small(uint64_t value) {
  element out;
  UNROLLED for (int i = 0; i < LIMBS; i++) out.limb[i] = splat(i == 0 ? value : 0);
  return out;
}

/* Numbers in memory are words, the least significant first. This takes one from each lane's row. */
INLINE element load(const uint64_t *const rows[LANES], size_t from) {
  lanes w[WORDS];
  element out;
  load_rows(w, rows, from, WORDS);
  UNROLLED for (unsigned i = 0; i < LIMBS; i++) {
    unsigned word = i * LIMB_BITS / 64, bit = i * LIMB_BITS % 64;
    lanes limb = shift_right(w[word], bit);
    if (bit + LIMB_BITS > 64 && word + 1 < WORDS) limb = either(limb, shift_left(w[word + 1], 64 - bit));
    out.limb[i] = both(limb, splat(LIMB_MASK));
  }
  return out;
}

/* For a value below 2^BITS. */
OUT_OF_LINE void store(uint64_t *const rows[LANES], size_t from, const element *a) {
  UNROLLED for (unsigned word = 0; word < WORDS; word++) {
    unsigned limb = word * 64 / LIMB_BITS, bit = word * 64 % LIMB_BITS;
    lanes w = either(shift_right(a->limb[limb], bit), shift_left(a->limb[limb + 1], LIMB_BITS - bit));
    if (2 * LIMB_BITS - bit < 64) w = either(w, shift_left(a->limb[limb + 2], 2 * LIMB_BITS - bit));
    UNROLLED for (size_t lane = 0; lane < LANES; lane++) rows[lane][from + word] = lane_of(&w, lane);
  }
}

OUT_OF_LINE element constant(const uint64_t words[WORDS]) {
  const uint64_t *rows[LANES];
  for (int lane = 0; lane < LANES; lane++) rows[lane] = words;
  return load(rows, 0);
}

typedef enum { LOW_BYTE_FIRST, HIGH_BYTE_FIRST } byte_order;

/* One number of BYTES bytes from each of a group's records, which lie a stride apart. */
OUT_OF_LINE element read_numbers(const uint8_t *first, size_t stride, size_t group, size_t count, byte_order order) {
  uint64_t words[LANES][WORDS];
  const uint64_t *rows[LANES];
  for (size_t lane = 0; lane < LANES; lane++) {
    const uint8_t *bytes = first + stride * job_of(group, lane, count);
    UNROLLED for (int i = 0; i < WORDS; i++) {
      words[lane][i] = order == LOW_BYTE_FIRST ? little_endian(bytes + 8 * i) : big_endian(bytes + BYTES - 8 * (i + 1));
    }
    rows[lane] = words[lane];
  }
  return load(rows, 0);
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

/* What a limb gains when the one above lends it 4 * 2^52, and it does the same for the one below. */
INLINE lanes loan(int limb, int limbs) { return splat((limb < limbs - 1 ? UINT64_C(4) << LIMB_BITS : 0) - (limb > 0 ? 4 : 0)); }

INLINE element lend(element a) {
  UNROLLED for (int i = 0; i < LIMBS; i++) a.limb[i] = plus(a.limb[i], loan(i, LIMBS));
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

INLINE lane_mask is_negative(element a) { return equal(shift_right(a.limb[LIMBS - 1], 63), splat(1)); }
INLINE lane_mask is_below(element a, element b) { return is_negative(carry(loose_sub(lend(a), b))); }
INLINE lane_mask is_odd(element a) { return equal(both(a.limb[0], splat(1)), splat(1)); }

/* From below 2m to below m. */
OUT_OF_LINE element canonical(const field *f, element a) {
  element less = carry(loose_sub(lend(a), f->m));
  return pick(is_negative(less), a, less);
}

/* The lanes in which the limbs agree; for congruence, both must be canonical. */
INLINE lane_mask same(element a, element b) {
  lane_mask mask = ALL_LANES;
  UNROLLED for (int i = 0; i < LIMBS; i++) mask &= equal(a.limb[i], b.limb[i]);
  return mask;
}

/* For values below 2m. */
OUT_OF_LINE lane_mask congruent(const field *f, element a, element b) { return same(canonical(f, a), canonical(f, b)); }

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
  element out;
  UNROLLED for (int i = 0; i < LIMBS; i++) out.limb[i] = t.limb[LIMBS + i];
  return carry(out);
}

/* The multiplication for any m: below ab/R + m, which must be below R. Limbs stay below 4 LIMBS 2^52. */
OUT_OF_LINE void montgomery_multiply(const field *f, element *out, const element *a, const element *b) {
  wide t = add_product(ready_for(1), a, b);
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    factor q = low_product(low_bits(t.limb[i]), as_factor(splat(f->k)));
    UNROLLED for (int j = 0; j < LIMBS; j++) add_limb_product(&t.limb[i + j], q, as_factor(f->m.limb[j]));
    t.limb[i + 1] = plus(t.limb[i + 1], shift_right(t.limb[i], LIMB_BITS));
  }
  *out = upper_half(t);
}

INLINE element mul(const field *f, element a, element b) {
  element out;
  f->multiply(f, &out, &a, &b);
  return out;
}

/* Out of Montgomery form and below m, for any value below R. */
OUT_OF_LINE element plain(const field *f, element a) { return canonical(f, mul(f, a, small(1))); }

/* R is 2^r_bits. */
OUT_OF_LINE void field_start(field *f, const uint64_t words[WORDS], int r_bits, multiplication *multiply) {
  f->multiply = multiply;
  f->m = constant(words);
  f->twice_m = lend(add(f->m, f->m));
  f->k = negated_inverse(words[0]);
  f->one = f->r_squared = small(1);
  for (int bits = 1; bits <= 2 * r_bits; bits++) {
    f->r_squared = canonical(f, add(f->r_squared, f->r_squared));
    if (bits == r_bits) f->one = f->r_squared;
  }
}

#endif
