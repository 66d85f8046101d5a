/*
 * RSA PKCS#1 v1.5 with e = 65537 (RFC 8017): accepts when s < n and s^e is the whole encoded block.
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
#define LIMBS_OF(bytes) ((bytes) / 128 * 20)
/* A job is the signature, the length of the DigestInfo in one byte, and the DigestInfo. */
#define TAIL_BYTES 96

typedef struct {
  uint64_t n[MAX_LIMBS];
  uint64_t r_squared[MAX_LIMBS];
  /* The first word is -1/n modulo 2^52; the rest only fill a row for transpose. */
  uint64_t k[ROW_WORDS];
  uint8_t modulus[512];
} key_table;

typedef struct {
  factor n[MAX_LIMBS];
  factor k;
  size_t limbs;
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
static void multiply(lanes *a, const lanes *b, const modulus *m) {
  lanes t[2 * MAX_LIMBS];
  factor first[MAX_LIMBS], second[MAX_LIMBS];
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
static void square(lanes *a, const modulus *m) {
  lanes t[2 * MAX_LIMBS];
  factor limbs[MAX_LIMBS];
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

/* From big-endian bytes to limbs, in whole rows for load. */
static void to_limbs(uint64_t limbs[MAX_LIMBS], const uint8_t *number, size_t bytes) {
  uint64_t words[MAX_LIMBS * LIMB_BITS / 64 + 1] = {0};
  for (size_t i = 0; i < bytes / 8; i++) words[i] = big_endian(number + bytes - 8 * (i + 1));
  for (size_t i = 0; i < (LIMBS_OF(bytes) + ROW_WORDS - 1) / ROW_WORDS * ROW_WORDS; i++) {
    limbs[i] = little_endian((const uint8_t *)words + i * LIMB_BITS / 8) >> i * LIMB_BITS % 8 & LIMB_MASK;
  }
}

/* Fills whole rows of eight, so up to seven limbs more than asked. */
static void load(lanes *out, const uint64_t *const numbers[LANES], size_t limbs) {
  for (size_t at = 0; at < limbs; at += ROW_WORDS) {
    const uint64_t *rows[LANES];
    for (int lane = 0; lane < LANES; lane++) rows[lane] = numbers[lane] + at;
    transpose(out + at, rows);
  }
}

/* 00 01 FF ... FF 00 DigestInfo */
static void encode(uint64_t limbs[MAX_LIMBS], const uint8_t *tail, size_t bytes) {
  uint8_t block[512];
  size_t length = tail[0] < TAIL_BYTES ? tail[0] : 0;
  memset(block, 0xff, bytes);
  block[0] = 0;
  block[1] = 1;
  block[bytes - length - 1] = 0;
  memcpy(block + bytes - length, tail + 1, length);
  to_limbs(limbs, block, bytes);
}

/* The lanes that are right; spare ones repeat the last job. */
static lane_mask check(const void *const *tables, const uint8_t *jobs, size_t count, size_t bytes) {
  uint64_t signatures[LANES][MAX_LIMBS], blocks[LANES][MAX_LIMBS];
  const uint64_t *n[LANES], *r_squared[LANES], *k[LANES], *signature_rows[LANES], *block_rows[LANES];
  lane_mask right = 0;
  for (size_t lane = 0; lane < LANES; lane++) {
    size_t own = lane < count ? lane : count - 1;
    const key_table *key = tables[own];
    const uint8_t *job = jobs + own * (bytes + TAIL_BYTES);
    right |= (lane_mask)((memcmp(job, key->modulus, bytes) < 0) << lane);
    to_limbs(signatures[lane], job, bytes);
    encode(blocks[lane], job + bytes, bytes);
    n[lane] = key->n;
    r_squared[lane] = key->r_squared;
    k[lane] = key->k;
    signature_rows[lane] = signatures[lane];
    block_rows[lane] = blocks[lane];
  }
  modulus m;
  lanes s[MAX_LIMBS], power[MAX_LIMBS];
  m.limbs = LIMBS_OF(bytes);
  load(power, k, 1);
  m.k = as_factor(power[0]);
  load(power, n, m.limbs);
  as_factors(m.n, power, m.limbs);
  load(s, signature_rows, m.limbs);
  load(power, r_squared, m.limbs);
  multiply(power, s, &m);
  for (int i = 0; i < 16; i++) square(power, &m);
  /* The plain factor leaves Montgomery form. The result exceeds n by less than any block, so a right one is exact. */
  multiply(power, s, &m);
  load(s, block_rows, m.limbs);
  for (size_t i = 0; i < m.limbs; i++) right &= equal(power[i], s[i]);
  return right;
}

static void verify(const void *const *tables, const uint8_t *jobs, size_t count, uint8_t *accepted, size_t bytes) {
  for (size_t first = 0; first < count; first += LANES) {
    lane_mask right = check(tables + first, jobs + first * (bytes + TAIL_BYTES), count - first, bytes);
    for (size_t lane = 0; lane < LANES && first + lane < count; lane++) accepted[first + lane] = right >> lane & 1;
  }
}

/* The key is n, which is odd and has its top bit set, and then R^2 modulo n. */
static bool prepare(key_table *table, const uint8_t *key, size_t bytes) {
  memset(table, 0, sizeof *table);
  memcpy(table->modulus, key, bytes);
  to_limbs(table->n, key, bytes);
  to_limbs(table->r_squared, key + bytes, bytes);
  table->k[0] = negated_inverse(table->n[0]);
  return true;
}

/* Operation 0 multiplies the first halves of the operands and 1 squares; the second half of b is n. */
static void probe(int operation, uint64_t *first, const uint64_t *second, size_t limbs) {
  modulus m = {.limbs = limbs};
  lanes a[MAX_LIMBS], b[MAX_LIMBS];
  uint64_t k[LANES];
  for (size_t lane = 0; lane < LANES; lane++) k[lane] = negated_inverse(second[limbs * LANES + lane]);
  memcpy(a, k, sizeof k);
  m.k = as_factor(a[0]);
  memcpy(a, second + limbs * LANES, limbs * sizeof(lanes));
  as_factors(m.n, a, limbs);
  memcpy(a, first, limbs * sizeof(lanes));
  memcpy(b, second, limbs * sizeof(lanes));
  if (operation == 0) {
    multiply(a, b, &m);
  } else {
    square(a, &m);
  }
  memcpy(first, a, limbs * sizeof(lanes));
}

static bool start(void) { return true; }

#define RSA(bits)                                                                                              \
  static bool prepare##bits(void *table, const uint8_t *key) { return prepare(table, key, bits / 8); }         \
  static void verify##bits(const void *const *tables, const uint8_t *jobs, size_t count, uint8_t *accepted) {  \
    verify(tables, jobs, count, accepted, bits / 8);                                                           \
  }                                                                                                            \
  static void probe##bits(int operation, uint64_t *a, const uint64_t *b) {                                     \
    probe(operation, a, b, LIMBS_OF(bits / 8));                                                                \
  }                                                                                                            \
  const algorithm EXPORTED(rsa##bits) = {bits / 4, bits / 8 + TAIL_BYTES, sizeof(key_table), LANES,        \
                                         2 * LIMBS_OF(bits / 8), start, prepare##bits, verify##bits, probe##bits};

RSA(2048)
RSA(3072)
RSA(4096)
