/*
 * Montgomery products of long numbers, with another modulus in each lane.
 *
 * A number has 40, 60 or 80 limbs below 2^52, so R is above 2^32 n, and a Montgomery product of values
 * below 2n is again below 2n. A column of a product and its reduction sums at most 321 terms below 2^52,
 * which stays below 2^61.
 */
#include "kernel.h"
#include "lanes.h"

/* Limbs that stay in registers while the other factor streams past. */
#define BLOCK HELD_FACTORS
#define MAX_LIMBS 80

/* The modulus, and what its products work on. */
typedef struct {
  factor n[MAX_LIMBS];
  factor k;
  size_t limbs;
  factor first[MAX_LIMBS], second[MAX_LIMBS];
  lanes columns[2 * MAX_LIMBS];
} modulus;

/*
 * A window is the columns that one block of factors meets. Each is short by the bias that it has yet to get
 * before it slides out.
 */
INLINE void open_window(lanes window[BLOCK + 1], const lanes *t) {
  UNROLLED for (int i = 0; i < BLOCK; i++) window[i] = minus(t[i], bias(i + 1, i));
}

INLINE void close_window(lanes *t, const lanes window[BLOCK + 1]) {
  UNROLLED for (int i = 0; i < BLOCK; i++) t[i] = plus(window[i], bias(i + 1, i));
}

/* Takes in one more column, adds held * streamed, and returns the column that slides out. */
INLINE lanes advance(lanes window[BLOCK + 1], lanes entering, const factor held[BLOCK], factor streamed) {
  window[BLOCK] = minus(entering, bias(BLOCK, BLOCK));
  UNROLLED for (int i = 0; i < BLOCK; i++) multiply_add(&window[i], &window[i + 1], held[i], streamed);
  lanes leaving = window[0];
  UNROLLED for (int i = 0; i < BLOCK; i++) window[i] = window[i + 1];
  return leaving;
}

/* t += held * b, for a b of count limbs. The window is open on t's first columns. */
INLINE void stream(lanes *t, lanes window[BLOCK + 1], const factor held[BLOCK], const factor *b, size_t count) {
  for (size_t at = 0; at < count; at += BLOCK) {
    UNROLLED for (size_t j = 0; j < BLOCK; j++) t[at + j] = advance(window, t[at + j + BLOCK], held, b[at + j]);
  }
  close_window(t + count, window);
}

/* t += a * b, for one block of a. */
static void add_block_product(lanes *restrict t, const factor *a, const factor *b, size_t count) {
  lanes window[BLOCK + 1];
  factor held[BLOCK];
  UNROLLED for (int i = 0; i < BLOCK; i++) held[i] = a[i];
  open_window(window, t);
  stream(t, window, held, b, count);
}

/* Adds the multiple of n that clears one block of t. */
static void clear_block(lanes *restrict t, const modulus *m) {
  lanes window[BLOCK + 1];
  factor quotients[BLOCK];
  open_window(window, t);
  UNROLLED for (size_t j = 0; j < BLOCK; j++) {
    quotients[j] = low_product(low_bits(window[0]), m->k);
    /* Adding quotient * n rounds this column up to a multiple of 2^52. */
    window[1] = plus(window[1], shift_right(plus(window[0], splat(LOW_BIAS + LIMB_MASK)), LIMB_BITS));
    advance(window, t[j + BLOCK], m->n, quotients[j]);
  }
  stream(t + BLOCK, window, quotients, m->n + BLOCK, m->limbs - BLOCK);
}

/* out = t/R modulo n, below t/R + n; t is used up. */
static void reduce(lanes *out, lanes *t, const modulus *m) {
  for (size_t at = 0; at < m->limbs; at += BLOCK) clear_block(t + at, m);
  lanes carried = splat(0);
  for (size_t i = 0; i < m->limbs; i++) {
    lanes column = plus(t[m->limbs + i], carried);
    carried = shift_right(column, LIMB_BITS);
    out[i] = both(column, splat(LIMB_MASK));
  }
}

INLINE void as_factors(factor *out, const lanes *limbs, size_t count) {
  for (size_t i = 0; i < count; i++) out[i] = as_factor(limbs[i]);
}

/* a = ab/R modulo n. */
static void multiply(lanes *a, const lanes *b, modulus *m) {
  lanes *t = m->columns;
  factor *first = m->first, *second = m->second;
  as_factors(first, a, m->limbs);
  as_factors(second, b, m->limbs);
  for (size_t i = 0; i < 2 * m->limbs; i++) t[i] = splat(0);
  for (size_t at = 0; at < m->limbs; at += BLOCK) add_block_product(t + at, first + at, second, m->limbs);
  reduce(a, t, m);
}

/* Sets 2 * BLOCK columns to the products of two different limbs of one block. */
INLINE void cross_products(lanes *t, const factor *block) {
  lanes columns[2 * BLOCK];
  UNROLLED for (int at = 0; at < 2 * BLOCK; at++) columns[at] = splat(0);
  UNROLLED for (int i = 0; i < BLOCK; i++) {
    UNROLLED for (int j = i + 1; j < BLOCK; j++) {
      columns[i + j] = minus(columns[i + j], bias(1, 0));
      columns[i + j + 1] = minus(columns[i + j + 1], bias(0, 1));
    }
  }
  UNROLLED for (int i = 0; i < BLOCK; i++) {
    UNROLLED for (int j = i + 1; j < BLOCK; j++) multiply_add(&columns[i + j], &columns[i + j + 1], block[i], block[j]);
    t[2 * i] = columns[2 * i];
    t[2 * i + 1] = columns[2 * i + 1];
  }
}

/* Each product of two different limbs is made once and doubled. */
static void square(lanes *a, modulus *m) {
  lanes *t = m->columns;
  factor *limbs = m->first;
  as_factors(limbs, a, m->limbs);
  for (size_t at = 0; at < m->limbs; at += BLOCK) cross_products(t + 2 * at, limbs + at);
  for (size_t at = 0; at + BLOCK < m->limbs; at += BLOCK) {
    add_block_product(t + 2 * at + BLOCK, limbs + at, limbs + at + BLOCK, m->limbs - at - BLOCK);
  }
  for (size_t i = 0; i < m->limbs; i++) {
    t[2 * i] = minus(plus(t[2 * i], t[2 * i]), bias(1, 0));
    t[2 * i + 1] = minus(plus(t[2 * i + 1], t[2 * i + 1]), bias(0, 1));
    multiply_add(&t[2 * i], &t[2 * i + 1], limbs[i], limbs[i]);
  }
  reduce(a, t, m);
}
