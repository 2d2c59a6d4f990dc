/* The allreduce of accumulators, for the global sums and for the second pass of the exact
 * allreduce. */
#ifndef RT_COLLECTIVES_MERGE_H
#define RT_COLLECTIVES_MERGE_H

#include "arith/accumulator.h"
#include "collectives/channel.h"

/* The digits that a sum of doubles can reach, and those that a sum of their products can. */
#define RT_DIGITS_OF_SUMS ((rt_digit_range){RT_FIRST_DOUBLE_DIGIT, RT_END_DOUBLE_DIGIT})
#define RT_DIGITS_OF_PRODUCTS ((rt_digit_range){0, RT_DIGITS})

/* Callers with more accumulators merge them in batches, which bounds the memory. */
enum { RT_MOST_MERGED = 4096 };

/* Points *sums at `count` empty accumulators in the channel's memory. They last until the next call
 * of this function on the channel. */
int rt_scratch_accumulators(rt_channel *channel, size_t count, rt_accumulator **sums);

/* Collective. Each of the `count` accumulators becomes the sum of all ranks' at its index. Only
 * `digits` are sent, so all ranks must give the same range, and have zeros outside it. */
int rt_merge_accumulators(rt_channel *channel, rt_accumulator *sums, size_t count,
                          rt_digit_range digits);

/* Collective. Each accumulator becomes the sum of those of all lower ranks at its index. */
int rt_scan_accumulators(rt_channel *channel, rt_accumulator *sums, size_t count);

#endif
