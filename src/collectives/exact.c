/* The correctly rounded allreduce.
 *
 * A first pass carries each sum in two doubles, with a bound on what they lost. That nearly always
 * decides the rounding. The elements where it does not are summed again in accumulators: those that
 * are not finite, and those whose terms both lie far apart and cancel. Both passes take a
 * logarithmic number of steps. */
#include "collectives/exact.h"

#include "arith/environment.h"
#include "collectives/audit_notice.h"
#include "collectives/datatypes.h"
#include "collectives/merge.h"
#include "collectives/pair_sums.h"
#include "collectives/registry.h"

enum {
    MOST_AT_ONCE = 1 << 20, /* which bounds the memory, at 48 MiB */
    LEAST_HALVED_BY_TWO_RANKS = 512,
    BLOCK = 256,
};

/* Finds up to RT_MOST_MERGED results that are NaN, from *next on. */
static size_t find_undecided(const rt_exact_job *job, size_t *next, uint32_t *indices) {
    size_t found = 0;
    while (*next < job->elements && found + BLOCK <= RT_MOST_MERGED) {
        double values[BLOCK];
        size_t some = RT_MIN(job->elements - *next, BLOCK);
        uint64_t carried = 0; /* past the exponent field only by a NaN */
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
