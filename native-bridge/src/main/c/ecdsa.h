/*
 * ECDSA (FIPS 186-4): a signature matches when x(u1 G + u2 Q) is r modulo n. Every input is covered, also a
 * sum that doubles or passes through infinity and an x above n. The including file defines the curve first.
 */
#include "odd_tables.h"
#include "probe.h"

/* A key is x and y, and a job is the digest, r and s; each has BYTES bytes, big-endian. */
#define KEY_BYTES (2 * BYTES)
#define JOB_BYTES (3 * BYTES)
/* The groups whose points are paired together: more share an inversion, and fewer stay in a core's own cache. */
#define CHUNK_GROUPS 8
#define MAX_PAIRED (MEDIUM_WINDOWS + LARGE_WINDOWS)

static field n;
static const uint64_t *base_tables[LANES];

typedef struct {
  /* For each group: r, 1/s, and the lanes in which both are in range. */
  element r[MAX_GROUPS], inverses[MAX_GROUPS];
  lane_mask in_range[MAX_GROUPS];
  /* For each group of a chunk: its plan, and then the entries of its windows. */
  plan plans[CHUNK_GROUPS];
  affine terms[CHUNK_GROUPS * MAX_PAIRED];
  element scratch[CHUNK_GROUPS * MAX_PAIRED];
} room;

_Static_assert(CHUNK_GROUPS * MAX_PAIRED >= MAX_GROUPS, "the scratch serves the inversion of s too");

/* From plain values below 2^BITS. */
OUT_OF_LINE point from_coordinates(element x, element y) {
  return (point){shrink(mul(&p, x, p.r_squared)), mul(&p, y, p.r_squared), p.one, p.one};
}

/* The caller has checked that the keys are on the curve. */
static bool prepare(table_size size, void *const *tables, const uint8_t *keys, size_t count, bool *usable) {
  workbench *bench = new_workbench(size == SMALL ? TEETH : LAYOUTS[size].bits);
  if (bench == NULL) return false;
  size_t together = size == SMALL ? LANES : 1;
  for (size_t first = 0; first < count; first += together) {
    size_t taken = least(together, count - first);
    const uint8_t *key = keys + first * KEY_BYTES;
    point base = from_coordinates(read_numbers(key, KEY_BYTES, 0, taken, HIGH_BYTE_FIRST),
                                  read_numbers(key + BYTES, KEY_BYTES, 0, taken, HIGH_BYTE_FIRST));
    uint64_t *blocks[LANES];
    for (size_t lane = 0; lane < LANES; lane++) blocks[lane] = tables[first + job_of(0, lane, taken)];
    if (size == SMALL) {
      build_block(blocks, &base, TEETH, GAP, bench);
    } else {
      build_windows(blocks[0], &base, LAYOUTS[size], bench);
    }
  }
  memset(usable, true, count);
  free(bench);
  return true;
}

OUT_OF_LINE lane_mask is_scalar(element a) { return is_below(a, n.m) & (lane_mask)~same(a, small(0)); }

OUT_OF_LINE void read_signatures(room *work, const uint8_t *jobs, size_t count) {
  for (size_t group = 0; group < groups_for(count); group++) {
    element s = read_numbers(jobs + 2 * BYTES, JOB_BYTES, group, count, HIGH_BYTE_FIRST);
    work->r[group] = read_numbers(jobs + BYTES, JOB_BYTES, group, count, HIGH_BYTE_FIRST);
    work->in_range[group] = is_scalar(work->r[group]) & is_scalar(s);
    work->inverses[group] = pick(work->in_range[group], mul(&n, s, n.r_squared), n.one);
  }
  invert_all(&n, work->inverses, work->scratch, groups_for(count));
}

/* Plans u2 Q and then u1 G. A plain factor and one in Montgomery form give a plain product. */
OUT_OF_LINE void plan_group(plan *sum, const room *work, table_size size, const void *const *tables, const uint8_t *jobs,
                            size_t group, size_t count) {
  const uint64_t *keys[LANES];
  for (size_t lane = 0; lane < LANES; lane++) keys[lane] = tables[job_of(group, lane, count)];
  element digest = read_numbers(jobs, JOB_BYTES, group, count, HIGH_BYTE_FIRST);
  sum->steps = 0;
  plan_product(sum, &n, canonical(&n, mul(&n, work->r[group], work->inverses[group])), size, keys);
  plan_product(sum, &n, canonical(&n, mul(&n, digest, work->inverses[group])), LARGE, base_tables);
  for (unsigned step = 0; step < PREFETCHED_STEPS; step++) prefetch(sum, step, ENTRY_WORDS);
}

/*
 * Halves each group's terms while that pays, and returns how many are left. Three rounds join at most eight
 * windows, which are of one point. So a pair is an odd and an even multiple of it, both small, and their x differ.
 */
