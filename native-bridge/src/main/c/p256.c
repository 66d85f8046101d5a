/*
 * ECDSA on P-256 (FIPS 186-4): accepts when x(u1 G + u2 Q) = r.
 *
 * Scalars are made odd and cut into odd digits, so no digit is zero and no sum starts at infinity.
 * The addition formula fails only when a partial sum meets the next point or its negative; ZZ then
 * becomes zero and stays so, and the signature is left to the caller. So is one whose x is r + n.
 */
/* An entry is x and y, in one cache line. */
#define ENTRY_WORDS 8
#include "table.h"

/* A job is the digest, r and s, each as 32 big-endian bytes. */
#define JOB_BYTES 96
/* The groups whose points are paired together: more share an inversion, and fewer stay in a core's own cache. */
#define CHUNK_GROUPS 20

static const uint64_t PRIME[4] = {0xffffffffffffffff, 0x00000000ffffffff, 0, 0xffffffff00000001};
static const uint64_t ORDER[4] = {0xf3b9cac2fc632551, 0xbce6faada7179e84, 0xffffffffffffffff, 0xffffffff00000000};
static const uint64_t BASE_X[4] = {0xf4a13945d898c296, 0x77037d812deb33a0, 0xf8bce6e563a440f2, 0x6b17d1f2e12c4247};
static const uint64_t BASE_Y[4] = {0xcbb6406837bf51f5, 0x2bce33576b315ece, 0x8ee7eb4a7c0f9e16, 0x4fe342e2fe1a7f9b};

static field p, n;
static entry *base_table;

/* Stands for (x/zz, y/zzz). x is below 1.01p, and the others are below 2p. */
typedef struct {
  element x, y, zz, zzz;
} point;

/* Both are at most 1.01p. */
typedef struct {
  element x, y;
} affine;

/* Montgomery's reduction for this prime, which is 2^96 - 1 + 2^36 * 2^156 + 0xffffffff0000 * 2^208, so k is 1. */
INLINE element reduce(wide t) {
  UNROLLED for (int i = 0; i < LIMBS; i++) {
    lanes mask = splat(LIMB_MASK), q = both(t.limb[i], mask);
    t.limb[i + 1] = plus(plus(t.limb[i + 1], shift_right(t.limb[i], LIMB_BITS)), both(shift_left(q, 44), mask));
    t.limb[i + 2] = plus(t.limb[i + 2], shift_right(q, LIMB_BITS - 44));
    t.limb[i + 3] = plus(t.limb[i + 3], both(shift_left(q, 36), mask));
    t.limb[i + 4] = plus(t.limb[i + 4], shift_right(q, LIMB_BITS - 36));
    add_limb_product(&t.limb[i + 4], as_factor(q), as_factor(splat(0xffffffff0000)));
  }
  return upper_half(t);
}

PRODUCT void multiply(const field *f UNUSED, element *out, const element *a, const element *b) {
  *out = reduce(add_product(ready_for(1), a, b));
}

PRODUCT void square(const field *f UNUSED, element *out, const element *a, const element *b UNUSED) {
  *out = reduce(wide_square(a));
}

INLINE element times(element a, element b) { return apply(multiply, &p, a, b); }
INLINE element squared(element a) { return apply(square, &p, a, a); }

/* From below R to below 1.01p, by 2^256 = 2^224 - 2^192 - 2^96 + 1. Limbs may be uncarried if none is negative. */
INLINE element shrink(element a) {
  lanes q = shift_right(a.limb[4], 48);
  a.limb[4] = plus(both(a.limb[4], splat(LIMB_MASK >> 4)), shift_left(q, 16));
  a = lend(a);
  a.limb[0] = plus(a.limb[0], q);
  a.limb[1] = minus(a.limb[1], shift_left(q, 44));
  a.limb[3] = minus(a.limb[3], shift_left(q, 36));
  return carry(a);
}

