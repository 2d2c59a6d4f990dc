/* The correctly rounded allreduce.
 *
 * A long vector is transposed, so that each rank holds all the terms of some elements and sums them
 * exactly by itself. That moves the same bytes as a ring. A short one would drown in messages, so
 * it travels a butterfly as exact pairs, and is transposed only if a sum does not fit its pair. */
#include "collectives/exact.h"

#include "arith/environment.h"
#include "arith/pair.h"
#include "collectives/datatypes.h"
#include "collectives/registry.h"

#include <limits.h>

enum {
    LEAST_TRANSPOSED_CHUNK = 32, /* elements for each rank */
    MOST_DOUBLED_PAIRS = 256,    /* longer vectors of pairs are halved as they go */
    MESSAGES_AT_ONCE = 16,
};

typedef struct job {
    rt_channel *channel;
    const char *input;
    char *result;
    size_t count;
    rt_format format;
} job;

static void add_pairs(const void *left, void *sums, int count) {
    for (int i = 0; i < count; i++)
        ((rt_pair *)sums)[i] = rt_pair_add(((const rt_pair *)left)[i], ((rt_pair *)sums)[i]);
}

/* All ranks get the same pairs, so they agree on *fitted without asking. */
static int sum_as_pairs(const job *j, bool *fitted) {
    RT_MPI_TRY(rt_channel_reserve(j->channel, &j->channel->exact_scratch,
                                  j->count * (sizeof(rt_pair) + sizeof(double))));
    rt_pair *sums = (void *)j->channel->exact_scratch.memory;
    double *values = (double *)(sums + j->count);
    rt_unpack(j->format, j->input, j->count, values);
    for (size_t i = 0; i < j->count; i++)
        sums[i] = (rt_pair){values[i], 0};
    rt_exchange x = {.channel = j->channel,
                     .own = (char *)sums,
                     .result = (char *)sums,
                     .count = (int)j->count,
                     .type = MPI_C_DOUBLE_COMPLEX, /* predefined, so on the library's fast path */
                     .add = add_pairs,
                     .extent = sizeof(rt_pair),
                     .true_extent = sizeof(rt_pair)};
    RT_MPI_TRY(rt_exchange_butterfly(&x, j->count > MOST_DOUBLED_PAIRS));
    *fitted = true;
    for (size_t i = 0; i < j->count; i++) {
        values[i] = rt_pair_round(sums[i], j->format);
        *fitted &= !isnan(values[i]);
    }
    if (*fitted)
        rt_pack(j->format, values, j->count, j->result);
    return MPI_SUCCESS;
}

/* In bytes. */
static size_t chunk_start(const job *j, int rank) {
    return j->count * (size_t)rank / (size_t)j->channel->size * rt_formats[j->format].bytes;
}

static int chunk_bytes(const job *j, int rank) {
    return (int)(chunk_start(j, rank + 1) - chunk_start(j, rank));
}

/* With `rows`, sends each rank its chunk of the input and receives this rank's into them. Without,
 * sends this rank's chunk of the result to all, and receives theirs. */
static int exchange_chunks(const job *j, char *const *rows) {
    int rank = j->channel->rank;
    int size = j->channel->size;
    for (int first = 1; first < size; first += MESSAGES_AT_ONCE) {
        MPI_Request requests[2 * MESSAGES_AT_ONCE];
        MPI_Status statuses[2 * MESSAGES_AT_ONCE];
        int started = 0;
        for (int distance = first; distance < RT_MIN(first + MESSAGES_AT_ONCE, size); distance++) {
            int to = (rank + distance) % size;
            int from = (rank + size - distance) % size;
            int in = rows ? rank : from;
            int out = rows ? to : rank;
            if (chunk_bytes(j, in) > 0)
                RT_MPI_TRY(MPI_Irecv(rows ? rows[from] : j->result + chunk_start(j, in),
                                     chunk_bytes(j, in), MPI_BYTE,
                                     rt_channel_peer(j->channel, from), j->channel->tag,
                                     j->channel->comm, &requests[started++]));
            if (chunk_bytes(j, out) > 0)
                RT_MPI_TRY(MPI_Isend((rows ? j->input : j->result) + chunk_start(j, out),
                                     chunk_bytes(j, out), MPI_BYTE, rt_channel_peer(j->channel, to),
                                     j->channel->tag, j->channel->comm, &requests[started++]));
        }
        RT_MPI_TRY(MPI_Waitall(started, requests, statuses));
    }
    return MPI_SUCCESS;
}

static int sum_transposed(const job *j) {
    int rank = j->channel->rank;
    size_t size = (size_t)j->channel->size;
    size_t bytes = (size_t)chunk_bytes(j, rank);
    RT_MPI_TRY(rt_channel_reserve(j->channel, &j->channel->exact_scratch,
                                  size * (sizeof(char *) + bytes)));
    char **rows = (void *)j->channel->exact_scratch.memory;
    for (size_t r = 0; r < size; r++)
        rows[r] = (char *)(rows + size) + r * bytes;
    rows[rank] = (char *)j->input + chunk_start(j, rank);
    RT_MPI_TRY(exchange_chunks(j, rows));
    rt_exact_columns(j->format, (const char *const *)rows, size,
                     bytes / rt_formats[j->format].bytes, j->result + chunk_start(j, rank));
    return exchange_chunks(j, NULL);
}

static int sum_in_parts(job j, size_t count) {
    const size_t most_at_once = INT_MAX / sizeof(double); /* so that a message's bytes fit an int */
    for (; count > 0; count -= j.count) {
        j.count = RT_MIN(count, most_at_once);
        bool fitted = false;
        if (j.channel->size > 1 && j.count < LEAST_TRANSPOSED_CHUNK * (size_t)j.channel->size)
            RT_MPI_TRY(sum_as_pairs(&j, &fitted));
        if (!fitted)
            RT_MPI_TRY(sum_transposed(&j));
        j.input += j.count * rt_formats[j.format].bytes;
        j.result += j.count * rt_formats[j.format].bytes;
    }
    return MPI_SUCCESS;
}

static int sum_exactly(job j, size_t count) {
    rt_fp_environment programs = rt_enter_default_arithmetic();
    int code = sum_in_parts(j, count);
    rt_leave_default_arithmetic(programs);
    return code;
}

int rt_allreduce_exact_reals(const void *send, void *receive, size_t count, rt_format format,
                             MPI_Comm comm) {
    job j = {.input = send == MPI_IN_PLACE ? receive : send, .result = receive, .format = format};
    RT_MPI_TRY(rt_channel_of(comm, &j.channel));
    return sum_exactly(j, count);
}

int rt_schedule_exact(rt_exchange *x, const void *unused) {
    (void)unused;
    rt_call call;
    if (!rt_identify_type(x->type, &call))
        return MPI_ERR_TYPE;
    return sum_exactly((job){x->channel, x->own, x->result, 0, call.format},
                       (size_t)x->count * rt_call_components(&call));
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
    return rt_allreduce_exact_reals(send, receive, (size_t)count * rt_call_components(&call),
                                    call.format, comm);
}
