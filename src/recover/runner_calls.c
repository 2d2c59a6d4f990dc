/* The tasks that make calls, and bring their results and traces to the leader. */
#include "recover/runner_private.h"

#include "base/hash.h"
#include "mpi/waiting.h"
#include "recover/crash_watch.h"
#include "recover/trace_op.h"

#include <limits.h>

enum { OUTPUT_TAG, TRACE_TAG };

static rt_status dispatch_batch(rt_runner *runner, int kind, const rt_batch *batch,
                                size_t iterations, const rt_mark *marks) {
    const rt_call *call = &batch->call;
    RT_REQUIRE(rt_call_bytes(call) < INT_MAX, "a message of %zu bytes is past the limit of 2 GiB",
               rt_call_bytes(call));
    RT_REQUIRE(!rt_why_it_would_crash(&runner->algorithm, call), "%s would crash at count %d: %s",
               rt_library_version().text, call->count,
               rt_why_it_would_crash(&runner->algorithm, call));
    const size_t sizes[RT_TEAM_BUFFERS] = {
        [RT_SEND_BUFFER] = rt_call_bytes(call),
        [RT_RECEIVE_BUFFER] = rt_call_bytes(call),
        [RT_OUTPUT_BUFFER] = batch->calls * rt_call_bytes(call),
        [RT_VALUES_BUFFER] = batch->calls * rt_call_slots(call) * sizeof(double),
        [RT_SHARES_BUFFER] =
            rt_call_scatters(call) ? 2 * (size_t)runner->team.ranks * sizeof(int) : 0,
    };
    RT_TRY(rt_team_reserve(&runner->team, sizes));
    runner->longest_element_count = RT_MAX(runner->longest_element_count, call->count);
    rt_batch repeated = *batch;
    repeated.calls = iterations;
    return rt_team_dispatch(&runner->team, RT_TASK(kind, repeated, .payload = marks,
                                                   .payload_bytes = batch->marks * sizeof *marks));
}

rt_status rt_runner_run(rt_runner *runner, const rt_batch *batch, const rt_mark *marks) {
    return dispatch_batch(runner, RT_TASK_RUN, batch, batch->calls, marks);
}

rt_status rt_runner_time(rt_runner *runner, const rt_call *call, size_t iterations) {
    return dispatch_batch(runner, RT_TASK_TIME, &(rt_batch){.call = *call, .calls = 1}, iterations,
                          NULL);
}

const void *rt_runner_output(const rt_runner *runner) {
    return rt_buffer_of(runner, RT_OUTPUT_BUFFER);
}

const double *rt_runner_values(rt_runner *runner, const rt_batch *batch) {
    void *values = rt_buffer_of(runner, RT_VALUES_BUFFER);
    rt_unpack(batch->call.format, rt_runner_output(runner),
              batch->calls * rt_call_slots(&batch->call), values);
    return values;
}

/* The bytes at the start of the receive buffer that MPI defines on this rank. */
static size_t result_bytes(const rt_call *call, int rank) {
    rt_collective form = rt_blocking_form(call->collective);
    if (rt_call_scatters(call))
        return (size_t)rt_call_share(call, rank) * rt_call_element_bytes(call);
    bool none = (form == RT_REDUCE && rank != call->root) || (form == RT_EXSCAN && rank == 0);
    return none ? 0 : rt_call_bytes(call);
}

/* Every rank's share of a reduce_scatter, and then where each begins. */
static const int *list_shares(rt_runner *runner, const rt_call *call) {
    int *shares = rt_buffer_of(runner, RT_SHARES_BUFFER);
    for (int rank = 0, offset = 0; rt_call_scatters(call) && rank < runner->team.ranks;
         offset += shares[rank++]) {
        shares[rank] = rt_call_share(call, rank);
        shares[runner->team.ranks + rank] = offset;
    }
    return shares;
}

/* All that a user needs to make one of the batch's calls again. */
static rt_phrase describe_calls(const rt_runner *runner, const rt_batch *batch) {
    const rt_call *call = &batch->call;
    const rt_algorithm *algorithm = &runner->algorithm;
    bool has_own_op = batch->pattern == RT_PATTERN_TOKENS || batch->pattern == RT_PATTERN_RANGES ||
                      rt_call_sum_op(call) != MPI_SUM;
    rt_phrase text = rt_phrase_of(
        "%s of %d x %s on %d rank%s", rt_collective_names[call->collective], call->count,
        rt_call_type_name(call), call->ranks, rt_plural((uint64_t)call->ranks));
    if (rt_blocking_form(call->collective) == RT_REDUCE)
        rt_phrase_append(&text, ", root %d", call->root);
    rt_phrase_append(&text, ", %sin place, with %s and the algorithm '%s'",
                     call->in_place ? "" : "not ", has_own_op ? "a user-defined op" : "MPI_SUM",
                     algorithm->name);
    if (algorithm->left_out.name[0])
        rt_phrase_append(&text, " without %s", algorithm->left_out.name);
    return text;
}

