/*
 * Points on a curve of prime order with a = -3. The including file defines WORDS and the prime's own
 * reduce and shrink first. Comments give upper bounds, in units of p.
 */
#ifndef SIGSIFT_WEIERSTRASS_H
#define SIGSIFT_WEIERSTRASS_H

#include "inverse.h"

static field p;

/* Stands for (x/zz, y/zzz), or for infinity if zz is zero. x is below 1.01p, and the others are below 2p. */
typedef struct {
  element x, y, zz, zzz;
} point;

/* Both are at most 1.01p. */
typedef struct {
  element x, y;
} affine;

PRODUCT void multiply(const field *f UNUSED, element *out, const element *a, const element *b) {
  *out = reduce(add_product(ready_for(1), a, b));
}

PRODUCT void square(const field *f UNUSED, element *out, const element *a, const element *b UNUSED) {
  *out = reduce(wide_square(a));
}

/* ab + cd, with one reduction. */
PRODUCT void multiply_twice(element *out, const element *a, const element *b, const element *c, const element *d) {
  *out = reduce(add_product(add_product(ready_for(2), a, b), c, d));
}

/* a + 4p - b, shrunk; for an a below 3p and a b below 3.9p that is the loose sum of at most three elements. */
INLINE element shrunk_difference(element a, element b) { return shrink(loose_sub(loose_add(a, loose_add(p.twice_m, p.twice_m)), b)); }

/* Products that do not depend on each other stand side by side, so that the processor can overlap them. */
OUT_OF_LINE void twice(point *a) {
  element u = add(a->y, a->y), below = sub(&p, a->x, a->zz), above = add(a->x, a->zz); /* 4, 3.01, 3.01 */
  element v, w, s, third, slope_squared, minus_y = sub(&p, small(0), a->y);
  square(&p, &v, &u, &u);                                                 /* 2 */
  multiply(&p, &third, &below, &above);                                   /* 1.57 */
  multiply(&p, &s, &a->x, &v);                                            /* 1.13 */
  element slope = add(third, loose_add(third, third));                    /* 4.71 */
  multiply(&p, &w, &u, &v);                                               /* 1.5 */
  square(&p, &slope_squared, &slope, &slope);                             /* 2.39 */
  multiply(&p, &a->zz, &a->zz, &v);                                       /* 1.25 */
  a->x = shrunk_difference(slope_squared, loose_add(s, s));               /* 1.01 */
  element rest = sub(&p, s, a->x);                                        /* 3.13 */
  multiply_twice(&a->y, &minus_y, &w, &slope, &rest);                     /* 2.11 */
  multiply(&p, &a->zzz, &a->zzz, &w);                                     /* 1.19 */
  a->y = shrink(a->y);
}

/* For an a that is neither infinity, nor b, nor -b. If it is, zz becomes zero; and if it is b, so does x. */
OUT_OF_LINE void add_distinct(point *a, const affine *b) {
  element dx, dy, dx2, dy2, dx3, q, minus_y = sub(&p, small(0), a->y);
  multiply(&p, &dx, &b->x, &a->zz);
  multiply(&p, &dy, &b->y, &a->zzz);
  dx = sub(&p, dx, a->x);                                                 /* 3.13 */
  dy = sub(&p, dy, a->y);                                                 /* 3.13 */
  square(&p, &dx2, &dx, &dx);                                             /* 1.62 */
  square(&p, &dy2, &dy, &dy);                                             /* 1.62 */
  multiply(&p, &dx3, &dx, &dx2);                                          /* 1.32 */
  multiply(&p, &q, &a->x, &dx2);                                          /* 1.11 */
  multiply(&p, &a->zz, &a->zz, &dx2);                                     /* 1.21 */
  a->x = shrunk_difference(dy2, loose_add(dx3, loose_add(q, q)));         /* 1.01 */
  element rest = sub(&p, q, a->x);                                        /* 3.11 */
  multiply(&p, &a->zzz, &a->zzz, &dx3);                                   /* 1.17 */
  multiply_twice(&a->y, &minus_y, &dx3, &dy, &rest);                      /* 1.78 */
}

INLINE point lift(const affine *a) { return (point){a->x, a->y, p.one, p.one}; }

OUT_OF_LINE void copy_lanes(lane_mask mask, point *to, const point *from) {
  *to = (point){pick(mask, from->x, to->x), pick(mask, from->y, to->y), pick(mask, from->zz, to->zz), pick(mask, from->zzz, to->zzz)};
}

/* Puts right the lanes in which add_distinct did not apply. */
OUT_OF_LINE lane_mask mend(point *sum, lane_mask was_infinite, const affine *b) {
  lane_mask met = congruent(&p, sum->zz, small(0)) & (lane_mask)~was_infinite;
  lane_mask doubled = met & congruent(&p, sum->x, small(0));
  point alone = lift(b);
  copy_lanes(was_infinite, sum, &alone);
  twice(&alone);
  copy_lanes(doubled, sum, &alone);
  return met & (lane_mask)~doubled;
}

/*
 * Adds any two points. It takes the lanes in which the sum was infinity, and returns those in which it now is.
 * A zz of zero is 0 or p, so the lowest limb shows when to look closer.
 */
INLINE lane_mask add_any(point *sum, lane_mask infinite, const affine *b) {
  add_distinct(sum, b);
  return (equal(sum->zz.limb[0], splat(0)) | equal(sum->zz.limb[0], p.m.limb[0])) != 0 ? mend(sum, infinite, b) : 0;
}

/* Points that lie a stride apart. */
typedef struct {
  const affine *first;
  size_t stride;
} affines;

/*
 * Adds count pairs in affine form, for 6 products each instead of 10, and one inversion in all. The x of a pair
 * must differ. The scratch has two elements for each pair, and a sum may replace a point that is no longer needed.
 */
OUT_OF_LINE void add_pairs(affine *sums, affines a, affines b, element *scratch, size_t count) {
  element *slopes = scratch, *squares = scratch + count;
  for (size_t i = 0; i < count; i++) slopes[i] = sub(&p, b.first[i * b.stride].x, a.first[i * a.stride].x);
  invert_all(&p, slopes, squares, count);
  for (size_t i = 0; i < count; i++) {
    element dy = sub(&p, b.first[i * b.stride].y, a.first[i * a.stride].y);
    multiply(&p, &slopes[i], &slopes[i], &dy);                            /* 1.38 */
  }
  for (size_t i = 0; i < count; i++) square(&p, &squares[i], &slopes[i], &slopes[i]);
  for (size_t i = 0; i < count; i++) {
    const affine *own = a.first + i * a.stride;
    element x = shrunk_difference(squares[i], loose_add(own->x, b.first[i * b.stride].x)), y = sub(&p, own->x, x);
    multiply(&p, &y, &y, &slopes[i]);                                     /* 1.26 */
    sums[i].y = shrink(loose_sub(loose_add(y, p.twice_m), own->y));
    sums[i].x = x;
  }
}

/* For points that are not infinity; x and y end below p. The scratch has two elements for each point. */
OUT_OF_LINE void make_affine(affine *out, const point *points, element *scratch, size_t count) {
  for (size_t i = 0; i < count; i++) scratch[i] = points[i].zzz;
  invert_all(&p, scratch, scratch + count, count);
  for (size_t i = 0; i < count; i++) {
    element over_z = mul(&p, points[i].zz, scratch[i]);
    out[i].x = canonical(&p, mul(&p, points[i].x, mul(&p, over_z, over_z)));
    out[i].y = canonical(&p, mul(&p, points[i].y, scratch[i]));
  }
}

#endif
