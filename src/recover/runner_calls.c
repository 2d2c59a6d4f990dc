/* The orders that make calls, and bring their results and traces to the leader. */
#include "recover/runner_private.h"

#include "base/hash.h"
#include "recover/trace_op.h"

#include <limits.h>

enum { BATCH_SLOTS = 1 << 18, MOST_DELAY_MICROSECONDS = 400 };

static size_t call_bytes(const rt_call *call) {
    return rt_call_slots(call) * rt_formats[call->format].bytes;
}

size_t rt_batch_limit(const rt_call *call) {
    return RT_MAX(BATCH_SLOTS / rt_call_slots(call), 1);
}

static rt_status order_batch(rt_crew *crew, rt_verb verb, const rt_batch *batch, size_t iterations,
                             const rt_mark *marks) {
    const rt_call *call = &batch->call;
    RT_REQUIRE(call_bytes(call) < INT_MAX, "a message of %zu bytes is past the limit of 2 GiB",
               call_bytes(call));
    const size_t sizes[RT_STORES] = {
        [RT_STORE_SEND] = call_bytes(call),
        [RT_STORE_RECEIVE] = call_bytes(call),
        [RT_STORE_OUTPUT] = batch->calls * call_bytes(call),
        [RT_STORE_VALUES] = batch->calls * rt_call_slots(call) * sizeof(double),
        [RT_STORE_SHARES] = rt_call_scatters(call) ? 2 * (size_t)crew->size * sizeof(int) : 0,
    };
    RT_TRY(rt_crew_reserve(crew, sizes));
    rt_order order = {.verb = verb, .payload_bytes = batch->marks * sizeof *marks, .batch = *batch};
    order.batch.calls = iterations;
    return rt_crew_order(crew, &order, marks);
}

rt_status rt_crew_run(rt_crew *crew, const rt_batch *batch, const rt_mark *marks) {
    return order_batch(crew, RT_VERB_RUN, batch, batch->calls, marks);
}

rt_status rt_crew_time(rt_crew *crew, const rt_call *call, size_t iterations) {
    return order_batch(crew, RT_VERB_TIME, &(rt_batch){.call = *call, .calls = 1}, iterations,
                       NULL);
}

const void *rt_crew_output(const rt_crew *crew) {
    return crew->stores[RT_STORE_OUTPUT].memory;
}

const double *rt_crew_values(rt_crew *crew, const rt_batch *batch) {
    void *values = crew->stores[RT_STORE_VALUES].memory;
    rt_unpack(batch->call.format, rt_crew_output(crew), batch->calls * rt_call_slots(&batch->call),
              values);
    return values;
}

static uint64_t digest_of(const char *data, size_t bytes) {
    uint64_t digest = 0;
    for (size_t at = 0; at < bytes; at += sizeof digest) {
        uint64_t word = 0;
        memcpy(&word, data + at, RT_MIN(bytes - at, sizeof word));
        digest += rt_hash(at, word);
    }
    return digest;
}

/* The bytes at the start of the receive buffer that MPI defines on this rank. */
static size_t result_bytes(const rt_call *call, int rank) {
    rt_collective form = rt_blocking_form(call->collective);
    if (rt_call_scatters(call))
        return (size_t)rt_call_share(call, rank) * rt_call_element_bytes(call);
    bool none = (form == RT_REDUCE && rank != call->root) || (form == RT_EXSCAN && rank == 0);
    return none ? 0 : call_bytes(call);
}

/* Every rank's share of a reduce_scatter, and then where each begins. */
static const int *list_shares(rt_crew *crew, const rt_call *call) {
    int *shares = (void *)crew->stores[RT_STORE_SHARES].memory;
    for (int rank = 0, offset = 0; rt_call_scatters(call) && rank < crew->size;
         offset += shares[rank++]) {
        shares[rank] = rt_call_share(call, rank);
        shares[crew->size + rank] = offset;
    }
    return shares;
}

/* Leaves the reader's result in its output store; a reduce_scatter's, in the leader's. */
static rt_status make_call(rt_crew *crew, const rt_batch *batch, size_t index, MPI_Op op,
                           const int *shares) {
    const rt_call *call = &batch->call;
    char *send = crew->stores[RT_STORE_SEND].memory;
    char *output = crew->stores[RT_STORE_OUTPUT].memory + index * call_bytes(call);
    bool reads = crew->rank == call->reader && !rt_call_scatters(call);
    char *receive = reads ? output : crew->stores[RT_STORE_RECEIVE].memory;
    rt_filling filling = {batch,
                          (const void *)crew->stores[RT_STORE_PAYLOAD].memory,
                          index,
                          (size_t)crew->rank,
                          &crew->experiment,
                          (void *)crew->stores[RT_STORE_VALUES].memory};
    rt_status status = rt_fill_input(&filling, send);
    if (call->in_place)
        memcpy(receive, send, call_bytes(call));
    else if (batch->pattern != RT_PATTERN_TOKENS) /* a NaN, so that a result never written shows */
        memset(receive, 0xff, result_bytes(call, crew->rank));

    if (batch->stagger)
        rt_pause((unsigned)(rt_hash(rt_hash(batch->stagger, index), (uint64_t)crew->rank) %
                            MOST_DELAY_MICROSECONDS));
    int code = rt_call_run(call, &crew->algorithm, send, receive, shares, op, crew->work);

    if (batch->pattern != RT_PATTERN_TOKENS)
        crew->reply.digest =
            rt_hash(crew->reply.digest, digest_of(receive, result_bytes(call, crew->rank)));
    if (rt_call_scatters(call))
        MPI_Gatherv(receive, shares[crew->rank], rt_call_datatype(call), output, shares,
                    shares + crew->size, rt_call_datatype(call), RT_LEADER, crew->control);
    if (code == MPI_SUCCESS)
        return status;
    char text[MPI_MAX_ERROR_STRING];
    int length;
    MPI_Error_string(code, text, &length);
    return RT_FAIL(RT_FAILURE, "%s failed at count %d: %s", rt_collective_names[call->collective],
                   call->count, text);
}