static void announce_calls(const rt_runner *runner, const rt_batch *batch) {
    rt_phrase text = describe_calls(runner, batch);
    rt_crash_watch_describe(&text);
}

static int run_watched(rt_runner *runner, const rt_call *call, const void *send, void *receive,
                       const int *shares, MPI_Op op) {
    rt_crash_watch_enter();
    int code = rt_call_run(call, &runner->algorithm, send, receive, shares, op, runner->work);
    rt_crash_watch_leave();
    return code;
}

/* Leaves the reader's result in its output buffer; a reduce_scatter's, in the leader's. */
static rt_status make_call(rt_runner *runner, const rt_batch *batch, size_t index, MPI_Op op,
                           const int *shares) {
    const rt_call *call = &batch->call;
    char *send = rt_buffer_of(runner, RT_SEND_BUFFER);
    char *output = (char *)rt_buffer_of(runner, RT_OUTPUT_BUFFER) + index * rt_call_bytes(call);
    bool reads = runner->team.rank == call->reader && !rt_call_scatters(call);
    char *receive = reads ? output : rt_buffer_of(runner, RT_RECEIVE_BUFFER);
    rt_filling filling = {batch,
                          rt_buffer_of(runner, RT_PAYLOAD_BUFFER),
                          index,
                          (size_t)runner->team.rank,
                          &runner->experiment,
                          rt_buffer_of(runner, RT_VALUES_BUFFER)};
    rt_status status = RT_OK;
    if (batch->pattern == RT_PATTERN_TOKENS)
        rt_fill_tokens(&filling, send);
    else
        status = rt_fill_input(&filling, send);
    if (call->in_place)
        memcpy(receive, send, rt_call_bytes(call));
    else if (batch->pattern != RT_PATTERN_TOKENS) /* a NaN, so that a result never written shows */
        memset(receive, 0xff, result_bytes(call, runner->team.rank));

    if (batch->stagger)
        rt_pause(rt_delay_of(batch, index, runner->team.rank));
    int code = run_watched(runner, call, send, receive, shares, op);

    if (batch->pattern != RT_PATTERN_TOKENS)
        runner->team.reply.digest =
            rt_hash(runner->team.reply.digest,
                    rt_digest_of_bytes(receive, result_bytes(call, runner->team.rank)));
    if (rt_call_scatters(call))
        MPI_Gatherv(receive, shares[runner->team.rank], rt_call_datatype(call), output, shares,
                    shares + runner->team.ranks, rt_call_datatype(call), RT_LEADER,
                    runner->team.comm);
    if (code == MPI_SUCCESS)
        return status;
    char text[MPI_MAX_ERROR_STRING];
    int length;
    MPI_Error_string(code, text, &length);
    return RT_FAIL(RT_FAILURE, "this call failed: %s: %s", describe_calls(runner, batch).text,
                   text);
}

static void deliver_output(rt_runner *runner, const rt_batch *batch) {
    int reader = batch->call.reader;
    char *output = rt_buffer_of(runner, RT_OUTPUT_BUFFER);
    int bytes = (int)(batch->calls * rt_call_bytes(&batch->call));
    if (reader != RT_LEADER && runner->team.rank == reader)
        MPI_Send(output, bytes, MPI_BYTE, RT_LEADER, OUTPUT_TAG, runner->team.comm);
    if (reader != RT_LEADER && runner->team.rank == RT_LEADER)
        MPI_Recv(output, bytes, MPI_BYTE, reader, OUTPUT_TAG, runner->team.comm, MPI_STATUS_IGNORE);
}

/* An op that does not commute. Each rank puts in the range of just itself. The op joins 0-2 and 3-5
 * to 0-5, but gives NaN unless its right operand starts just after its left one. */
static void join_ranges(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *count; i++) {
        double left = ((double *)in)[i];
        double *right = (double *)inout + i;
        bool meet = fmod(left, RT_RANGE_BASE) + 1 == floor(*right / RT_RANGE_BASE);
        *right = meet ? left - fmod(left, RT_RANGE_BASE) + fmod(*right, RT_RANGE_BASE) : NAN;
    }
}

static MPI_Op range_op(void) {
    static MPI_Op op;
    static bool created;
    if (!created)
        created = MPI_Op_create(join_ranges, 0, &op) == MPI_SUCCESS;
    return op;
}

