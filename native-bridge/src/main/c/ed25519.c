/*
 * Ed25519 (RFC 8032) as BoringSSL checks it: S is below L, and S B - h A, with h reduced modulo L and no
 * cofactor, encodes to the very bytes of R. The addition formula is complete, so keys of small or mixed
 * order need no special care.
 */
/* An entry is an addend. */
#define ENTRY_WORDS 12
#include "table.h"

/* A job is the signature, then SHA-512(R, A, message). */
#define JOB_BYTES 128
#define ENTRIES(bits) (((size_t)1 << ((bits) - 1)) + 1)

static const uint64_t PRIME[4] = {0xffffffffffffffed, 0xffffffffffffffff, 0xffffffffffffffff, 0x7fffffffffffffff};
static const uint64_t ORDER[4] = {0x5812631a5cf5d3ed, 0x14def9dea2f79cd6, 0, 0x1000000000000000};
static const uint64_t TWICE_D[4] = {0xebd69b9426b2f159, 0x00e0149a8283b156, 0x198e80f2eef3d130, 0x2406d9dc56dffce7};
static const uint64_t BASE_X[4] = {0xc9562d608f25d51a, 0x692cc7609525a7b2, 0xc0a4e231fdd6dc5c, 0x216936d3cd6e53fe};
static const uint64_t BASE_Y[4] = {0x6666666666666658, 0x6666666666666666, 0x6666666666666666, 0x6666666666666666};

static field p, l;
static element twice_d;
static entry *base_table;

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
 * This field needs no Montgomery form, since 2^255 = 19 and so 2^260 = 19 * 32. Any two elements give a product
 * below 1.01p. Its top limb is below 2^52, so no limb here exceeds 2^62.
 */
INLINE element reduce(wide t) {
  UNROLLED for (int i = 0; i < LIMBS - 1; i++) {
    lanes folded = times_19(t.limb[i + LIMBS]);
    t.limb[i] = plus(t.limb[i], both(shift_left(folded, 5), splat(LIMB_MASK)));
    t.limb[i + 1] = plus(t.limb[i + 1], shift_right(folded, LIMB_BITS - 5));
  }
  lanes top = plus(t.limb[4], shift_left(times_19(t.limb[9]), 5));
  lanes bottom = plus(t.limb[0], times_19(shift_right(top, 47)));
  return carry((element){{bottom, t.limb[1], t.limb[2], t.limb[3], both(top, splat(LIMB_MASK >> 5))}});
}

PRODUCT void multiply(const field *f UNUSED, element *out, const element *a, const element *b) {
  *out = reduce(add_product(ready_for(1), a, b));
}

static void square(const field *f UNUSED, element *out, const element *a, const element *b UNUSED) {
  *out = reduce(wide_square(a));
}

INLINE element times(element a, element b) { return apply(multiply, &p, a, b); }

/*
 * Hisil, Wong, Carter and Dawson's addition, with zz the product of both z; in the lanes of the mask it is a
 * subtraction. No factor exceeds 4.02p.
 */
INLINE point add_with(point a, addend b, element zz, lane_mask negative) {
  element differences = times(sub(&p, a.y, a.x), pick(negative, b.sum, b.difference));
  element sums = times(add(a.y, a.x), pick(negative, b.difference, b.sum));
  element c = times(a.t, b.t2d), d = loose_add(zz, zz);
  element e = sub(&p, sums, differences), h = add(sums, differences);
  element f = sub(&p, d, c), g = add(d, c);
  return (point){times(e, pick(negative, g, f)), times(pick(negative, f, g), h), times(f, g), times(e, h)};
}

static addend as_addend(element x, element y, element t) { return (addend){add(y, x), sub(&p, y, x), mul(&p, t, twice_d)}; }

static point add_points(point a, point b) { return add_with(a, as_addend(b.x, b.y, b.t), mul(&p, a.z, b.z), 0); }

static point identity(void) { return (point){small(0), p.one, p.one, small(0)}; }

/* Entry j of window i is j 2^(i * bits) times the point. Each lane builds one window. */
static bool build(entry *table, element x, element y, int bits, int windows) {
  size_t entries = ENTRIES(bits);
  point *points = allocate(entries * (sizeof(point) + 2 * sizeof(element)));
  if (points == NULL) return false;
  element *inverses = (element *)(points + entries);
  point running = {x, y, p.one, mul(&p, x, y)}, step = running;
  for (int window = 0; window < windows; window += LANES) {
    for (int lane = 0; lane < LANES; lane++) {
      lane_mask own = (lane_mask)(1 << lane);
      step = (point){pick(own, running.x, step.x), pick(own, running.y, step.y), pick(own, running.z, step.z),
                     pick(own, running.t, step.t)};
      for (int i = 0; i < bits; i++) running = add_points(running, running);
    }
    for (size_t j = 0; j < entries; j++) {
      points[j] = j == 0 ? identity() : add_points(points[j - 1], step);
      inverses[j] = points[j].z;
    }
    invert_all(&p, inverses, inverses + entries, entries);
    for (size_t j = 0; j < entries; j++) {
      x = mul(&p, points[j].x, inverses[j]);
      y = mul(&p, points[j].y, inverses[j]);
      addend b = as_addend(x, y, mul(&p, x, y));
      element difference = plain(&p, b.difference);
      store_entries(&p, table + (size_t)window * entries + j, entries, 0, plain(&p, b.sum), difference);
      store_entries(&p, table + (size_t)window * entries + j, entries, 4, difference, b.t2d);
    }
  }
  free(points);
  return true;
}