/* Adds an affine point. Comments give upper bounds, in units of p. */
INLINE void add_affine(point *a, element x, element y) {
  element dx = sub(&p, times(x, a->zz), a->x);                            /* 3.13 */
  element dy = sub(&p, times(y, a->zzz), a->y);                           /* 3.13 */
  element dx2 = squared(dx);                                              /* 1.62 */
  element dy2 = loose_add(squared(dy), loose_add(p.twice_m, p.twice_m));  /* 5.62, and at least 4 */
  element dx3 = times(dx, dx2);                                           /* 1.32 */
  element q = times(a->x, dx2);                                           /* 1.11 */
  a->zz = times(a->zz, dx2);                                              /* 1.21 */
  a->zzz = times(a->zzz, dx3);                                            /* 1.17 */
  a->x = shrink(loose_sub(dy2, loose_add(dx3, loose_add(q, q))));         /* 1.01 */
  element minus_y = sub(&p, small(0), a->y), rest = sub(&p, q, a->x);     /* 2 and 3.11 */
  a->y = reduce(add_product(add_product(ready_for(2), &minus_y, &dx3), &dy, &rest)); /* 1.78 */
}

/*
 * Replaces each two neighbours by their sum, for 6 products instead of 10 and one inversion in all. The two
 * are an odd and an even multiple, both small, of one point of prime order, so their x always differ.
 */
static void add_pairs(affine *points, element *scratch, size_t pairs) {
  for (size_t i = 0; i < pairs; i++) scratch[i] = sub(&p, points[2 * i + 1].x, points[2 * i].x);
  invert_all(&p, scratch, scratch + pairs, pairs);
  for (size_t i = 0; i < pairs; i++) {
    const affine *a = &points[2 * i], *b = a + 1;
    element slope = times(sub(&p, b->y, a->y), scratch[i]);               /* 1.38 */
    element x = loose_add(squared(slope), loose_add(p.twice_m, p.twice_m)); /* 5.12, and at least 4 */
    x = shrink(loose_sub(x, loose_add(a->x, b->x)));
    element y = loose_add(times(slope, sub(&p, a->x, x)), p.twice_m);     /* 3.26, and at least 2 */
    points[i] = (affine){x, shrink(loose_sub(y, a->y))};
  }
}

/* For a curve with a = -3, on which no point has order two. */
static point twice(point a) {
  element u = add(a.y, a.y);                                              /* 4 */
  element v = mul(&p, u, u);                                              /* 2 */
  element w = mul(&p, u, v);                                              /* 1.5 */
  element s = mul(&p, a.x, v);                                            /* 1.13 */
  element third = mul(&p, sub(&p, a.x, a.zz), add(a.x, a.zz));            /* 1.57 */
  element slope = add(third, add(third, third));                          /* 4.71 */
  element x = shrink(sub(&p, sub(&p, mul(&p, slope, slope), s), s));      /* 6.39, then 1.01 */
  element y = shrink(sub(&p, mul(&p, slope, sub(&p, s, x)), mul(&p, w, a.y)));
  return (point){x, y, mul(&p, v, a.zz), mul(&p, w, a.zzz)};
}

static point pick_point(lane_mask mask, point set, point clear) {
  return (point){pick(mask, set.x, clear.x), pick(mask, set.y, clear.y), pick(mask, set.zz, clear.zz),
                 pick(mask, set.zzz, clear.zzz)};
}

/* Makes x and y affine and below p. The scratch has twice as many elements as there are points. */
static void make_affine(point *points, element *scratch, size_t count) {
  for (size_t i = 0; i < count; i++) scratch[i] = points[i].zzz;
  invert_all(&p, scratch, scratch + count, count);
  for (size_t i = 0; i < count; i++) {
    element over_z = mul(&p, points[i].zz, scratch[i]);
    points[i].x = canonical(&p, mul(&p, points[i].x, mul(&p, over_z, over_z)));
    points[i].y = canonical(&p, mul(&p, points[i].y, scratch[i]));
  }
}

/* Entry j of window i is (2j + 1) 2^(i * bits) times the point. Each lane builds one window. */
static bool build(entry *table, element x, element y, int bits, int windows) {
  size_t entries = (size_t)1 << (bits - 1);
  point *points = allocate(entries * (sizeof(point) + 2 * sizeof(element)));
  if (points == NULL) return false;
  element *scratch = (element *)(points + entries);
  point running = {shrink(x), y, p.one, p.one};
  for (int window = 0; window < windows; window += LANES) {
    points[0] = running;
    for (int lane = 0; lane < LANES; lane++) {
      points[0] = pick_point((lane_mask)(1 << lane), running, points[0]);
      for (int i = 0; i < bits; i++) running = twice(running);
    }
    point step = twice(points[0]);
    make_affine(&step, scratch, 1);
    for (size_t j = 1; j < entries; j++) {
      points[j] = points[j - 1];
      add_affine(&points[j], step.x, step.y);
    }
    make_affine(points, scratch, entries);
    for (size_t j = 0; j < entries; j++) {
      store_entries(&p, table + (size_t)window * entries + j, entries, 0, points[j].x, points[j].y);
    }
  }
  free(points);
  return true;
}