/* For tokens, this also begins the trace. */
static MPI_Op op_for(rt_runner *runner, const rt_batch *batch) {
    if (batch->pattern == RT_PATTERN_TOKENS)
        return rt_trace_op_begin(batch, &runner->trace);
    if (batch->pattern == RT_PATTERN_RANGES)
        return range_op();
    return rt_call_sum_op(&batch->call);
}

rt_status rt_do_run(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    const rt_batch *batch = arguments;
    bool traced = batch->pattern == RT_PATTERN_TOKENS;
    const int *shares = list_shares(runner, &batch->call);
    MPI_Op op = op_for(runner, batch);
    rt_status status = RT_OK;
    runner->team.reply.digest = 0;
    announce_calls(runner, batch);
    for (size_t index = 0; index < batch->calls; index++)
        if (make_call(runner, batch, index, op, shares) != RT_OK)
            status = RT_FAILURE;
    deliver_output(runner, batch);
    if (!traced)
        return status;
    runner->team.reply.digest = rt_trace_digest(&runner->trace) + rt_trace_op_extra();
    runner->team.reply.count = runner->trace.count;
    RT_TRY(rt_trace_op_end(op));
    return status;
}

/* The barrier keeps a rank from starting the next call early, and is not timed. Local sums are left
 * out of the input, since only the collective's time is wanted. */
rt_status rt_do_time(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    const rt_batch *timed = arguments;
    const rt_call *call = &timed->call;
    size_t iterations = timed->calls;
    char *send = rt_buffer_of(runner, RT_SEND_BUFFER);
    rt_batch batch = {.call = *call,
                      .pattern = runner->local ? RT_PATTERN_RANDOM : RT_PATTERN_WORKLOAD};
    rt_filling filling = {&batch,
                          NULL,
                          0,
                          (size_t)runner->team.rank,
                          &runner->experiment,
                          rt_buffer_of(runner, RT_VALUES_BUFFER)};
    rt_status status = rt_fill_input(&filling, send);
    MPI_Op op = rt_call_sum_op(call);
    size_t warm_ups = iterations / 8 + 1;
    runner->team.reply.seconds = 0;
    announce_calls(runner, &batch);
    for (size_t i = 0; i < warm_ups + iterations; i++) {
        if (call->in_place)
            memcpy(rt_buffer_of(runner, RT_RECEIVE_BUFFER), send, rt_call_bytes(call));
        MPI_Barrier(runner->team.comm);
        double start = MPI_Wtime();
        run_watched(runner, call, send, rt_buffer_of(runner, RT_RECEIVE_BUFFER), NULL, op);
        runner->team.reply.seconds += i < warm_ups ? 0 : (MPI_Wtime() - start) / (double)iterations;
    }
    return status;
}

typedef struct rank_range {
    int first, end;
} rank_range;

rt_status rt_runner_collect_traces(rt_runner *runner, int first, int end, rt_trace *joined) {
    size_t longest = 0;
    for (int rank = first; rank < end; rank++)
        longest = RT_MAX(longest, runner->team.replies[rank].count);
    RT_REQUIRE(longest < INT_MAX / sizeof(rt_record),
               "a trace of %zu additions is too long to send", longest);
    RT_OWNED rt_record *one_trace = NULL;
    RT_TRY(RT_NEW(one_trace, longest));
    runner->joined_trace = joined;
    runner->one_trace = one_trace;
    const rank_range ranks = {first, end};
    return rt_team_dispatch(&runner->team, RT_TASK(RT_TASK_SEND_TRACES, ranks));
}

/* Synchronous sends let the leader take one trace at a time, and keep only what is new in it. */
rt_status rt_do_send_traces(rt_team *team, const void *arguments) {
    rt_runner *runner = (rt_runner *)team;
    const rank_range *ranks = arguments;
    if (runner->team.rank != RT_LEADER) {
        if (runner->team.rank >= ranks->first && runner->team.rank < ranks->end &&
            runner->trace.count > 0)
            MPI_Ssend(runner->trace.records, (int)(runner->trace.count * sizeof(rt_record)),
                      MPI_BYTE, RT_LEADER, TRACE_TAG, runner->team.comm);
        return RT_OK;
    }
    rt_status status = RT_OK;
    for (int rank = ranks->first; rank < ranks->end; rank++) {
        size_t count = runner->team.replies[rank].count;
        rt_record *records = rank == RT_LEADER ? runner->trace.records : runner->one_trace;
        if (rank != RT_LEADER && count > 0)
            MPI_Recv(records, (int)(count * sizeof *records), MPI_BYTE, rank, TRACE_TAG,
                     runner->team.comm, MPI_STATUS_IGNORE);
        for (size_t i = 0; i < count && status == RT_OK; i++)
            status = rt_trace_add(runner->joined_trace, records[i]);
    }
    return status;
}