/* Plans a scalar below 2^253, which leaves room for the last carry. Digits are at most 2^(bits - 1) in size. */
INLINE void plan_scalar(plan *steps, int first, int lane, const uint64_t scalar[4], const entry *table, unsigned bits,
                        unsigned windows) {
  unsigned borrowed = 0;
  _Pragma("GCC unroll 32") for (unsigned window = 0; window < windows; window++) {
    unsigned digit = bits_at(scalar, window * bits, bits) + borrowed;
    borrowed = digit > 1u << (bits - 1);
    unsigned size = digit + (-borrowed & ((1u << bits) - 2 * digit));
    steps->rows[first + window][lane] = table[window * ENTRIES(bits) + size].words;
    steps->negative[first + window] |= (lane_mask)(borrowed << lane);
  }
}

/* A 512-bit number modulo L, from its halves below 2^256. */
static element reduce_hash(element low, element high) {
  element two_to_256 = mul(&l, (element){{splat(0), splat(0), splat(0), splat(0), splat(UINT64_C(1) << 48)}}, l.r_squared);
  return canonical(&l, add(canonical(&l, mul(&l, low, l.one)), canonical(&l, mul(&l, high, two_to_256))));
}

/* S B - h A for a group of jobs; the key's table is of -A. Clears usable where S is not below L. */
static point combine(const void *const *tables, const uint8_t *jobs, size_t group, size_t count, lane_mask *usable) {
  uint64_t words[LANES][8];
  element low, high;
  for (size_t lane = 0; lane < LANES; lane++) memcpy(words[lane], jobs + JOB_BYTES * job_of(group, lane, count) + 64, 64);
  gather(&low, &high, words);
  spread(words, reduce_hash(low, high), small(0));
  plan steps;
  memset(steps.negative, 0, sizeof steps.negative);
  *usable = ALL_LANES;
  for (int lane = 0; lane < LANES; lane++) {
    size_t job = job_of(group, (size_t)lane, count);
    uint64_t s[4];
    memcpy(s, jobs + JOB_BYTES * job + 32, sizeof s);
    if (!is_below(s, ORDER)) {
      *usable &= (lane_mask)~(1 << lane);
      memset(s, 0, sizeof s);
    }
    plan_scalar(&steps, 0, lane, words[lane], tables[job], KEY_BITS, KEY_WINDOWS);
    plan_scalar(&steps, KEY_WINDOWS, lane, s, base_table, BASE_BITS, BASE_WINDOWS);
  }
  point sum = identity();
  for (int step = 0; step < STEPS; step++) {
    addend b;
    element again;
    const uint64_t *later_words[LANES];
    UNROLLED for (int lane = 0; lane < LANES; lane++) later_words[lane] = steps.rows[step][lane] + 4;
    fetch(&steps, step, &b.sum, &b.difference);
    load_pair(&again, &b.t2d, later_words);
    sum = add_with(sum, b, sum.z, steps.negative[step]);
  }
  return sum;
}

static void verify(const void *const *tables, const uint8_t *jobs, size_t count, uint8_t *accepted) {
  size_t groups = (count + LANES - 1) / LANES;
  element xs[MAX_GROUPS], ys[MAX_GROUPS], zs[MAX_GROUPS], scratch[MAX_GROUPS];
  lane_mask usable[MAX_GROUPS];
  for (size_t group = 0; group < groups; group++) {
    point sum = combine(tables, jobs, group, count, &usable[group]);
    xs[group] = sum.x;
    ys[group] = sum.y;
    zs[group] = sum.z;
  }
  invert_all(&p, zs, scratch, groups);
  for (size_t group = 0; group < groups; group++) {
    uint64_t affine[LANES][8];
    spread(affine, plain(&p, mul(&p, ys[group], zs[group])), plain(&p, mul(&p, xs[group], zs[group])));
    for (size_t lane = 0, job = group * LANES; lane < LANES && job < count; lane++, job++) {
      /* The encoding is y, with the low bit of x on top. */
      affine[lane][3] |= affine[lane][4] << 63;
      accepted[job] = (usable[group] >> lane & 1) && memcmp(affine[lane], jobs + JOB_BYTES * job, 32) == 0;
    }
  }
}

/* The key is -A as x and y; the caller has checked that it is on the curve. */
static bool prepare(void *table, const uint8_t *key) {
  element x, y;
  read_point(&p, key, &x, &y);
  return build(table, x, y, KEY_BITS, KEY_WINDOWS);
}

static bool start(void) {
  field_start(&p, PRIME, 0, multiply, square);
  field_start(&l, ORDER, MONTGOMERY_BITS, montgomery_multiply, montgomery_square);
  twice_d = constant(TWICE_D);
  base_table = allocate(sizeof(entry) * BASE_WINDOWS * ENTRIES(BASE_BITS));
  return base_table != NULL && build(base_table, constant(BASE_X), constant(BASE_Y), BASE_BITS, BASE_WINDOWS);
}

/* The field's operations modulo p, then modulo L, then reduce_hash. */
static void probe(int operation, uint64_t *first, const uint64_t *second) {
  element a, b;
  memcpy(&a, first, sizeof a);
  memcpy(&b, second, sizeof b);
  const field *f = operation < PROBE_OPERATIONS ? &p : &l;
  a = operation < 2 * PROBE_OPERATIONS ? field_probe(f, operation % PROBE_OPERATIONS, a, b) : reduce_hash(a, b);
  memcpy(first, &a, sizeof a);
}

const algorithm EXPORTED(ed25519) = {64, JOB_BYTES, sizeof(entry) * KEY_WINDOWS * ENTRIES(KEY_BITS), LANES, LIMBS,
                                     start, prepare, verify, probe};
