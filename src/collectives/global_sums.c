/* Sums of all ranks' arrays: each rank accumulates its own exactly, and the accumulators merge. */
#include "collectives/audit_notice.h"
#include "collectives/merge.h"

#include <limits.h>

static int merge(rt_accumulator *sums, size_t fields, rt_digit_range digits, MPI_Comm comm) {
    rt_channel *channel;
    RT_MPI_TRY(rt_channel_of(comm, &channel));
    rt_tell_audit_of_exact_sum();
    for (size_t first = 0; first < fields; first += RT_MOST_MERGED)
        RT_MPI_TRY(rt_merge_accumulators(channel, sums + first,
                                         RT_MIN(fields - first, RT_MOST_MERGED), digits));
    return MPI_SUCCESS;
}

int rt_global_merge(rt_accumulator *sums, size_t fields, MPI_Comm comm) {
    return merge(sums, fields, RT_DIGITS_OF_PRODUCTS, comm);
}

/* With no `y`, the terms are x. */
static int sum_fields(const double *const x[], const double *const y[], const size_t counts[],
                      size_t fields, double results[], MPI_Comm comm) {
    rt_channel *channel;
    RT_MPI_TRY(rt_channel_of(comm, &channel));
    rt_tell_audit_of_exact_sum();
    for (size_t first = 0; first < fields; first += RT_MOST_MERGED) {
        size_t some = RT_MIN(fields - first, RT_MOST_MERGED);
        rt_accumulator *sums;
        RT_MPI_TRY(rt_scratch_accumulators(channel, some, &sums));
        for (size_t i = 0; i < some; i++)
            if (y)
                rt_accumulator_add_products(&sums[i], x[first + i], y[first + i],
                                            counts[first + i]);
            else
                rt_accumulator_add_all(&sums[i], x[first + i], counts[first + i]);
        RT_MPI_TRY(rt_merge_accumulators(channel, sums, some,
                                         y ? RT_DIGITS_OF_PRODUCTS : RT_DIGITS_OF_SUMS));
        for (size_t i = 0; i < some; i++)
            results[first + i] = rt_accumulator_round(&sums[i], RT_F64);
    }
    return MPI_SUCCESS;
}

int rt_global_sums(const double *const values[], const size_t counts[], size_t fields,
                   double sums[], MPI_Comm comm) {
    return sum_fields(values, NULL, counts, fields, sums, comm);
}

int rt_global_dots(const double *const x[], const double *const y[], const size_t counts[],
                   size_t fields, double dots[], MPI_Comm comm) {
    return sum_fields(x, y, counts, fields, dots, comm);
}

int rt_global_sum(const double *values, size_t count, double *sum, MPI_Comm comm) {
    return sum_fields(&values, NULL, &count, 1, sum, comm);
}

int rt_global_dot(const double *x, const double *y, size_t count, double *dot, MPI_Comm comm) {
    return sum_fields(&x, &y, &count, 1, dot, comm);
}

static int merge_to_float(rt_accumulator *sum, float *result, MPI_Comm comm) {
    RT_MPI_TRY(merge(sum, 1, RT_DIGITS_OF_SUMS, comm));
    *result = rt_accumulator_round_f32(sum);
    return MPI_SUCCESS;
}

int rt_global_sum_f32(const float *values, size_t count, float *sum, MPI_Comm comm) {
    rt_accumulator own = {0};
    rt_accumulator_add_all_f32(&own, values, count);
    return merge_to_float(&own, sum, comm);
}

int rt_global_dot_f32(const float *x, const float *y, size_t count, float *dot, MPI_Comm comm) {
    rt_accumulator own = {0};
    rt_accumulator_add_products_f32(&own, x, y, count);
    return merge_to_float(&own, dot, comm);
}

/* Only the library can make progress while the rank is in other MPI calls. Its sums of integers are
 * exact in any order. */
int rt_global_imerge(rt_accumulator *sums, size_t fields, MPI_Comm comm, MPI_Request *request) {
    int rank_count;
    if (fields > INT_MAX / RT_ACCUMULATOR_WORDS)
        return MPI_ERR_COUNT;
    RT_MPI_TRY(rt_refuse_intercommunicator(comm));
    RT_MPI_TRY(MPI_Comm_size(comm, &rank_count));
    rt_tell_audit_of_exact_sum();
    for (size_t i = 0; i < fields; i++)
        rt_accumulator_make_room(&sums[i], rank_count);
    return MPI_Iallreduce(MPI_IN_PLACE, sums, (int)fields * RT_ACCUMULATOR_WORDS, MPI_INT64_T,
                          MPI_SUM, comm, request);
}

int rt_global_isum(const double *values, size_t count, rt_accumulator *sum, MPI_Comm comm,
                   MPI_Request *request) {
    *sum = (rt_accumulator){0};
    rt_accumulator_add_all(sum, values, count);
    return rt_global_imerge(sum, 1, comm, request);
}

int rt_global_idot(const double *x, const double *y, size_t count, rt_accumulator *dot,
                   MPI_Comm comm, MPI_Request *request) {
    *dot = (rt_accumulator){0};
    rt_accumulator_add_products(dot, x, y, count);
    return rt_global_imerge(dot, 1, comm, request);
}

int rt_global_merge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm) {
    return rt_global_merge(sums, fields, MPI_Comm_f2c(comm));
}

int rt_global_imerge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm, MPI_Fint *request) {
    MPI_Request started = MPI_REQUEST_NULL;
    int code = rt_global_imerge(sums, fields, MPI_Comm_f2c(comm), &started);
    *request = MPI_Request_c2f(
        started); /* NOLINT(clang-analyzer-optin.mpi.MPI-Checker): the caller waits */
    return code;
}