/*
 * Plans an odd scalar. With b the window's bits of (scalar - 1)/2 + 2^(windows * bits - 1), the digit is
 * 2b - (2^bits - 1).
 */
INLINE void plan_scalar(plan *steps, int first, int lane, const uint64_t scalar[4], unsigned negated,
                        const entry *table, unsigned bits, unsigned windows) {
  unsigned half = 1u << (bits - 1);
  _Pragma("GCC unroll 32") for (unsigned window = 0; window < windows; window++) {
    unsigned b = bits_at(scalar, window * bits + 1, bits) | (window == windows - 1 ? half : 0);
    unsigned negative = b < half;
    steps->rows[first + window][lane] = table[window * half + ((b ^ -negative) & (half - 1))].words;
    steps->negative[first + window] |= (lane_mask)((negative ^ negated) << lane);
  }
}

/* Plans u1 G + u2 Q, for scalars below n. */
static void plan_sum(plan *steps, const entry *const keys[LANES], element u1, element u2) {
  lane_mask even1 = equal(both(u1.limb[0], splat(1)), splat(0));
  lane_mask even2 = equal(both(u2.limb[0], splat(1)), splat(0));
  uint64_t scalars[LANES][8];
  spread(scalars, negate_if(&n, even1, u1), negate_if(&n, even2, u2));
  memset(steps->negative, 0, sizeof steps->negative);
  for (int lane = 0; lane < LANES; lane++) {
    plan_scalar(steps, 0, lane, scalars[lane] + 4, even2 >> lane & 1, keys[lane], KEY_BITS, KEY_WINDOWS);
    plan_scalar(steps, KEY_WINDOWS, lane, scalars[lane], even1 >> lane & 1, base_table, BASE_BITS, BASE_WINDOWS);
  }
}

INLINE affine planned(const plan *steps, int step) {
  affine term;
  fetch(steps, step, &term.x, &term.y);
  term.y = negate_if(&p, steps->negative[step], term.y);
  return term;
}

/* The lanes in which a sum has the x of r. Its terms are given, or else they are the plan's. */
static lane_mask sums_to(element r, const plan *steps, const affine *terms, int count) {
  affine first = terms != NULL ? terms[0] : planned(steps, 0);
  point sum = {first.x, first.y, p.one, p.one};
  for (int i = 1; i < count; i++) {
    affine term = terms != NULL ? terms[i] : planned(steps, i);
    add_affine(&sum, term.x, term.y);
  }
  lane_mask failed = same(canonical(&p, sum.zz), small(0));
  return same(plain(&p, sum.x), canonical(&p, mul(&p, r, sum.zz))) & (lane_mask)~failed;
}

/*
 * Halves each group's terms while that pays, and returns how many are left. Three rounds join at most eight
 * windows, so no pair mixes the key with the generator.
 */
static int pair_up(affine *terms, element *scratch, size_t groups) {
  _Static_assert(KEY_WINDOWS % 8 == 0 && BASE_WINDOWS % 8 == 0, "eight windows are of one point");
  int count = STEPS;
  for (; count > STEPS / 8 && groups * (size_t)count / 2 >= PAIRS_WORTH_AN_INVERSION; count /= 2) {
    add_pairs(terms, scratch, groups * (size_t)count / 2);
  }
  return count;
}

static bool is_scalar(const uint64_t words[4]) {
  return (words[0] | words[1] | words[2] | words[3]) != 0 && is_below(words, ORDER);
}

/* Two neighbouring numbers of each job of a group; returns the lanes in which the second is a scalar. */
static lane_mask read_pair(element *first, element *second, const uint8_t *jobs, size_t group, size_t count) {
  uint64_t words[LANES][8];
  lane_mask in_range = 0;
  for (size_t lane = 0; lane < LANES; lane++) {
    const uint8_t *job = jobs + JOB_BYTES * job_of(group, lane, count);
    for (int i = 0; i < 8; i++) words[lane][i] = big_endian(job + 8 * (i ^ 3));
    in_range |= (lane_mask)(is_scalar(words[lane] + 4) << lane);
  }
  gather(first, second, words);
  return in_range;
}

