/* Orders and replies. */
#include "recover/runner_private.h"

#include "mpi/library.h"

#include <limits.h>
#include <stdio.h>

static rt_status do_reserve(rt_runner *runner, const rt_task *order) {
    for (size_t i = 0; i < RT_BUFFERS; i++) {
        rt_buffer *store = &runner->buffers[i];
        if (order->sizes[i] <= store->bytes)
            continue;
        char *larger;
        RT_TRY(RT_NEW_ALIGNED(larger, order->sizes[i]));
        free(store->memory);
        *store = (rt_buffer){larger, order->sizes[i]};
    }
    return RT_OK;
}

static rt_status do_explain(rt_runner *runner, const rt_task *order) {
    if (runner->rank == order->ranks.first)
        MPI_Send(runner->message, RT_MESSAGE_SIZE, MPI_CHAR, RT_LEADER, 0, runner->control);
    if (runner->rank == RT_LEADER)
        MPI_Recv(runner->message, RT_MESSAGE_SIZE, MPI_CHAR, order->ranks.first, 0, runner->control,
                 MPI_STATUS_IGNORE);
    return RT_OK;
}

typedef struct detachment {
    rt_status (*lead)(rt_runner *runner, void *context);
    void *context;
    rt_status status;
    rt_phrase message;
} detachment;

static int lead_detachment(rt_runner *runner, void *context) {
    detachment *d = context;
    d->status = d->lead(runner, d->context);
    d->message = rt_phrase_of("%s", rt_last_error());
    return 0;
}

static rt_status do_detach(rt_runner *runner, const rt_task *order) {
    MPI_Comm comm;
    MPI_Comm_split(runner->control, runner->rank < order->ranks.end ? 0 : MPI_UNDEFINED, 0, &comm);
    if (comm == MPI_COMM_NULL)
        return RT_OK;
    rt_runner_work(comm, lead_detachment, runner->taken);
    MPI_Comm_free(&comm);
    /* All of the job's ranks must agree on MPICH's settings before they next meet. */
    for (rt_collective collective = 0; collective < RT_COLLECTIVES; collective++)
        RT_TRY(rt_library_force(collective, RT_NOT_FORCED));
    return RT_OK;
}

rt_status rt_runner_on_subset(rt_runner *runner, int ranks,
                              rt_status (*lead)(rt_runner *runner, void *context), void *context) {
    if (ranks == runner->size)
        return lead(runner, context);
    detachment d = {lead, context, RT_FAILURE, {"out of memory"}};
    runner->taken = &d;
    RT_TRY(
        rt_runner_dispatch(runner, &(rt_task){.kind = RT_TASK_SUBSET, .ranks = {0, ranks}}, NULL));
    return d.status == RT_OK ? RT_OK : RT_FAIL(d.status, "%s", d.message.text);
}

/* Every rank's part in one order, which the leader sends and the others receive. */
static void carry_out(rt_runner *runner, rt_task *order) {
    static rt_task_handler *const handlers[] = {
        [RT_TASK_RESERVE] = do_reserve,
        [RT_TASK_EXPLAIN] = do_explain,
        [RT_TASK_SELECT] = rt_do_select,
        [RT_TASK_PREPARE_INPUTS] = rt_do_prepare_inputs,
        [RT_TASK_SCATTER_INPUTS] = rt_do_scatter_inputs,
        [RT_TASK_LOCATE] = rt_do_locate,
        [RT_TASK_RUN] = rt_do_run,
        [RT_TASK_TIME] = rt_do_time,
        [RT_TASK_SUBSET] = do_detach,
        [RT_TASK_SEND_TRACES] = rt_do_send_traces,
    };
    rt_broadcast_politely(order, sizeof *order, runner->control);
    if (order->kind == RT_TASK_STOP)
        return;
    if (order->payload_bytes > 0)
        MPI_Bcast(runner->buffers[RT_BUFFER_PAYLOAD].memory, (int)order->payload_bytes, MPI_BYTE,
                  RT_LEADER, runner->control);
    runner->reply.status = handlers[order->kind](runner, order);
    if (runner->reply.status != RT_OK)
        snprintf(runner->message, sizeof runner->message, "%s", rt_last_error());
    rt_gather_politely(&runner->reply, runner->replies, sizeof runner->reply, runner->control);
}

static rt_status give(rt_runner *runner, rt_task order) {
    carry_out(runner, &order);
    int failed = 0;
    while (failed < runner->size && runner->replies[failed].status == RT_OK)
        failed++;
    if (failed == runner->size)
        return RT_OK;
    rt_status status = runner->replies[failed].status;
    if (failed != RT_LEADER)
        carry_out(runner, &(rt_task){.kind = RT_TASK_EXPLAIN, .ranks = {.first = failed}});
    return RT_FAIL(status, "rank %d: %s", failed, runner->message);
}

rt_status rt_runner_reserve(rt_runner *runner, const size_t sizes[RT_BUFFERS]) {
    rt_task order = {.kind = RT_TASK_RESERVE};
    bool grows = false;
    for (size_t i = 0; i < RT_BUFFERS; i++) {
        grows |= sizes[i] > runner->reserved[i];
        order.sizes[i] = sizes[i] > runner->reserved[i] ? RT_MAX(sizes[i], 2 * runner->reserved[i])
                                                        : runner->reserved[i];
    }
    if (grows)
        RT_TRY(give(runner, order));
    memcpy(runner->reserved, order.sizes, sizeof runner->reserved);
    return RT_OK;
}

rt_status rt_runner_dispatch(rt_runner *runner, const rt_task *order, const void *payload) {
    RT_REQUIRE(order->payload_bytes <= INT_MAX, "an order of %zu bytes is too large to send",
               order->payload_bytes);
    RT_TRY(rt_runner_reserve(runner,
                             (size_t[RT_BUFFERS]){[RT_BUFFER_PAYLOAD] = order->payload_bytes}));
    if (payload && order->payload_bytes > 0)
        memcpy(runner->buffers[RT_BUFFER_PAYLOAD].memory, payload, order->payload_bytes);
    return give(runner, *order);
}

int rt_runner_size(const rt_runner *runner) {
    return runner->size;
}

const rt_algorithm *rt_runner_algorithm(const rt_runner *runner) {
    return &runner->algorithm;
}

const rt_reply *rt_runner_replies(const rt_runner *runner) {
    return runner->replies;
}

static void disband(rt_runner *runner) {
    if (runner->work != MPI_COMM_NULL)
        MPI_Comm_free(&runner->work);
    MPI_Comm_free(&runner->control);
    rt_tree_free(runner->algorithm.tree);
    rt_inputs_free(runner->inputs);
    rt_tree_free(runner->local);
    rt_trace_clear(&runner->trace);
    for (size_t i = 0; i < RT_BUFFERS; i++)
        free(runner->buffers[i].memory);
    free(runner->replies);
}

int rt_runner_work(MPI_Comm comm, int (*lead)(rt_runner *runner, void *context), void *context) {
    rt_runner runner = {.work = MPI_COMM_NULL};
    rt_task order = {.kind = RT_TASK_STOP, .exit_status = RT_FAILURE};
    MPI_Comm_dup(comm, &runner.control);
    MPI_Comm_rank(comm, &runner.rank);
    MPI_Comm_size(comm, &runner.size);
    if (runner.rank == RT_LEADER && RT_NEW(runner.replies, (size_t)runner.size) == RT_OK)
        order.exit_status = lead(&runner, context);
    do
        carry_out(&runner, &order);
    while (order.kind != RT_TASK_STOP);
    disband(&runner);
    return order.exit_status;
}
