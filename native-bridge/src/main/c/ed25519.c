/*
 * Ed25519 (RFC 8032) as BoringSSL checks it: S is below L, and S B - h A, with h reduced modulo L and no
 * cofactor, encodes to the very bytes of R. A key's order need not be L, so h is used as it is: a comb's digits
 * have no signs, and a window's may be zero.
 */
#include "edwards.h"
#include "probe.h"
#include "table.h"

#define KEY_BYTES 32
/* A job is the signature, then SHA-512(R, A, message). */
#define JOB_BYTES 128
#define TEETH 5
#define GAP 51
#define COMB_ENTRIES ((size_t)1 << TEETH)
#define WINDOW_ENTRIES(bits) (((size_t)1 << ((bits) - 1)) + 1)
/*
 * An entry is y + x, y - x, 2dt and -2dt, each below p. So the negative of its point is read by starting one value
 * later, and since entries are aligned, one bit of that address leads to the other of the first two.
 */
#define ENTRY_WORDS (4 * WORDS)
#define TABLE_BYTES(entries, windows) (8 * ENTRY_WORDS * (entries) * (windows))

_Static_assert(TABLE_ALIGNMENT % (8 * ENTRY_WORDS) == 0 && GAP + LARGE_WINDOWS <= MAX_STEPS, "entries are aligned, and plans hold them");

static const uint64_t ORDER[WORDS] = {0x5812631a5cf5d3ed, 0x14def9dea2f79cd6, 0, 0x1000000000000000};
static const uint64_t ENCODED_BASE[WORDS] = {0x6666666666666658, 0x6666666666666666, 0x6666666666666666, 0x6666666666666666};

static field l;
static const uint64_t *base_tables[LANES];

/* The points of one block of a table, followed by two elements of scratch for each. */
static point *new_workbench(table_size size) {
  return allocate((size == SMALL ? COMB_ENTRIES : WINDOW_ENTRIES(LAYOUTS[size].bits)) * (sizeof(point) + 2 * sizeof(element)));
}

/* Each sum is the step plus one of the points, which may be sums themselves. */
OUT_OF_LINE void add_to_each(point *sums, const point *points, size_t count, const point *step) {
  addend b;
  as_addend(&b, step);
  for (size_t i = 0; i < count; i++) {
    sums[i] = points[i];
    multiply(&p, &sums[i].z, &sums[i].z, &step->z);
    add_addend(&sums[i], &b);
  }
}

OUT_OF_LINE void store_block(uint64_t *const blocks[LANES], point *points, size_t count) {
  element *inverses = (element *)(points + count);
  for (size_t i = 0; i < count; i++) inverses[i] = points[i].z;
  invert_all(&p, inverses, inverses + count, count);
  for (size_t i = 0; i < count; i++) {
    addend b;
    as_addend(&b, &points[i]);
    element t2d = canonical(&p, mul(&p, b.t2d, inverses[i]));
    store_canonical(&p, blocks, i * ENTRY_WORDS, mul(&p, b.sum, inverses[i]));
    store_canonical(&p, blocks, i * ENTRY_WORDS + WORDS, mul(&p, b.difference, inverses[i]));
    store(blocks, i * ENTRY_WORDS + 2 * WORDS, &t2d);
    store_canonical(&p, blocks, i * ENTRY_WORDS + 3 * WORDS, negate_if(&p, ALL_LANES, t2d));
  }
}

/* Entry j is the sum of the teeth whose bits j has. */
static void build_combs(uint64_t *const blocks[LANES], point *tooth, point *bench) {
  bench[0] = identity();
  for (size_t known = 1; known < COMB_ENTRIES; known *= 2) {
    for (int i = 0; known > 1 && i < GAP; i++) twice(tooth);
    add_to_each(bench + known, bench, known, tooth);
  }
  store_block(blocks, bench, COMB_ENTRIES);
}

