/* The first pass of the exact allreduce, in which sums travel as bounded pairs (arith/pair.h). */
#ifndef RT_COLLECTIVES_PAIR_SUMS_H
#define RT_COLLECTIVES_PAIR_SUMS_H

#include "arith/pair.h"
#include "collectives/channel.h"

/* One stretch of an exact allreduce. The input and the result are stored in `format`. */
typedef struct rt_exact_job {
    rt_channel *channel; /* of two ranks or more */
    const char *input;
    char *result;    /* it must not overlap the input */
    size_t elements; /* few enough that the bytes of their pairs fit an int */
    rt_format format;
} rt_exact_job;

/* Collective. Each result becomes the correctly rounded sum, or NaN where its pair cannot tell.
 * All ranks get the same bits, so they agree on what is left to do without a message. */
int rt_sum_as_pairs(const rt_exact_job *job);

/* Collective. Each of the bounded pairs becomes the sum of all ranks' at its index, with the same
 * bits on every rank. */
int rt_merge_pairs(rt_channel *channel, rt_pair *pairs, size_t count);

#endif
