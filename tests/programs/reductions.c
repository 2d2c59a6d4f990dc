/* A reduction's arguments, its inputs, and the closed form of its result.
 *
 * Number i of the job's rank w is offset(i) + 2^w·weight(i). These are whole numbers whose sums
 * stay below 2^24, so every order of additions is exact, and the sum says which ranks are in it. */
#include "programs/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_COUNT = 17000 };

static int numbers_in(operand of, int elements) {
    bool pairs = of == FLOAT_COMPLEX_SUM || of == DOUBLE_COMPLEX_SUM || of == DERIVED_USER_SUM;
    return pairs ? 2 * elements : elements;
}

static bool is_single(operand of) {
    return of == FLOAT_SUM || of == FLOAT_COMPLEX_SUM;
}

static size_t bytes_of(operand of, int elements) {
    size_t each = of == INT_SUM ? sizeof(int) : is_single(of) ? sizeof(float) : sizeof(double);
    return (size_t)numbers_in(of, elements) * each;
}

static void store(operand of, void *buffer, int i, int value) {
    if (of == INT_SUM)
        ((int *)buffer)[i] = value;
    else if (is_single(of))
        ((float *)buffer)[i] = (float)value;
    else
        ((double *)buffer)[i] = value;
}

static double load(operand of, const void *buffer, int i) {
    if (of == INT_SUM)
        return ((const int *)buffer)[i];
    return is_single(of) ? ((const float *)buffer)[i] : ((const double *)buffer)[i];
}

/* The sum of number i over a set of the job's ranks. */
static int sum_over(const reduction *r, unsigned ranks, int i) {
    uint64_t bits = rt_mix(r->inputs.state + (uint64_t)i);
    int offset = (int)(bits % 0x40000) - 0x20000;
    int weight = (int)(bits >> 52) + 1;
    return __builtin_popcount(ranks) * offset + (int)ranks * weight;
}

/* A bit for each of the job's ranks that is among the first `count` of the group that sends. */
static unsigned first_senders(const reduction *r, MPI_Comm comm, int count) {
    MPI_Group group;
    (r->between_groups ? MPI_Comm_remote_group : MPI_Comm_group)(comm, &group);
    int size;
    MPI_Group_size(group, &size);
    unsigned senders = 0;
    for (int rank = 0; rank < size && rank < count; rank++)
        senders |= 1U << job_rank_of(group, rank);
    MPI_Group_free(&group);
    return senders;
}

/* Around the audit's thresholds; the longest are unmapped when freed. */
static int roll_count(dice *d) {
    static const int limits[] = {1, 1, 1, 4, 9, 9, 40, 40, 70, 600};
    if (one_in(d, 10))
        return 0;
    if (one_in(d, 200))
        return LONGEST_COUNT;
    int limit = limits[roll(d, LENGTH(limits))];
    return 1 + roll(d, limit);
}

static void roll_shares(reduction *r, dice *d) {
    r->length = 0;
    for (int rank = 0; rank < r->ranks; rank++) {
        int share = r->collective == REDUCE_SCATTER ? roll(d, r->count + 1) : r->count;
        r->large_shares[rank] = r->shares[rank] = share;
        if (rank == r->rank) {
            r->result_first = r->length;
            r->result_length = share;
        }
        r->length += share;
    }
}

static size_t receive_bytes(const reduction *r) {
    bool scatters = r->collective == REDUCE_SCATTER || r->collective == REDUCE_SCATTER_BLOCK;
    return bytes_of(r->operand, scatters && !r->in_place ? r->result_length : r->length);
}

/* With NaN, which the audit reports if it reads what it should not. */
static void overwrite(reduction *r) {
    if (r->send)
        memset(r->send, 0xff, bytes_of(r->operand, r->length));
    if (r->receive)
        memset(r->receive, 0xff, receive_bytes(r));
}

