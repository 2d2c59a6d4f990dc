#include "audit/runtime/replacing/gathering.h"

#include "audit/runtime/replacing/gather_memory.h"
#include "audit/runtime/replacing/gathered_sums.h"
#include "base/valgrind.h"

#define MOST_BYTES_OF_A_CALL ((size_t)1 << 28)

/* MPICH 4.0's persistent MPI_Allgather gives stale data from its second start on, so persistent
 * calls use MPI_Allgatherv. */
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
#define ALLGATHERV_INIT PMPI_Allgatherv_init
#define ALLREDUCE_INIT PMPI_Allreduce_init
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
#define ALLGATHERV_INIT PMPIX_Allgatherv_init
#define ALLREDUCE_INIT PMPIX_Allreduce_init
#endif

/* The words of a vote. Rank 0 alone gives the call's key, since threads can make the ranks disagree
 * on a communicator's name.
 *
 * They are whole numbers in doubles, and are added exactly. A bitwise or of integers would be
 * plainer, but MPICH 4.0 takes 128 KiB of stack for that, in whichever call of the program's
 * advances the vote. */
enum { KEY_HIGH, KEY_LOW, IS_CHOSEN, LACKS_MEMORY, VOTE_WORDS };

enum { REDUCTION, VOTE, HIDDEN_REQUESTS };

struct rt_gathering {
    bool is_pending, is_persistent;
    MPI_Request hidden[HIDDEN_REQUESTS]; /* those that the program never sees */
    double own_vote[VOTE_WORDS], outcome[VOTE_WORDS];
    uint64_t starts;
    size_t stride;           /* the bytes that each rank sends */
    rt_gather_memory memory; /* this rank's input, and then every rank's */
    int layout[];            /* for MPI_Allgatherv: every rank's count, and then its offset */
};

static size_t input_bytes(const rt_plan *plan) {
    return plan->slots * rt_number_types[plan->kind.number].bytes;
}

/* Never 0, so that a complete allgather proves that every rank has started its part. */
static size_t stride_of(const rt_plan *plan) {
    return RT_MAX(input_bytes(plan), sizeof(double));
}

static char *all_inputs(const rt_gathering *g) {
    return g->memory.bytes + g->stride;
}

bool rt_can_gather(const rt_plan *plan) {
    return plan->slots < MOST_BYTES_OF_A_CALL &&
           stride_of(plan) <= MOST_BYTES_OF_A_CALL / plan->kind.ranks;
}

rt_gathering *rt_gathering_new(const rt_plan *plan, rt_mode mode, bool is_chosen) {
    size_t ranks = plan->kind.ranks;
    size_t layout_bytes = mode == RT_PERSISTENT ? 2 * ranks * sizeof(int) : 0;
    rt_gathering *g = rt_allocate(sizeof *g + layout_bytes, 1);
    if (!g)
        return NULL;
    *g = (rt_gathering){.hidden = {MPI_REQUEST_NULL, MPI_REQUEST_NULL}, .stride = stride_of(plan)};
    g->memory = rt_take_gather_memory((1 + ranks) * g->stride, mode == RT_BLOCKING);
    g->own_vote[IS_CHOSEN] = is_chosen;
    g->own_vote[LACKS_MEMORY] = g->memory.is_sink;
    if (g->memory.bytes)
        return g;
    free(g);
    return NULL;
}

void rt_gathering_free(rt_gathering *g) {
    if (!g)
        return;
    for (size_t i = 0; i < HIDDEN_REQUESTS; i++)
        if (g->is_persistent && g->hidden[i] != MPI_REQUEST_NULL)
            PMPI_Request_free(&g->hidden[i]);
    rt_return_gather_memory(g->memory);
    free(g);
}

bool rt_gathering_is_pending(const rt_gathering *g) {
    return g && g->is_pending;
}

