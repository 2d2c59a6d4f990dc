/* The first pass of the exact allreduce, in which sums travel as bounded pairs (arith/pair.h). */
#ifndef RT_COLLECTIVES_PAIR_SUMS_H
#define RT_COLLECTIVES_PAIR_SUMS_H

#include "arith/format.h"
#include "collectives/channel.h"

typedef struct rt_exact_job {
    rt_channel *channel; /* of two ranks or more */
    const char *input;
    char *result;    /* apart from the input */
    size_t elements; /* whose pairs' bytes fit an int */
    rt_format format;
} rt_exact_job;

/* Each result is the correctly rounded sum, or NaN where the pair cannot tell. All ranks get the
 * same, so they agree on what is left without asking. */
int rt_sum_as_pairs(const rt_exact_job *job);

#endif
