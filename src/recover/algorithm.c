#include "recover/algorithm.h"

#include "collectives/exact.h"
#include "quirks/algorithms.h"

#include <stdio.h>

rt_algorithm rt_forced_algorithm(const rt_library_algorithms *list, size_t index) {
    rt_algorithm algorithm = {.provider = RT_BY_LIBRARY, .index = list->items[index].value};
    snprintf(algorithm.name, sizeof algorithm.name, "library:%s", list->items[index].name);
    memcpy(algorithm.forced, list->items[index].name, sizeof algorithm.forced);
    return algorithm;
}

const char *rt_why_it_would_crash(const rt_algorithm *algorithm, const rt_call *call) {
    if (!algorithm->forced[0] && !algorithm->component.name[0])
        return NULL;
    return rt_reason_to_abort(rt_library_release(), call, algorithm->component.name,
                              algorithm->forced);
}

bool rt_algorithm_is_exact(const rt_algorithm *algorithm) {
    return algorithm->provider == RT_BY_OWN &&
           rt_own_algorithms[algorithm->index].schedule == rt_schedule_exact;
}

static void add_16_bit(void *in, void *inout, int *count, MPI_Datatype *type) {
    rt_format format = *type == MPI_UINT16_T ? RT_F16 : RT_BF16;
    for (int i = 0; i < *count; i++) {
        double a;
        double b;
        rt_unpack(format, (uint16_t *)in + i, 1, &a);
        rt_unpack(format, (uint16_t *)inout + i, 1, &b);
        b += a;
        rt_pack(format, &b, 1, (uint16_t *)inout + i);
    }
}

MPI_Op rt_call_sum_op(const rt_call *call) {
    static MPI_Op sum_16_bit;
    static bool created;
    if (rt_formats[call->format].bytes > 2)
        return MPI_SUM;
    if (!created)
        created = MPI_Op_create(add_16_bit, 1, &sum_16_bit) == MPI_SUCCESS;
    return sum_16_bit;
}

int rt_call_share(const rt_call *call, int rank) {
    if (rt_blocking_form(call->collective) == RT_REDUCE_SCATTER_BLOCK)
        return call->count;
    return call->count / call->ranks + (rank < call->count % call->ranks);
}

static int start_in_library(const rt_call *call, const void *in, void *out, const int *shares,
                            MPI_Op op, MPI_Comm comm, MPI_Request *request) {
    MPI_Datatype type = rt_call_datatype(call);
    int n = call->count;
    switch (call->collective) {
    case RT_ALLREDUCE: return MPI_Allreduce(in, out, n, type, op, comm);
    case RT_IALLREDUCE: return MPI_Iallreduce(in, out, n, type, op, comm, request);
    case RT_REDUCE: return MPI_Reduce(in, out, n, type, op, call->root, comm);
    case RT_IREDUCE: return MPI_Ireduce(in, out, n, type, op, call->root, comm, request);
    case RT_REDUCE_SCATTER: return MPI_Reduce_scatter(in, out, shares, type, op, comm);
    case RT_IREDUCE_SCATTER: return MPI_Ireduce_scatter(in, out, shares, type, op, comm, request);
    case RT_REDUCE_SCATTER_BLOCK: return MPI_Reduce_scatter_block(in, out, n, type, op, comm);
    case RT_IREDUCE_SCATTER_BLOCK:
        return MPI_Ireduce_scatter_block(in, out, n, type, op, comm, request);
    case RT_SCAN: return MPI_Scan(in, out, n, type, op, comm);
    case RT_ISCAN: return MPI_Iscan(in, out, n, type, op, comm, request);
    case RT_EXSCAN: return MPI_Exscan(in, out, n, type, op, comm);
    case RT_IEXSCAN: return MPI_Iexscan(in, out, n, type, op, comm, request);
    default: return MPI_ERR_ARG;
    }
}

int rt_call_run(const rt_call *call, const rt_algorithm *algorithm, const void *send, void *receive,
                const int *shares, MPI_Op op, MPI_Comm comm) {
    if (call->in_place) {
        int rank;
        MPI_Comm_rank(comm, &rank);
        if (rt_blocking_form(call->collective) != RT_REDUCE || rank == call->root)
            send = MPI_IN_PLACE;
    }
    MPI_Datatype type = rt_call_datatype(call);
    if (rt_algorithm_is_exact(algorithm)) /* by format, as MPI has no 16-bit types */
        return rt_allreduce_exact_reals(send, receive, rt_call_slots(call), call->format, comm);
    if (algorithm->provider == RT_BY_OWN)
        return rt_exchange_run(send, receive, call->count, type, op, comm,
                               rt_own_algorithms[algorithm->index].schedule, NULL);
    if (algorithm->provider == RT_BY_TREE)
        return rt_allreduce_tree(send, receive, call->count, type, op, comm, algorithm->tree);
    MPI_Request request = MPI_REQUEST_NULL;
    RT_MPI_TRY(start_in_library(call, send, receive, shares, op, comm, &request));
    return request == MPI_REQUEST_NULL ? MPI_SUCCESS : MPI_Wait(&request, MPI_STATUS_IGNORE);
}
