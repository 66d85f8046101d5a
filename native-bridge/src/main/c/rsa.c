/* RSA PKCS#1 v1.5 with e = 65537 (RFC 8017): a signature matches when s < n and s^e is the whole encoded block. */
#include "montgomery.h"

#define LIMBS_OF(bytes) ((bytes) / 128 * 20)
/* A key is n, which is odd and has its top bit set, and then R^2 modulo n. */
#define KEY_BYTES(bytes) (2 * (bytes))
/* A job is the signature, the length of the DigestInfo in one byte, and the DigestInfo. */
#define TAIL_BYTES 96
#define MAX_WORDS (MAX_LIMBS * LIMB_BITS / 64 + 1)

/* All sizes of table are this one. */
typedef struct {
  uint64_t n[MAX_LIMBS];
  uint64_t r_squared[MAX_LIMBS];
  /* The first word is -1/n modulo 2^52; rows are read in twos. */
  uint64_t k[2];
  uint8_t modulus[512];
} key_table;

typedef struct {
  modulus m;
  lanes s[MAX_LIMBS], power[MAX_LIMBS];
  uint64_t numbers[LANES][MAX_LIMBS];
} room;

/* From big-endian bytes to limbs. */
static void to_limbs(uint64_t limbs[MAX_LIMBS], const uint8_t *number, size_t bytes) {
  uint64_t words[MAX_WORDS];
  for (size_t i = 0; i < bytes / 8; i++) words[i] = big_endian(number + bytes - 8 * (i + 1));
  words[bytes / 8] = words[bytes / 8 + 1] = 0;
  /* Two limbs are thirteen bytes. */
  for (size_t i = 0; i < LIMBS_OF(bytes) / 2; i++) {
    limbs[2 * i] = little_endian((const uint8_t *)words + 13 * i) & LIMB_MASK;
    limbs[2 * i + 1] = little_endian((const uint8_t *)words + 13 * i + 5) >> 12;
  }
}

/* 00 01 FF ... FF 00 DigestInfo */
static void encode(uint64_t limbs[MAX_LIMBS], const uint8_t *tail, size_t bytes) {
  uint8_t block[512];
  size_t length = least(tail[0], TAIL_BYTES - 1);
  memset(block, 0xff, bytes);
  block[0] = 0;
  block[1] = 1;
  block[bytes - length - 1] = 0;
  memcpy(block + bytes - length, tail + 1, length);
  to_limbs(limbs, block, bytes);
}

OUT_OF_LINE void load(lanes *out, const uint64_t *const rows[LANES], size_t limbs) {
  for (size_t at = 0; at < limbs; at += 2) load_two_words(out + at, rows, at);
}

/* The lanes of the first group that match. */
static lane_mask check(room *work, const void *const *tables, const uint8_t *jobs, size_t count, size_t bytes) {
  const uint64_t *n[LANES], *r_squared[LANES], *k[LANES], *numbers[LANES];
  const uint8_t *own[LANES];
  lane_mask right = 0;
  for (size_t lane = 0; lane < LANES; lane++) {
    const key_table *key = tables[job_of(0, lane, count)];
    own[lane] = jobs + job_of(0, lane, count) * (bytes + TAIL_BYTES);
    right |= (lane_mask)((memcmp(own[lane], key->modulus, bytes) < 0) << lane);
    to_limbs(work->numbers[lane], own[lane], bytes);
    n[lane] = key->n;
    r_squared[lane] = key->r_squared;
    k[lane] = key->k;
    numbers[lane] = work->numbers[lane];
  }
  modulus *m = &work->m;
  m->limbs = LIMBS_OF(bytes);
  load(work->power, k, 2);
  m->k = as_factor(work->power[0]);
  load(work->power, n, m->limbs);
  as_factors(m->n, work->power, m->limbs);
  load(work->s, numbers, m->limbs);
  load(work->power, r_squared, m->limbs);
  multiply(work->power, work->s, m);
  for (int i = 0; i < 16; i++) square(work->power, m);
  /* The plain factor leaves Montgomery form. The result exceeds n by less than any block, so a right one is exact. */
  multiply(work->power, work->s, m);
  for (size_t lane = 0; lane < LANES; lane++) encode(work->numbers[lane], own[lane] + bytes, bytes);
  load(work->s, numbers, m->limbs);
  for (size_t i = 0; i < m->limbs; i++) right &= equal(work->power[i], work->s[i]);
  return right;
}

static bool verify(const void *const *tables, const uint8_t *jobs, size_t count, bool *matches, size_t bytes) {
  room *work = allocate(sizeof(room));
  if (work == NULL) return false;
  for (size_t first = 0; first < count; first += LANES) {
    report(matches, first / LANES, count, check(work, tables + first, jobs + first * (bytes + TAIL_BYTES), count - first, bytes));
  }
  free(work);
  return true;
}

static bool prepare(void *const *tables, const uint8_t *keys, size_t count, bool *usable, size_t bytes) {
  for (size_t i = 0; i < count; i++, keys += KEY_BYTES(bytes)) {
    key_table *table = tables[i];
    memcpy(table->modulus, keys, bytes);
    to_limbs(table->n, keys, bytes);
    to_limbs(table->r_squared, keys + bytes, bytes);
    table->k[0] = table->k[1] = negated_inverse(table->n[0]);
    usable[i] = true;
  }
  return true;
}

/* Operation 0 multiplies the first halves of the operands and 1 squares; the second half of b is n. */
static void probe(int operation, uint64_t *first, const uint64_t *second, size_t limbs) {
  room *work = allocate(sizeof(room));
  if (work == NULL) return;
  uint64_t k[LANES];
  for (size_t lane = 0; lane < LANES; lane++) k[lane] = negated_inverse(second[limbs * LANES + lane]);
  memcpy(work->s, k, sizeof k);
  work->m.k = as_factor(work->s[0]);
  work->m.limbs = limbs;
  memcpy(work->s, second + limbs * LANES, limbs * sizeof(lanes));
  as_factors(work->m.n, work->s, limbs);
  memcpy(work->power, first, limbs * sizeof(lanes));
  memcpy(work->s, second, limbs * sizeof(lanes));
  if (operation == 0) {
    multiply(work->power, work->s, &work->m);
  } else {
    square(work->power, &work->m);
  }
  memcpy(first, work->power, limbs * sizeof(lanes));
  free(work);
}

static bool start(void) { return true; }

#define RSA(bits)                                                                                                              \
  static bool prepare##bits(table_size size UNUSED, void *const *tables, const uint8_t *keys, size_t count, bool *usable) {    \
    return prepare(tables, keys, count, usable, bits / 8);                                                                     \
  }                                                                                                                            \
  static bool verify##bits(table_size size UNUSED, const void *const *tables, const uint8_t *jobs, size_t count, bool *out) {  \
    return verify(tables, jobs, count, out, bits / 8);                                                                         \
  }                                                                                                                            \
  static void probe##bits(int operation, uint64_t *a, const uint64_t *b) { probe(operation, a, b, LIMBS_OF(bits / 8)); }       \
  const algorithm EXPORTED(rsa##bits) = {KEY_BYTES(bits / 8), bits / 8 + TAIL_BYTES,                                           \
                                         {sizeof(key_table), sizeof(key_table), sizeof(key_table)},                            \
                                         LANES, 2 * LIMBS_OF(bits / 8), start, prepare##bits, verify##bits, probe##bits};

RSA(2048)
RSA(3072)
RSA(4096)