/* Entry j of window i is j 2^(i * bits) times the point, which is the same in all lanes. */
static void build_windows(uint64_t *table, point *running, layout shape, point *bench) {
  point step = *running;
  for (unsigned window = 0; window < shape.windows; window += LANES) {
    uint64_t *blocks[LANES];
    for (unsigned lane = 0; lane < LANES; lane++) {
      blocks[lane] = table + (window + lane) * WINDOW_ENTRIES(shape.bits) * ENTRY_WORDS;
      copy_lanes((lane_mask)(1 << lane), &step, running);
      for (unsigned i = 0; i < shape.bits; i++) twice(running);
    }
    bench[0] = identity();
    add_to_each(bench + 1, bench, WINDOW_ENTRIES(shape.bits) - 1, &step);
    store_block(blocks, bench, WINDOW_ENTRIES(shape.bits));
  }
}

/* A key's table is of -A. */
static bool prepare(table_size size, void *const *tables, const uint8_t *keys, size_t count, bool *usable) {
  point *bench = new_workbench(size), key;
  if (bench == NULL) return false;
  size_t together = size == SMALL ? LANES : 1;
  for (size_t first = 0; first < count; first += together) {
    size_t taken = least(together, count - first);
    report(usable + first, 0, taken, decode(&key, read_numbers(keys + first * KEY_BYTES, KEY_BYTES, 0, taken, LOW_BYTE_FIRST)));
    key.x = negate_if(&p, ALL_LANES, key.x);
    key.t = mul(&p, key.x, key.y);
    uint64_t *blocks[LANES];
    for (size_t lane = 0; lane < LANES; lane++) blocks[lane] = tables[first + job_of(0, lane, taken)];
    if (size == SMALL) {
      build_combs(blocks, &key, bench);
    } else {
      build_windows(blocks[0], &key, LAYOUTS[size], bench);
    }
  }
  free(bench);
  return true;
}

/*
 * Appends the steps for a scalar below 2^253, which leaves room for the last carry. A comb's come from the top down,
 * and the sum is to be doubled between them. A window's digits are at most 2^(bits - 1) in size.
 */
static void plan_product(plan *sum, element scalar, table_size size, const uint64_t *const tables[LANES]) {
  layout shape = LAYOUTS[size];
  unsigned first = sum->steps;
  scalars all;
  spread(&all, scalar);
  for (unsigned lane = 0; lane < LANES; lane++) {
    for (unsigned i = 0; size == SMALL && i < GAP; i++) {
      sum->rows[first + i][lane] = tables[lane] + bits_under(all.words[lane], GAP - 1 - i, TEETH, GAP) * ENTRY_WORDS;
    }
    for (unsigned i = 0, borrowed = 0; i < shape.windows; i++) {
      unsigned digit = bits_at(all.words[lane], i * shape.bits, shape.bits) + borrowed;
      borrowed = digit > 1u << (shape.bits - 1);
      unsigned multiple = digit + (-borrowed & ((1u << shape.bits) - 2 * digit));
      sum->rows[first + i][lane] = tables[lane] + (i * WINDOW_ENTRIES(shape.bits) + multiple) * ENTRY_WORDS + borrowed * WORDS;
    }
  }
  sum->steps += size == SMALL ? GAP : shape.windows;
}

INLINE void fetch(addend *b, const plan *sum, unsigned step) {
  const uint64_t *others[LANES];
  prefetch(sum, step + PREFETCHED_STEPS, ENTRY_WORDS);
  UNROLLED for (int lane = 0; lane < LANES; lane++) others[lane] = (const uint64_t *)((uintptr_t)sum->rows[step][lane] ^ BYTES);
  b->sum = load(sum->rows[step], 0);
  b->difference = load(others, 0);
  b->t2d = load(sum->rows[step], 2 * WORDS);
}

/* A 512-bit number modulo L, from its halves. */
OUT_OF_LINE element reduce_hash(element low, element high) {
  element two_to_256 = mul(&l, (element){{splat(0), splat(0), splat(0), splat(0), splat(UINT64_C(1) << 48)}}, l.r_squared);
  return canonical(&l, add(canonical(&l, mul(&l, low, l.one)), canonical(&l, mul(&l, high, two_to_256))));
}

typedef struct {
  /* For each group: S B - h A, and the lanes in which S is below L. */
  element x[MAX_GROUPS], y[MAX_GROUPS], z[MAX_GROUPS], scratch[MAX_GROUPS];
  lane_mask in_range[MAX_GROUPS];
  plan steps;
} room;

