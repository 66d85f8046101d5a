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
#define BLOCK 10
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
  lanes n[MAX_LIMBS];
  lanes k;
  size_t limbs;
} modulus;

/* Adds held * factor to a window of columns. */
INLINE void accumulate(lanes window[BLOCK + 1], const lanes held[BLOCK], lanes factor) {
  UNROLLED for (int i = 0; i < BLOCK; i++) window[i] = add_low(window[i], held[i], factor);
  UNROLLED for (int i = 0; i < BLOCK; i++) window[i + 1] = add_high(window[i + 1], held[i], factor);
}

INLINE void slide(lanes window[BLOCK + 1]) {
  UNROLLED for (int i = 0; i < BLOCK; i++) window[i] = window[i + 1];
}

INLINE void copy_block(lanes *to, const lanes *from) {
  UNROLLED for (int i = 0; i < BLOCK; i++) to[i] = from[i];
}

/* t += held * b, for a b of count limbs. The window has t's first columns already. */
INLINE void stream(lanes *t, lanes window[BLOCK + 1], const lanes held[BLOCK], const lanes *b, size_t count) {
  for (size_t at = 0; at < count; at += BLOCK) {
    UNROLLED for (size_t j = 0; j < BLOCK; j++) {
      window[BLOCK] = t[at + j + BLOCK];
      accumulate(window, held, b[at + j]);
      t[at + j] = window[0];
      slide(window);
    }
  }
  copy_block(t + count, window);
}

/* t += a * b, for one block of a. */
static void add_block_product(lanes *t, const lanes *a, const lanes *b, size_t count) {
  lanes window[BLOCK + 1], held[BLOCK];
  copy_block(window, t);
  copy_block(held, a);
  stream(t, window, held, b, count);
}

/* out = t/R modulo n, below t/R + n; t is used up. */
static void reduce(lanes *out, lanes *t, const modulus *m) {
  for (size_t at = 0; at < m->limbs; at += BLOCK) {
    lanes window[BLOCK + 1], held[BLOCK], quotients[BLOCK];
    copy_block(window, t + at);
    copy_block(held, m->n);
    UNROLLED for (size_t j = 0; j < BLOCK; j++) {
      quotients[j] = add_low(splat(0), window[0], m->k);
      window[BLOCK] = t[at + j + BLOCK];
      /* Adding quotient * n rounds this column up to a multiple of 2^52. */
      window[1] = plus(window[1], shift_right(plus(window[0], splat(LIMB_MASK)), LIMB_BITS));
      accumulate(window, held, quotients[j]);
      slide(window);
    }
    stream(t + at + BLOCK, window, quotients, m->n + BLOCK, m->limbs - BLOCK);
  }
  lanes carried = splat(0);
  for (size_t i = 0; i < m->limbs; i++) {
    lanes column = plus(t[m->limbs + i], carried);
    carried = shift_right(column, LIMB_BITS);
    out[i] = both(column, splat(LIMB_MASK));
  }
}

static void multiply(lanes *out, const lanes *a, const lanes *b, const modulus *m) {
  lanes t[2 * MAX_LIMBS];
  for (size_t i = 0; i < 2 * m->limbs; i++) t[i] = splat(0);
  for (size_t at = 0; at < m->limbs; at += BLOCK) add_block_product(t + at, a + at, b, m->limbs);
  reduce(out, t, m);
}

/* Each product of two different limbs is made once and doubled. */
static void square(lanes *a, const modulus *m) {
  lanes t[2 * MAX_LIMBS];
  for (size_t at = 0; at < m->limbs; at += BLOCK) {
    UNROLLED for (int column = 0; column < 2 * BLOCK; column += 2) {
      lanes sums[2] = {splat(0), splat(0)};
      UNROLLED for (int i = 0; i < BLOCK; i++) {
        UNROLLED for (int side = 0; side < 2; side++) {
          int low = column + side - i, high = low - 1;
          if (i < low && low < BLOCK) sums[side] = add_low(sums[side], a[at + i], a[at + low]);
          if (i < high && high < BLOCK) sums[side] = add_high(sums[side], a[at + i], a[at + high]);
        }
      }
      t[2 * at + column] = sums[0];
      t[2 * at + column + 1] = sums[1];
    }
  }
  for (size_t at = 0; at + BLOCK < m->limbs; at += BLOCK) {
    add_block_product(t + 2 * at + BLOCK, a + at, a + at + BLOCK, m->limbs - at - BLOCK);
  }
  for (size_t i = 0; i < m->limbs; i++) {
    t[2 * i] = add_low(plus(t[2 * i], t[2 * i]), a[i], a[i]);
    t[2 * i + 1] = add_high(plus(t[2 * i + 1], t[2 * i + 1]), a[i], a[i]);
  }
  reduce(a, t, m);
}

/* From big-endian bytes to all MAX_LIMBS limbs. */
static void to_limbs(uint64_t limbs[MAX_LIMBS], const uint8_t *number, size_t bytes) {
  uint64_t words[MAX_LIMBS * LIMB_BITS / 64 + 1] = {0};
  for (size_t i = 0; i < bytes / 8; i++) words[i] = big_endian(number + bytes - 8 * (i + 1));
  for (size_t i = 0; i < MAX_LIMBS; i++) {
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
  m.k = power[0];
  load(m.n, n, m.limbs);
  load(s, signature_rows, m.limbs);
  load(power, r_squared, m.limbs);
  multiply(power, power, s, &m);
  for (int i = 0; i < 16; i++) square(power, &m);
  /* The plain factor leaves Montgomery form. The result exceeds n by less than any block, so a right one is exact. */
  multiply(power, power, s, &m);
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
  memcpy(&m.k, k, sizeof k);
  memcpy(m.n, second + limbs * LANES, limbs * sizeof(lanes));
  memcpy(a, first, limbs * sizeof(lanes));
  memcpy(b, second, limbs * sizeof(lanes));
  if (operation == 0) {
    multiply(a, a, b, &m);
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
