/* The numbers of a probe (tree/probe.h): a huge +M at one leaf, −M at another, and small units at
 * the rest. M swallows every unit that is added to it, until +M and −M cancel. So only the units
 * outside the smallest subtree that holds both remain:
 *
 *     ((+M + 1) + −M) + 1 = 1, so that subtree has 4 − 1 = 3 leaves */
#ifndef RT_MODEL_PROBE_VALUES_H
#define RT_MODEL_PROBE_VALUES_H

#include "arith/format.h"
#include "base/check.h"

/* It is small enough that M swallows as many as the format can count, even in f16. */
#define RT_PROBE_UNIT 0x1p-14

static inline double rt_probe_huge(rt_format format) {
    return rt_power_of_two(RT_MIN(rt_formats[format].max_exponent, 100));
}

/* The number of leaves in that subtree; 0 if no tree of this many leaves could give `sum`. */
static inline uint32_t rt_probe_answer(size_t leaves, double sum) {
    double size = (double)leaves - sum / RT_PROBE_UNIT;
    return size >= 2 && size <= (double)leaves && size == trunc(size) ? (uint32_t)size : 0;
}

#endif