/* Completes one whose collective, mode, operand, count and in_place are chosen. */
static reduction *reduction_like(reduction chosen, MPI_Comm comm, dice d) {
    reduction *r = allocate(sizeof *r);
    *r = chosen;
    r->type_to_free = MPI_DATATYPE_NULL;
    r->rank = rank_in(comm);
    r->ranks = size_of(comm);
    r->root = roll(&d, r->ranks);
    if (IN_PLACE_REDUCE_NEEDS_ROOT_0 && r->in_place && r->mode == BLOCKING)
        r->root = 0;
    r->inputs = d;
    r->length = r->result_length = r->count;
    if (r->collective == REDUCE_SCATTER || r->collective == REDUCE_SCATTER_BLOCK)
        roll_shares(r, &d);
    bool is_prefix = r->collective == SCAN || r->collective == EXSCAN;
    r->contributors =
        first_senders(r, comm, is_prefix ? r->rank + (r->collective == SCAN) : MOST_RANKS);
    bool only_sends = r->collective == REDUCE && r->rank != r->root;
    if (only_sends || r->contributors == 0)
        r->result_length = 0;
    r->in_place &= !only_sends;
    r->send = r->in_place ? NULL : allocate(bytes_of(r->operand, r->length));
    r->receive = only_sends && one_in(&d, 2) ? NULL : allocate(receive_bytes(r));
    overwrite(r);
    if (r->mode != PERSISTENT)
        reduction_fill(r);
    return r;
}

reduction *reduction_new(MPI_Comm comm, call_mode mode, dice d) {
    int between_groups;
    MPI_Comm_test_inter(comm, &between_groups);
    reduction r = {.mode = mode, .between_groups = between_groups};
    /* More of those two, which --replace takes over. */
    r.collective = (collective)roll(&d, one_in(&d, 4) ? REDUCE + 1 : COLLECTIVES);
    r.operand = (operand)roll(&d, one_in(&d, 3) ? OPERANDS : AUDITED_OPERANDS);
    r.count = roll_count(&d);
    r.in_place = one_in(&d, 3) && !between_groups;
    if (LONG_SCATTER_NEEDS_TWO_BUFFERS && r.collective == REDUCE_SCATTER &&
        r.count == LONGEST_COUNT)
        r.in_place = false;
#ifdef HAVE_MPI_Allreduce_c
    r.large_count = one_in(&d, 3);
#endif
    if (between_groups)
        r.collective = ALLREDUCE;
    return reduction_like(r, comm, d);
}

reduction *allreduce_new(MPI_Comm comm, operand of, dice d) {
    const reduction r = {.collective = ALLREDUCE, .operand = of, .count = roll_count(&d)};
    return reduction_like(r, comm, d);
}

void reduction_fill(reduction *r) {
    r->inputs = dice_for(&r->inputs, 0);
    for (int i = 0; i < numbers_in(r->operand, r->length); i++)
        store(r->operand, r->in_place ? r->receive : r->send, i, sum_over(r, 1U << job_rank, i));
    tally_call(r);
}

void reduction_check(reduction *r) {
    unsigned ranks = r->contributors;
    while (r->operand == DOUBLE_MAX && (ranks & (ranks - 1)))
        ranks &= ranks - 1; /* the highest rank has the largest numbers */
    uint64_t digest = (uint64_t)job_rank;
    for (int i = 0; i < numbers_in(r->operand, r->result_length); i++) {
        double result = load(r->operand, r->receive, i);
        int expected = sum_over(r, ranks, numbers_in(r->operand, r->result_first) + i);
        if (result != expected) {
            char why[160];
            snprintf(why, sizeof why, "%s, mode %d, operand %d, %d ranks: number %d is %g, not %d",
                     collective_names[r->collective], r->mode, r->operand, r->ranks, i, result,
                     expected);
            give_up(why);
        }
        uint64_t bits;
        memcpy(&bits, &result, sizeof bits);
        digest = rt_hash(digest, bits);
    }
    tally_result(digest);
    overwrite(r);
}

void reduction_free(reduction *r) {
    if (r->type_to_free != MPI_DATATYPE_NULL)
        MPI_Type_free(&r->type_to_free);
    free(r->send);
    free(r->receive);
    free(r);
}

static void run_to_the_end(reduction *r, MPI_Comm comm) {
    MPI_Request request;
    call_reduction(r, comm, &request);
    if (r->mode == NONBLOCKING)
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    reduction_check(r);
    reduction_free(r);
}

void reduce_blocking(MPI_Comm comm, dice d) {
    run_to_the_end(reduction_new(comm, BLOCKING, d), comm);
}

void sum_one_double(MPI_Comm comm, call_mode mode, dice d) {
    const reduction r = {.collective = ALLREDUCE, .mode = mode, .operand = DOUBLE_SUM, .count = 1};
    run_to_the_end(reduction_like(r, comm, d), comm);
}
