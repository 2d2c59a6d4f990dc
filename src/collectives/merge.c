#include "collectives/merge.h"

#include "collectives/butterfly.h"

enum {
    TRAILING_WORDS = RT_END_OF_FLAGS - RT_DIGITS, /* the load and the flags */
    /* Up to this many words, the number of messages matters more than the message size. */
    MOST_DOUBLED_WORDS = 2048,
};

int rt_scratch_accumulators(rt_channel *channel, size_t count, rt_accumulator **sums) {
    size_t bytes = count * sizeof **sums;
    RT_MPI_TRY(rt_channel_reserve(channel, &channel->accumulator_scratch, bytes));
    *sums = memset(channel->accumulator_scratch.memory, 0, bytes);
    return MPI_SUCCESS;
}

static void add_words(const void *left, void *sums, int count) {
    for (int i = 0; i < count; i++)
        ((int64_t *)sums)[i] += ((const int64_t *)left)[i];
}

static void keep_greater(const void *left, void *greatest, int count) {
    for (int i = 0; i < count; i++)
        ((int *)greatest)[i] = RT_MAX(((int *)greatest)[i], ((const int *)left)[i]);
}

/* Narrows *digits to those that any rank uses. Ordinary sums use only a few, so this short
 * allreduce makes a long one much shorter. The lower end is negated, so that one maximum finds
 * both ends. */
static int agree_on_digits(rt_channel *channel, const rt_accumulator *sums, size_t count,
                           rt_digit_range *digits) {
    int bounds[2] = {-RT_DIGITS, 0};
    for (size_t i = 0; i < count; i++) {
        rt_digit_range used = rt_accumulator_digits(&sums[i]);
        keep_greater((int[]){-used.first, used.end}, bounds, 2);
    }
    rt_exchange x = rt_exchange_of(channel, bounds, 2, MPI_INT, sizeof(int), keep_greater);
    RT_MPI_TRY(rt_exchange_butterfly(&x, false));
    *digits = (rt_digit_range){RT_MIN(-bounds[0], bounds[1]), bounds[1]};
    return MPI_SUCCESS;
}

/* The digits in use and the trailing words of all the accumulators are packed into one vector of
 * integers. A butterfly sums that, which is exact in any order, and it is unpacked again. */
int rt_merge_accumulators(rt_channel *channel, rt_accumulator *sums, size_t count,
                          rt_digit_range digits) {
    if (channel->rank_count == 1 || count == 0)
        return MPI_SUCCESS;
    for (size_t i = 0; i < count; i++)
        rt_accumulator_make_room(&sums[i], channel->rank_count);
    if (count * (size_t)(digits.end - digits.first) > MOST_DOUBLED_WORDS)
        RT_MPI_TRY(agree_on_digits(channel, sums, count, &digits));
    size_t used = (size_t)(digits.end - digits.first);
    size_t each = used + TRAILING_WORDS;
    RT_MPI_TRY(rt_channel_reserve(channel, &channel->word_scratch, count * each * sizeof(int64_t)));
    int64_t *words = (void *)channel->word_scratch.memory;
    for (size_t i = 0; i < count; i++) {
        memcpy(words + i * each, sums[i].words + digits.first, used * sizeof *words);
        memcpy(words + i * each + used, sums[i].words + RT_DIGITS, TRAILING_WORDS * sizeof *words);
    }
    rt_exchange x =
        rt_exchange_of(channel, words, count * each, MPI_INT64_T, sizeof *words, add_words);
    RT_MPI_TRY(rt_exchange_butterfly(&x, x.elements > 2 * MOST_DOUBLED_WORDS));
    for (size_t i = 0; i < count; i++) {
        memcpy(sums[i].words + digits.first, words + i * each, used * sizeof *words);
        memcpy(sums[i].words + RT_DIGITS, words + i * each + used, TRAILING_WORDS * sizeof *words);
    }
    return MPI_SUCCESS;
}

/* Each rank first hands its accumulators to the next, so that it holds the terms of one lower rank.
 * In each further step it adds what the rank at twice the distance holds, which doubles that. */
int rt_scan_accumulators(rt_channel *channel, rt_accumulator *sums, size_t count) {
    size_t bytes = count * sizeof *sums;
    int words = (int)count * RT_ACCUMULATOR_WORDS;
    RT_MPI_TRY(rt_channel_reserve(channel, &channel->word_scratch, bytes));
    rt_accumulator *received = (void *)channel->word_scratch.memory;
    for (int64_t span = 0; span == 0 || span < channel->rank_count - 1;
         span = RT_MAX(2 * span, 1)) {
        int distance = (int)RT_MAX(span, 1);
        int to = channel->rank_count - channel->rank > distance ? channel->rank + distance
                                                                : MPI_PROC_NULL;
        int from = channel->rank >= distance ? channel->rank - distance : MPI_PROC_NULL;
        RT_MPI_TRY(
            rt_channel_transfer(channel, MPI_INT64_T, sums, words, to, received, words, from));
        if (span == 0)
            memset(sums, 0, bytes);
        for (size_t i = 0; i < count && from != MPI_PROC_NULL; i++)
            rt_accumulator_merge(&sums[i], &received[i]);
    }
    return MPI_SUCCESS;
}
