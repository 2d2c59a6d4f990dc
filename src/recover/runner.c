/* Orders and replies. */
#include "recover/runner_private.h"

#include "mpi/library.h"

#include <limits.h>
#include <stdio.h>

static rt_status do_reserve(rt_crew *crew, const rt_order *order) {
    for (size_t i = 0; i < RT_STORES; i++) {
        rt_buffer *store = &crew->stores[i];
        if (order->sizes[i] <= store->bytes)
            continue;
        char *larger;
        RT_TRY(RT_NEW_ALIGNED(larger, order->sizes[i]));
        free(store->memory);
        *store = (rt_buffer){larger, order->sizes[i]};
    }
    return RT_OK;
}

static rt_status do_explain(rt_crew *crew, const rt_order *order) {
    if (crew->rank == order->ranks.first)
        MPI_Send(crew->message, RT_MESSAGE_SIZE, MPI_CHAR, RT_LEADER, 0, crew->control);
    if (crew->rank == RT_LEADER)
        MPI_Recv(crew->message, RT_MESSAGE_SIZE, MPI_CHAR, order->ranks.first, 0, crew->control,
                 MPI_STATUS_IGNORE);
    return RT_OK;
}

typedef struct detachment {
    rt_status (*lead)(rt_crew *crew, void *context);
    void *context;
    rt_status status;
    rt_phrase message;
} detachment;

static int lead_detachment(rt_crew *crew, void *context) {
    detachment *d = context;
    d->status = d->lead(crew, d->context);
    d->message = rt_phrase_of("%s", rt_last_error());
    return 0;
}

static rt_status do_detach(rt_crew *crew, const rt_order *order) {
    MPI_Comm comm;
    MPI_Comm_split(crew->control, crew->rank < order->ranks.end ? 0 : MPI_UNDEFINED, 0, &comm);
    if (comm == MPI_COMM_NULL)
        return RT_OK;
    rt_crew_work(comm, lead_detachment, crew->taken);
    MPI_Comm_free(&comm);
    /* All of the job's ranks must agree on MPICH's settings before they next meet. */
    for (rt_collective collective = 0; collective < RT_COLLECTIVES; collective++)
        RT_TRY(rt_library_force(collective, RT_NOT_FORCED));
    return RT_OK;
}

rt_status rt_crew_detach(rt_crew *crew, int ranks, rt_status (*lead)(rt_crew *crew, void *context),
                         void *context) {
    if (ranks == crew->size)
        return lead(crew, context);
    detachment d = {lead, context, RT_FAILURE, {"out of memory"}};
    crew->taken = &d;
    RT_TRY(rt_crew_order(crew, &(rt_order){.verb = RT_VERB_DETACH, .ranks = {0, ranks}}, NULL));
    return d.status == RT_OK ? RT_OK : RT_FAIL(d.status, "%s", d.message.text);
}

/* Every rank's part in one order, which the leader sends and the others receive. */
static void carry_out(rt_crew *crew, rt_order *order) {
    static rt_duty *const duties[] = {
        [RT_VERB_RESERVE] = do_reserve,
        [RT_VERB_EXPLAIN] = do_explain,
        [RT_VERB_SELECT] = rt_do_select,
        [RT_VERB_PREPARE_INPUTS] = rt_do_prepare_inputs,
        [RT_VERB_SCATTER_INPUTS] = rt_do_scatter_inputs,
        [RT_VERB_LOCATE] = rt_do_locate,
        [RT_VERB_RUN] = rt_do_run,
        [RT_VERB_TIME] = rt_do_time,
        [RT_VERB_DETACH] = do_detach,
        [RT_VERB_SEND_TRACES] = rt_do_send_traces,
    };
    rt_broadcast_politely(order, sizeof *order, crew->control);
    if (order->verb == RT_VERB_DISMISS)
        return;
    if (order->payload_bytes > 0)
        MPI_Bcast(crew->stores[RT_STORE_PAYLOAD].memory, (int)order->payload_bytes, MPI_BYTE,
                  RT_LEADER, crew->control);
    crew->reply.status = duties[order->verb](crew, order);
    if (crew->reply.status != RT_OK)
        snprintf(crew->message, sizeof crew->message, "%s", rt_last_error());
    rt_gather_politely(&crew->reply, crew->replies, sizeof crew->reply, crew->control);
}

static rt_status give(rt_crew *crew, rt_order order) {
    carry_out(crew, &order);
    int failed = 0;
    while (failed < crew->size && crew->replies[failed].status == RT_OK)
        failed++;
    if (failed == crew->size)
        return RT_OK;
    rt_status status = crew->replies[failed].status;
    if (failed != RT_LEADER)
        carry_out(crew, &(rt_order){.verb = RT_VERB_EXPLAIN, .ranks = {.first = failed}});
    return RT_FAIL(status, "rank %d: %s", failed, crew->message);
}

rt_status rt_crew_reserve(rt_crew *crew, const size_t sizes[RT_STORES]) {
    rt_order order = {.verb = RT_VERB_RESERVE};
    bool grows = false;
    for (size_t i = 0; i < RT_STORES; i++) {
        grows |= sizes[i] > crew->reserved[i];
        order.sizes[i] = sizes[i] > crew->reserved[i] ? RT_MAX(sizes[i], 2 * crew->reserved[i])
                                                      : crew->reserved[i];
    }
    if (grows)
        RT_TRY(give(crew, order));
    memcpy(crew->reserved, order.sizes, sizeof crew->reserved);
    return RT_OK;
}

rt_status rt_crew_order(rt_crew *crew, const rt_order *order, const void *payload) {
    RT_REQUIRE(order->payload_bytes <= INT_MAX, "an order of %zu bytes is too large to send",
               order->payload_bytes);
    RT_TRY(rt_crew_reserve(crew, (size_t[RT_STORES]){[RT_STORE_PAYLOAD] = order->payload_bytes}));
    if (payload && order->payload_bytes > 0)
        memcpy(crew->stores[RT_STORE_PAYLOAD].memory, payload, order->payload_bytes);
    return give(crew, *order);
}

int rt_crew_size(const rt_crew *crew) {
    return crew->size;
}

const rt_algorithm *rt_crew_algorithm(const rt_crew *crew) {
    return &crew->algorithm;
}

const rt_reply *rt_crew_replies(const rt_crew *crew) {
    return crew->replies;
}

static void disband(rt_crew *crew) {
    if (crew->work != MPI_COMM_NULL)
        MPI_Comm_free(&crew->work);
    MPI_Comm_free(&crew->control);
    rt_tree_free(crew->algorithm.tree);
    rt_inputs_free(crew->inputs);
    rt_tree_free(crew->local);
    rt_trace_clear(&crew->trace);
    for (size_t i = 0; i < RT_STORES; i++)
        free(crew->stores[i].memory);
    free(crew->replies);
}

int rt_crew_work(MPI_Comm comm, int (*lead)(rt_crew *crew, void *context), void *context) {
    rt_crew crew = {.work = MPI_COMM_NULL};
    rt_order order = {.verb = RT_VERB_DISMISS, .exit_status = RT_FAILURE};
    MPI_Comm_dup(comm, &crew.control);
    MPI_Comm_rank(comm, &crew.rank);
    MPI_Comm_size(comm, &crew.size);
    if (crew.rank == RT_LEADER && RT_NEW(crew.replies, (size_t)crew.size) == RT_OK)
        order.exit_status = lead(&crew, context);
    do
        carry_out(&crew, &order);
    while (order.verb != RT_VERB_DISMISS);
    disband(&crew);
    return order.exit_status;
}