void rt_gathering_load(rt_gathering *g, const rt_plan *plan) {
    uint64_t key = rt_key_of_call(plan->communicator->name, plan, g->starts++);
    if (plan->communicator->rank == 0) {
        g->own_vote[KEY_HIGH] = (uint32_t)(key >> 32);
        g->own_vote[KEY_LOW] = (uint32_t)key;
    }
    if (plan->slots > 0 && !g->memory.is_sink) {
        memcpy(g->memory.bytes, plan->input, input_bytes(plan));
        rt_mark_as_initialised(g->memory.bytes, input_bytes(plan)); /* it may hold padding */
    }
    g->is_pending = true;
    for (size_t i = 0; i < HIDDEN_REQUESTS && g->is_persistent; i++)
        PMPI_Start(&g->hidden[i]);
}

static int begin_nonblocking(rt_gathering *g, MPI_Comm comm, MPI_Request *request) {
    RT_MPI_TRY(PMPI_Iallreduce(g->own_vote, g->outcome, VOTE_WORDS, MPI_DOUBLE, MPI_SUM, comm,
                               &g->hidden[VOTE]));
    return PMPI_Iallgather(g->memory.bytes, (int)g->stride, MPI_BYTE, all_inputs(g), (int)g->stride,
                           MPI_BYTE, comm, request);
}

#ifdef ALLGATHERV_INIT
static int begin_persistent(rt_gathering *g, MPI_Comm comm, MPI_Request *request) {
    int ranks;
    PMPI_Comm_size(comm, &ranks);
    int *counts = g->layout;
    int *offsets = g->layout + ranks;
    for (int rank = 0; rank < ranks; rank++) {
        counts[rank] = (int)g->stride;
        offsets[rank] = rank * (int)g->stride;
    }
    g->is_persistent = true;
    RT_MPI_TRY(ALLREDUCE_INIT(g->own_vote, g->outcome, VOTE_WORDS, MPI_DOUBLE, MPI_SUM, comm,
                              MPI_INFO_NULL, &g->hidden[VOTE]));
    return ALLGATHERV_INIT(g->memory.bytes, (int)g->stride, MPI_BYTE, all_inputs(g), counts,
                           offsets, MPI_BYTE, comm, MPI_INFO_NULL, request);
}
#endif

int rt_gathering_begin(rt_gathering *g, const rt_reduction *r, MPI_Request *request) {
    if (r->mode == RT_BLOCKING) { /* Open MPI's han has lost data in its blocking gathers. */
        MPI_Request allgather;
        RT_MPI_TRY(begin_nonblocking(g, r->comm, &allgather));
        return PMPI_Wait(&allgather, MPI_STATUS_IGNORE);
    }
    g->hidden[REDUCTION] = *request;
#ifdef ALLGATHERV_INIT
    if (r->mode == RT_PERSISTENT)
        return begin_persistent(g, r->comm, request);
#endif
    return begin_nonblocking(g, r->comm, request);
}

/* Every rank started the reduction and the vote before its allgather, so waiting for those two
 * needs no further step of the program. */
bool rt_gathering_finish(rt_gathering *g, const rt_plan *plan) {
    g->is_pending = false;
    bool has_failed = false;
    for (size_t i = 0; i < HIDDEN_REQUESTS; i++)
        has_failed |= PMPI_Wait(&g->hidden[i], MPI_STATUS_IGNORE) != MPI_SUCCESS;
    const rt_replacement *replacement =
        g->outcome[IS_CHOSEN] > 0 ? &rt_audit.replacement : &rt_audit.otherwise;
    if (has_failed || g->outcome[LACKS_MEMORY] > 0 || replacement->kind == RT_KEEP_LIBRARY)
        return false;
    uint64_t key = (uint64_t)(uint32_t)g->outcome[KEY_HIGH] << 32 | (uint32_t)g->outcome[KEY_LOW];
    const rt_gathered gathered = {plan, all_inputs(g), g->stride, key};
    if ((plan->kind.flags & RT_HAS_USER_OP) && !rt_results_show_a_sum(&gathered))
        return false;
    return rt_sum_gathered(&gathered, replacement) == RT_OK;
}
