/*
 * The tables of table.h for a Weierstrass curve.
 *
 * A scalar is made odd, and then is a sum of all powers of two below 2^N, each with a sign: plus where
 * (scalar - 1)/2 + 2^(N - 1) has a one. So no digit is zero, and a table needs only the sums in which the top
 * tooth is positive. A window is a comb whose gap is 1.
 */
#ifndef SIGSIFT_ODD_TABLES_H
#define SIGSIFT_ODD_TABLES_H

#include "table.h"
#include "weierstrass.h"

#define TEETH 6
#define GAP ((BITS + TEETH - 1) / TEETH)
#define ENTRIES(teeth) ((size_t)1 << ((teeth) - 1))
/* An entry is x and y, below p. */
#define ENTRY_WORDS (2 * WORDS)
#define TABLE_BYTES(teeth, windows) (8 * ENTRY_WORDS * ENTRIES(teeth) * (windows))

_Static_assert(GAP + LARGE_WINDOWS <= MAX_STEPS && MEDIUM_WINDOWS + LARGE_WINDOWS <= MAX_STEPS, "a plan holds any sum");

/* What build_block works on. Each tooth is followed by its double. */
typedef struct {
  point teeth[2 * LARGE_BITS];
  affine affine_teeth[2 * LARGE_BITS];
  /* Room for as many elements of scratch follows them. */
  affine entries[];
} workbench;

static workbench *new_workbench(unsigned teeth) { return allocate(sizeof(workbench) + 2 * ENTRIES(teeth) * sizeof(affine)); }

/*
 * Builds one comb for each lane. Entry 0 has every lower tooth negative, and adding a tooth's double turns its sign.
 * All these points are small multiples of one of prime order; no two that are added have one size, so no x meet.
 */
static void build_block(uint64_t *const blocks[LANES], const point *base, unsigned teeth, unsigned gap, workbench *bench) {
  element *scratch = (element *)(bench->entries + ENTRIES(teeth));
  point running = *base;
  for (unsigned tooth = 0; tooth < teeth - 1; tooth++) {
    bench->teeth[2 * tooth] = running;
    twice(&running);
    bench->teeth[2 * tooth + 1] = running;
    for (unsigned i = 1; i < gap; i++) twice(&running);
  }
  make_affine(bench->affine_teeth, bench->teeth, scratch, 2 * (teeth - 1));
  for (unsigned tooth = teeth - 1; tooth-- > 0;) {
    affine *lower = &bench->affine_teeth[2 * tooth];
    lower->y = negate_if(&p, ALL_LANES, lower->y);
    add_distinct(&running, lower);
  }
  make_affine(bench->entries, &running, scratch, 1);
  for (unsigned tooth = 0; tooth < teeth - 1; tooth++) {
    size_t known = (size_t)1 << tooth;
    add_pairs(bench->entries + known, (affines){bench->entries, 1}, (affines){&bench->affine_teeth[2 * tooth + 1], 0}, scratch, known);
  }
  for (size_t i = 0; i < ENTRIES(teeth); i++) {
    store_canonical(&p, blocks, i * ENTRY_WORDS, bench->entries[i].x);
    store_canonical(&p, blocks, i * ENTRY_WORDS + WORDS, bench->entries[i].y);
  }
}

/* For a point that is the same in all lanes. */
static void build_windows(uint64_t *table, const point *base, layout shape, workbench *bench) {
  point running = *base, bases = running;
  for (unsigned window = 0; window < shape.windows; window += LANES) {
    uint64_t *blocks[LANES];
    for (unsigned lane = 0; lane < LANES; lane++) {
      blocks[lane] = table + (window + lane) * ENTRIES(shape.bits) * ENTRY_WORDS;
      copy_lanes((lane_mask)(1 << lane), &bases, &running);
      for (unsigned i = 0; i < shape.bits; i++) twice(&running);
    }
    build_block(blocks, &bases, shape.bits, 1, bench);
  }
}

/* Plans one step of one lane. The digit has a bit for each tooth, and 1 stands for plus. */
INLINE void plan_digit(plan *sum, unsigned step, unsigned lane, const uint64_t *block, unsigned digit, unsigned teeth) {
  unsigned negative = (digit >> (teeth - 1)) ^ 1;
  sum->rows[step][lane] = block + ((digit ^ -negative) & (ENTRIES(teeth) - 1)) * ENTRY_WORDS;
  sum->negative[step] ^= (lane_mask)(negative << lane);
}

/*
 * Appends the steps for a scalar that is at most the order, with each lane's own table. A comb's come from the
 * top down, and the sum is to be doubled between them.
 */
static void plan_product(plan *sum, const field *order, element scalar, table_size size, const uint64_t *const tables[LANES]) {
  lane_mask even = (lane_mask)~is_odd(scalar) & ALL_LANES;
  layout shape = size == SMALL ? (layout){TEETH, GAP} : LAYOUTS[size];
  unsigned first = sum->steps, top = shape.bits * shape.windows;
  scalars odd;
  spread(&odd, negate_if(order, even, scalar));
  memset(sum->negative + first, even, shape.windows);
  for (unsigned lane = 0; lane < LANES; lane++) {
    uint64_t *signs = odd.words[lane];
    signs[top / 64] |= UINT64_C(1) << top % 64;
    for (unsigned i = 0; size == SMALL && i < GAP; i++) {
      plan_digit(sum, first + i, lane, tables[lane], bits_under(signs, GAP - i, TEETH, GAP), TEETH);
    }
    for (unsigned i = 0; size != SMALL && i < shape.windows; i++) {
      plan_digit(sum, first + i, lane, tables[lane] + i * ENTRIES(shape.bits) * ENTRY_WORDS,
                 bits_at(signs, i * shape.bits + 1, shape.bits), shape.bits);
    }
  }
  sum->steps += shape.windows;
}

OUT_OF_LINE void fetch(affine *term, const plan *sum, unsigned step) {
  prefetch(sum, step + PREFETCHED_STEPS, ENTRY_WORDS);
  term->x = load(sum->rows[step], 0);
  term->y = negate_if(&p, sum->negative[step], load(sum->rows[step], WORDS));
}

#endif
