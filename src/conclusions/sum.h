/* The conclusion of `sum`. */
#ifndef RT_CONCLUSIONS_SUM_H
#define RT_CONCLUSIONS_SUM_H

#include "conclusions/conclusion.h"
#include "model/one_sum.h"

/* Says how far the tree called `name` is from the exact sum, or why there is no telling. */
rt_conclusion rt_conclude_sum(const char *name, const rt_one_sum *sum);

#endif