OUT_OF_LINE void combine(room *work, table_size size, const void *const *tables, const uint8_t *jobs, size_t group, size_t count) {
  const uint64_t *keys[LANES];
  for (size_t lane = 0; lane < LANES; lane++) keys[lane] = tables[job_of(group, lane, count)];
  element h = reduce_hash(read_numbers(jobs + 2 * BYTES, JOB_BYTES, group, count, LOW_BYTE_FIRST),
                          read_numbers(jobs + 3 * BYTES, JOB_BYTES, group, count, LOW_BYTE_FIRST));
  work->steps.steps = 0;
  plan_product(&work->steps, h, size, keys);
  for (unsigned step = 0; step < PREFETCHED_STEPS; step++) prefetch(&work->steps, step, ENTRY_WORDS);
  element s = read_numbers(jobs + BYTES, JOB_BYTES, group, count, LOW_BYTE_FIRST);
  work->in_range[group] = is_below(s, l.m);
  plan_product(&work->steps, pick(work->in_range[group], s, small(0)), LARGE, base_tables);
  point sum = identity();
  for (unsigned step = 0; step < work->steps.steps; step++) {
    addend b;
    fetch(&b, &work->steps, step);
    if (size == SMALL && step > 0 && step < GAP) twice(&sum);
    add_addend(&sum, &b);
  }
  work->x[group] = sum.x;
  work->y[group] = sum.y;
  work->z[group] = sum.z;
}

static bool verify(table_size size, const void *const *tables, const uint8_t *jobs, size_t count, bool *matches) {
  room *work = allocate(sizeof(room));
  if (work == NULL) return false;
  for (size_t group = 0; group < groups_for(count); group++) combine(work, size, tables, jobs, group, count);
  invert_all(&p, work->z, work->scratch, groups_for(count));
  for (size_t group = 0; group < groups_for(count); group++) {
    /* The encoding is y, with the low bit of x on top. */
    element x = canonical(&p, mul(&p, work->x[group], work->z[group]));
    element encoded = canonical(&p, mul(&p, work->y[group], work->z[group]));
    encoded.limb[4] = either(encoded.limb[4], shift_left(both(x.limb[0], splat(1)), 47));
    report(matches, group, count, work->in_range[group] & same(encoded, read_numbers(jobs, JOB_BYTES, group, count, LOW_BYTE_FIRST)));
  }
  free(work);
  return true;
}

static bool start(void) {
  field_start(&p, PRIME, 0, multiply);
  field_start(&l, ORDER, MONTGOMERY_BITS, montgomery_multiply);
  twice_d = add(constant(CURVE_D), constant(CURVE_D));
  uint64_t *table = allocate(TABLE_BYTES(WINDOW_ENTRIES(LARGE_BITS), LARGE_WINDOWS));
  point *bench = new_workbench(LARGE), base;
  bool started = table != NULL && bench != NULL;
  if (started) {
    decode(&base, constant(ENCODED_BASE));
    build_windows(table, &base, LAYOUTS[LARGE], bench);
    for (int lane = 0; lane < LANES; lane++) base_tables[lane] = table;
  } else {
    free(table);
  }
  free(bench);
  return started;
}

/* The field's operations modulo p, then modulo L, then reduce_hash. */
static void probe(int operation, uint64_t *first, const uint64_t *second) {
  element a, b;
  memcpy(&a, first, sizeof a);
  memcpy(&b, second, sizeof b);
  a = operation < PROBE_OPERATIONS       ? field_probe(&p, square, operation, a, b)
      : operation < 2 * PROBE_OPERATIONS ? field_probe(&l, l.multiply, operation - PROBE_OPERATIONS, a, b)
                                         : reduce_hash(a, b);
  memcpy(first, &a, sizeof a);
}

const algorithm EXPORTED(ed25519) = {
    KEY_BYTES, JOB_BYTES,
    {TABLE_BYTES(COMB_ENTRIES, 1), TABLE_BYTES(WINDOW_ENTRIES(MEDIUM_BITS), MEDIUM_WINDOWS), TABLE_BYTES(WINDOW_ENTRIES(LARGE_BITS), LARGE_WINDOWS)},
    LANES, LIMBS, start, prepare, verify, probe};