static void deliver_output(rt_crew *crew, const rt_batch *batch) {
    int reader = batch->call.reader;
    char *output = crew->stores[RT_STORE_OUTPUT].memory;
    int bytes = (int)(batch->calls * call_bytes(&batch->call));
    if (reader != RT_LEADER && crew->rank == reader)
        MPI_Send(output, bytes, MPI_BYTE, RT_LEADER, 0, crew->control);
    if (reader != RT_LEADER && crew->rank == RT_LEADER)
        MPI_Recv(output, bytes, MPI_BYTE, reader, 0, crew->control, MPI_STATUS_IGNORE);
}

rt_status rt_do_run(rt_crew *crew, const rt_order *order) {
    const rt_batch *batch = &order->batch;
    bool traced = batch->pattern == RT_PATTERN_TOKENS;
    const int *shares = list_shares(crew, &batch->call);
    MPI_Op op = traced ? rt_trace_op_begin(&batch->call, batch->salt, &crew->trace)
                : batch->pattern == RT_PATTERN_RANGES ? rt_range_op()
                                                      : rt_call_sum_op(&batch->call);
    rt_status status = RT_OK;
    crew->reply.digest = 0;
    for (size_t index = 0; index < batch->calls; index++)
        if (make_call(crew, batch, index, op, shares) != RT_OK)
            status = RT_FAILURE;
    deliver_output(crew, batch);
    if (!traced)
        return status;
    crew->reply.digest = rt_trace_digest(&crew->trace);
    crew->reply.records = crew->trace.count;
    RT_TRY(rt_trace_op_end(op));
    return status;
}

/* The barrier keeps a rank from starting the next call early, and is not timed. Local sums are left
 * out of the input, since only the collective's time is wanted. */
rt_status rt_do_time(rt_crew *crew, const rt_order *order) {
    const rt_call *call = &order->batch.call;
    size_t iterations = order->batch.calls;
    char *send = crew->stores[RT_STORE_SEND].memory;
    rt_batch batch = {.call = *call,
                      .pattern = crew->local ? RT_PATTERN_RANDOM : RT_PATTERN_WORKLOAD};
    rt_filling filling = {&batch,
                          NULL,
                          0,
                          (size_t)crew->rank,
                          &crew->experiment,
                          (void *)crew->stores[RT_STORE_VALUES].memory};
    rt_status status = rt_fill_input(&filling, send);
    MPI_Op op = rt_call_sum_op(call);
    size_t warm_ups = iterations / 8 + 1;
    crew->reply.seconds = 0;
    for (size_t i = 0; i < warm_ups + iterations; i++) {
        if (call->in_place)
            memcpy(crew->stores[RT_STORE_RECEIVE].memory, send, call_bytes(call));
        MPI_Barrier(crew->control);
        double start = MPI_Wtime();
        rt_call_run(call, &crew->algorithm, send, crew->stores[RT_STORE_RECEIVE].memory, NULL, op,
                    crew->work);
        crew->reply.seconds += i < warm_ups ? 0 : (MPI_Wtime() - start) / (double)iterations;
    }
    return status;
}

rt_status rt_crew_collect_traces(rt_crew *crew, int first, int end, rt_trace *joined) {
    size_t longest = 0;
    for (int rank = first; rank < end; rank++)
        longest = RT_MAX(longest, crew->replies[rank].records);
    RT_REQUIRE(longest < INT_MAX / sizeof(rt_record),
               "a trace of %zu additions is too long to send", longest);
    RT_OWNED rt_record *one_trace = NULL;
    RT_TRY(RT_NEW(one_trace, longest));
    crew->taken = joined;
    crew->taken_too = one_trace;
    return rt_crew_order(crew, &(rt_order){.verb = RT_VERB_SEND_TRACES, .ranks = {first, end}},
                         NULL);
}

/* Synchronous sends let the leader take one trace at a time, and keep only what is new in it. */
rt_status rt_do_send_traces(rt_crew *crew, const rt_order *order) {
    if (crew->rank != RT_LEADER) {
        if (crew->rank >= order->ranks.first && crew->rank < order->ranks.end &&
            crew->trace.count > 0)
            MPI_Ssend(crew->trace.records, (int)(crew->trace.count * sizeof(rt_record)), MPI_BYTE,
                      RT_LEADER, 1, crew->control);
        return RT_OK;
    }
    rt_status status = RT_OK;
    for (int rank = order->ranks.first; rank < order->ranks.end; rank++) {
        size_t count = crew->replies[rank].records;
        rt_record *records = rank == RT_LEADER ? crew->trace.records : crew->taken_too;
        if (rank != RT_LEADER && count > 0)
            MPI_Recv(records, (int)(count * sizeof *records), MPI_BYTE, rank, 1, crew->control,
                     MPI_STATUS_IGNORE);
        for (size_t i = 0; i < count && status == RT_OK; i++)
            status = rt_trace_add(crew->taken, records[i]);
    }
    return status;
}