/* What add_pairs works on. */
typedef struct {
  affine terms[CHUNK_GROUPS * STEPS];
  element scratch[CHUNK_GROUPS * STEPS];
} chunk;

/* Clears the lanes that are wrong in up to CHUNK_GROUPS groups, whose 1/s are given. The room may be NULL. */
static void check(const void *const *tables, const uint8_t *jobs, size_t count, const element *inverses, lane_mask *right,
                  chunk *room) {
  size_t groups = (count + LANES - 1) / LANES;
  bool paired = room != NULL && groups * STEPS / 2 >= PAIRS_WORTH_AN_INVERSION;
  element digest, r[CHUNK_GROUPS];
  plan steps;
  for (size_t group = 0; group < groups; group++) {
    const entry *keys[LANES];
    for (size_t lane = 0; lane < LANES; lane++) keys[lane] = tables[job_of(group, lane, count)];
    right[group] &= read_pair(&digest, &r[group], jobs, group, count);
    /* A plain factor and one in Montgomery form give a plain product. */
    plan_sum(&steps, keys, canonical(&n, mul(&n, digest, inverses[group])), canonical(&n, mul(&n, r[group], inverses[group])));
    if (paired) {
      for (int step = 0; step < STEPS; step++) room->terms[group * STEPS + step] = planned(&steps, step);
    } else {
      right[group] &= sums_to(r[group], &steps, NULL, STEPS);
    }
  }
  if (!paired) return;
  int left = pair_up(room->terms, room->scratch, groups);
  for (size_t group = 0; group < groups; group++) right[group] &= sums_to(r[group], NULL, room->terms + group * left, left);
}

static void verify(const void *const *tables, const uint8_t *jobs, size_t count, uint8_t *accepted) {
  size_t groups = (count + LANES - 1) / LANES, most = CHUNK_GROUPS * LANES;
  element inverses[MAX_GROUPS], scratch[MAX_GROUPS], r, s;
  lane_mask right[MAX_GROUPS];
  for (size_t group = 0; group < groups; group++) {
    right[group] = read_pair(&r, &s, jobs + 32, group, count);
    inverses[group] = pick(right[group], mul(&n, s, n.r_squared), n.one);
  }
  invert_all(&n, inverses, scratch, groups);
  chunk *room = groups * STEPS / 2 >= PAIRS_WORTH_AN_INVERSION ? allocate(sizeof(chunk)) : NULL;
  for (size_t at = 0; at < count; at += most) {
    check(tables + at, jobs + at * JOB_BYTES, count - at < most ? count - at : most, inverses + at / LANES, right + at / LANES, room);
  }
  free(room);
  for (size_t job = 0; job < count; job++) accepted[job] = right[job / LANES] >> job % LANES & 1;
}

/* The caller has checked that the key is on the curve. */
static bool prepare(void *table, const uint8_t *key) {
  element x, y;
  read_point(&p, key, &x, &y);
  return build(table, x, y, KEY_BITS, KEY_WINDOWS);
}

static bool start(void) {
  field_start(&p, PRIME, MONTGOMERY_BITS, multiply, square);
  field_start(&n, ORDER, MONTGOMERY_BITS, montgomery_multiply, montgomery_square);
  base_table = allocate(sizeof(entry) * BASE_WINDOWS << (BASE_BITS - 1));
  return base_table != NULL && build(base_table, mul(&p, constant(BASE_X), p.r_squared),
                                     mul(&p, constant(BASE_Y), p.r_squared), BASE_BITS, BASE_WINDOWS);
}

/* The field's operations modulo p, then modulo n, then shrink. */
static void probe(int operation, uint64_t *first, const uint64_t *second) {
  element a, b;
  memcpy(&a, first, sizeof a);
  memcpy(&b, second, sizeof b);
  const field *f = operation < PROBE_OPERATIONS ? &p : &n;
  a = operation < 2 * PROBE_OPERATIONS ? field_probe(f, operation % PROBE_OPERATIONS, a, b) : shrink(a);
  memcpy(first, &a, sizeof a);
}

const algorithm EXPORTED(p256) = {64, JOB_BYTES, sizeof(entry) * KEY_WINDOWS << (KEY_BITS - 1), LANES, LIMBS,
                                  start, prepare, verify, probe};