static size_t pair_up(room *work, size_t groups, size_t terms) {
  _Static_assert(MEDIUM_WINDOWS % 8 == 0 && LARGE_WINDOWS % 8 == 0, "eight windows are of one point");
  for (int round = 0; round < 3 && groups * terms / 2 >= PAIRS_WORTH_AN_INVERSION; round++, terms /= 2) {
    add_pairs(work->terms, (affines){work->terms, 2}, (affines){work->terms + 1, 2}, work->scratch, groups * terms / 2);
  }
  return terms;
}

/* The lanes in which the x of a point is r, or r + n. */
OUT_OF_LINE lane_mask has_x(const point *sum, const element *r) {
  element x = plain(&p, sum->x), above = add(*r, n.m);
  return congruent(&p, x, mul(&p, *r, sum->zz)) | (is_below(above, p.m) & congruent(&p, x, mul(&p, above, sum->zz)));
}

/* Sums the first steps of a plan, of which some may be a comb's, and then the terms that its other steps gave. */
OUT_OF_LINE lane_mask sums_to(const element *r, const plan *steps, unsigned combed, unsigned planned, const affine *terms, size_t count) {
  affine term;
  if (planned > 0) fetch(&term, steps, 0);
  point sum = lift(planned > 0 ? &term : terms);
  lane_mask infinite = 0;
  for (unsigned step = 1; step < planned; step++) {
    fetch(&term, steps, step);
    if (step < combed) twice(&sum);
    infinite = add_any(&sum, infinite, &term);
  }
  for (size_t i = planned > 0 ? 0 : 1; i < count; i++) infinite = add_any(&sum, infinite, &terms[i]);
  return has_x(&sum, r) & (lane_mask)~infinite;
}

static bool verify(table_size size, const void *const *tables, const uint8_t *jobs, size_t count, bool *matches) {
  room *work = allocate(sizeof(room));
  if (work == NULL) return false;
  read_signatures(work, jobs, count);
  unsigned combed = size == SMALL ? GAP : 0, windows = LAYOUTS[size].windows + LARGE_WINDOWS;
  for (size_t first = 0; first < groups_for(count); first += CHUNK_GROUPS) {
    size_t groups = least(CHUNK_GROUPS, groups_for(count) - first);
    unsigned paired = groups * windows / 2 >= PAIRS_WORTH_AN_INVERSION ? windows : 0;
    for (size_t i = 0; i < groups; i++) {
      plan_group(&work->plans[i], work, size, tables, jobs, first + i, count);
      for (unsigned step = 0; step < paired; step++) fetch(&work->terms[i * paired + step], &work->plans[i], combed + step);
    }
    size_t left = pair_up(work, groups, paired);
    for (size_t i = 0; i < groups; i++) {
      lane_mask right = sums_to(&work->r[first + i], &work->plans[i], combed, combed + windows - paired, work->terms + i * left, left);
      report(matches, first + i, count, right & work->in_range[first + i]);
    }
  }
  free(work);
  return true;
}

static bool start(void) {
  field_start(&p, PRIME, MONTGOMERY_BITS, multiply);
  field_start(&n, ORDER, MONTGOMERY_BITS, montgomery_multiply);
  uint64_t *table = allocate(TABLE_BYTES(LARGE_BITS, LARGE_WINDOWS));
  workbench *bench = new_workbench(LARGE_BITS);
  bool started = table != NULL && bench != NULL;
  if (started) {
    point base = from_coordinates(constant(BASE_X), constant(BASE_Y));
    build_windows(table, &base, LAYOUTS[LARGE], bench);
    for (int lane = 0; lane < LANES; lane++) base_tables[lane] = table;
  } else {
    free(table);
  }
  free(bench);
  return started;
}

/* The field's operations modulo p, then modulo n, then shrink. */
static void probe(int operation, uint64_t *first, const uint64_t *second) {
  element a, b;
  memcpy(&a, first, sizeof a);
  memcpy(&b, second, sizeof b);
  a = operation < PROBE_OPERATIONS       ? field_probe(&p, square, operation, a, b)
      : operation < 2 * PROBE_OPERATIONS ? field_probe(&n, n.multiply, operation - PROBE_OPERATIONS, a, b)
                                         : shrink(a);
  memcpy(first, &a, sizeof a);
}

const algorithm CURVE = {
    KEY_BYTES, JOB_BYTES, {TABLE_BYTES(TEETH, 1), TABLE_BYTES(MEDIUM_BITS, MEDIUM_WINDOWS), TABLE_BYTES(LARGE_BITS, LARGE_WINDOWS)},
    LANES, LIMBS, start, prepare, verify, probe};
