/* Lets tests run a field's operations one at a time. */
#ifndef SIGSIFT_PROBE_H
#define SIGSIFT_PROBE_H

#include "inverse.h"

enum { PROBE_MUL, PROBE_SQUARE, PROBE_ADD, PROBE_SUB, PROBE_CANONICAL, PROBE_INVERT, PROBE_SAME, PROBE_BELOW, PROBE_OPERATIONS };

OUT_OF_LINE element field_probe(const field *f, multiplication *square, int operation, element a, element b) {
  switch (operation) {
    case PROBE_MUL: return mul(f, a, b);
    case PROBE_SQUARE: square(f, &b, &a, &a); return b;
    case PROBE_ADD: return add(a, b);
    case PROBE_SUB: return sub(f, a, b);
    case PROBE_CANONICAL: return canonical(f, a);
    case PROBE_INVERT: return invert(f, a);
    default: return pick(operation == PROBE_SAME ? same(a, b) : is_below(a, b), small(1), small(0));
  }
}

#endif
