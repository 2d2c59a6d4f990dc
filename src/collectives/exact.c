/* The correctly rounded allreduce.
 *
 * An accumulator for each element would be exact, but has 1152 bytes where a double has 8. So
 * there are two passes, and nearly all elements need only the first.
 *
 * 1. The first pass (pair_sums.c) carries each sum as two doubles, with a bound on what they
 *    lost. If every number within that bound rounds to the same result, that is the correctly
 *    rounded sum. If not, the element is "undecided", and its result is NaN for the time being.
 *    That happens where a term or a partial sum is not finite, and where terms both lie far
 *    apart and cancel.
 * 2. Every rank has the same bits after the first pass. So each looks for the NaNs by itself,
 *    and all find the same elements without a message.
 * 3. The second pass puts each rank's term of those elements into an accumulator, merges the
 *    accumulators over the ranks (merge.c), and rounds them. That is always right, and gives a
 *    true NaN again.
 *
 * Both passes take about log2(ranks) steps. One rank needs neither, and nor do two ranks with
 * floats or doubles. */
#include "collectives/exact.h"

#include "arith/environment.h"
#include "collectives/audit_notice.h"
#include "collectives/datatypes.h"
#include "collectives/merge.h"
#include "collectives/pair_sums.h"
#include "collectives/registry.h"

enum {
    MOST_AT_ONCE = 1 << 20,          /* elements, which bounds the memory at 48 MiB */
    LEAST_HALVED_BY_TWO_RANKS = 512, /* elements */
    BLOCK = 256,
};

/* Lists the indices of up to RT_MOST_MERGED results that are NaN, from *next on, and moves *next
 * past them. Returns how many. */
static size_t find_undecided(const rt_exact_job *job, size_t *next, uint32_t *indices) {
    size_t found = 0;
    while (*next < job->elements && found + BLOCK <= RT_MOST_MERGED) {
        double values[BLOCK];
        size_t some = RT_MIN(job->elements - *next, BLOCK);
        uint64_t carried = 0; /* only a NaN carries into the sign's place below */
        rt_unpack(job->format, job->result + *next * rt_formats[job->format].bytes, some, values);
        for (size_t i = 0; i < some; i++)
            carried |= (rt_bits(values[i]) & ~RT_SIGN_MASK) + RT_FRACTION_MASK;
        for (size_t i = 0; carried & RT_SIGN_MASK && i < some; i++)
            if (isnan(values[i]))
                indices[found++] = (uint32_t)(*next + i);
        *next += some;
    }
    return found;
}

/* The second pass, for the `count` elements with these indices. */
static int sum_again(const rt_exact_job *job, const uint32_t *indices, size_t count) {
    size_t bytes = rt_formats[job->format].bytes;
    rt_accumulator *sums;
    RT_MPI_TRY(rt_scratch_accumulators(job->channel, count, &sums));
    for (size_t i = 0; i < count; i++) {
        double term;
        rt_unpack(job->format, job->input + indices[i] * bytes, 1, &term);
        rt_accumulator_add(&sums[i], term);
    }
    RT_MPI_TRY(rt_merge_accumulators(job->channel, sums, count, RT_DIGITS_OF_SUMS));
    for (size_t i = 0; i < count; i++)
        rt_pack(job->format, &(double){rt_accumulator_round(&sums[i], job->format)}, 1,
                job->result + indices[i] * bytes);
    return MPI_SUCCESS;
}

static int sum_in_two_passes(rt_exact_job job) {
    /* The first pass overwrites the result, and the second needs the input again. */
    if (job.input == job.result) {
        size_t bytes = job.elements * rt_formats[job.format].bytes;
        RT_MPI_TRY(rt_channel_reserve(job.channel, &job.channel->input_scratch, bytes));
        job.input = memcpy(job.channel->input_scratch.memory, job.input, bytes);
    }
    RT_MPI_TRY(rt_sum_as_pairs(&job));
    for (size_t next = 0; next < job.elements;) {
        uint32_t indices[RT_MOST_MERGED];
        size_t count = find_undecided(&job, &next, indices);
        if (count > 0)
            RT_MPI_TRY(sum_again(&job, indices, count));
    }
    return MPI_SUCCESS;
}

/* On two ranks there is one addition, which is correctly rounded as it is. */
static int sum_part(rt_exact_job job) {
    if (job.channel->rank_count == 1) {
        memmove(job.result, job.input, job.elements * rt_formats[job.format].bytes);
        return MPI_SUCCESS;
    }
    if (job.channel->rank_count > 2 || (job.format != RT_F64 && job.format != RT_F32))
        return sum_in_two_passes(job);
    MPI_Datatype type = job.format == RT_F64 ? MPI_DOUBLE : MPI_FLOAT;
    rt_schedule *schedule = rt_schedule_rabenseifner;
    if (job.elements < LEAST_HALVED_BY_TWO_RANKS)
        schedule = rt_schedule_recursive_doubling;
    return rt_exchange_run_on(job.channel, job.input, job.result, (int)job.elements, type, MPI_SUM,
                              schedule, NULL);
}

static int sum_exactly(rt_exact_job job, size_t count) {
    rt_fp_environment saved = rt_enter_default_arithmetic();
    int code = MPI_SUCCESS;
    for (; count > 0 && code == MPI_SUCCESS; count -= job.elements) {
        job.elements = RT_MIN(count, MOST_AT_ONCE);
        code = sum_part(job);
        job.input += job.elements * rt_formats[job.format].bytes;
        job.result += job.elements * rt_formats[job.format].bytes;
    }
    rt_leave_default_arithmetic(saved);
    return code;
}

int rt_allreduce_exact_reals(const void *send, void *receive, size_t count, rt_format format,
                             MPI_Comm comm) {
    rt_exact_job job = {
        .input = send == MPI_IN_PLACE ? receive : send, .result = receive, .format = format};
    RT_MPI_TRY(rt_channel_of(comm, &job.channel));
    return sum_exactly(job, count);
}

int rt_schedule_exact(rt_exchange *x, const void *unused) {
    (void)unused;
    rt_call call;
    if (!rt_identify_type(x->type, &call))
        return MPI_ERR_TYPE;
    return sum_exactly((rt_exact_job){x->channel, x->own, x->result, 0, call.format},
                       (size_t)x->elements * rt_call_components(&call));
}

int rt_allreduce_exact(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                       MPI_Comm comm) {
    rt_call call;
    if (op != MPI_SUM)
        return MPI_ERR_OP;
    if (!rt_identify_type(type, &call))
        return MPI_ERR_TYPE;
    if (count < 0)
        return MPI_ERR_COUNT;
    rt_tell_audit_of_exact_sum();
    return rt_allreduce_exact_reals(send, receive, (size_t)count * rt_call_components(&call),
                                    call.format, comm);
}
