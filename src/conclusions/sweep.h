/* The conclusion of `sweep`. */
#ifndef RT_CONCLUSIONS_SWEEP_H
#define RT_CONCLUSIONS_SWEEP_H

#include "conclusions/conclusion.h"

/* The error of a family of trees grows as k^exponent with its number of leaves k. */
typedef struct rt_growth {
    const char *family;
    double exponent; /* not finite if no line could be fitted */
} rt_growth;

rt_conclusion rt_conclude_sweep(const rt_growth *growths, size_t count);

#endif
