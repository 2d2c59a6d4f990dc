#include "audit/runtime/gathering.h"

#include "audit/runtime/gathered_sums.h"

#define MOST_GATHERED_BYTES ((size_t)1 << 28)

/* MPICH 4.0's persistent MPI_Allgather gives stale data from its second start on. */
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
#define ALLGATHERV_INIT PMPI_Allgatherv_init
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
#define ALLGATHERV_INIT PMPIX_Allgatherv_init
#endif

/* Each rank's input follows one of these. */
typedef struct heading {
    uint64_t
        key; /* rank 0's holds, since threads can make ranks disagree on a communicator's name */
    uint64_t is_chosen;
} heading;

struct rt_gathering {
    bool is_chosen, beside_library, is_pending, is_persistent;
    MPI_Request library;
    uint64_t starts;
    size_t stride;
    uint64_t blocks[]; /* this rank's, then every rank's, then two ints for each rank */
};

static size_t input_bytes(const rt_plan *plan) {
    return plan->slots * rt_number_types[plan->kind.number].bytes;
}

static size_t stride_of(const rt_plan *plan) {
    return sizeof(heading) + RT_CEIL_DIV(input_bytes(plan), sizeof(uint64_t)) * sizeof(uint64_t);
}

static heading *block_at(rt_gathering *g, size_t index) {
    return (heading *)(g->blocks + index * g->stride / sizeof *g->blocks);
}

bool rt_can_gather(const rt_plan *plan) {
    return plan->slots < MOST_GATHERED_BYTES &&
           stride_of(plan) <= MOST_GATHERED_BYTES / plan->kind.ranks;
}

rt_gathering *rt_gathering_new(const rt_plan *plan, bool is_chosen, bool beside_library) {
    rt_gathering *g = rt_allocate(
        sizeof *g + (plan->kind.ranks + (size_t)1) * (stride_of(plan) + 2 * sizeof(int)), 1);
    if (g)
        *g = (rt_gathering){is_chosen, beside_library, .library = MPI_REQUEST_NULL,
                            .stride = stride_of(plan)};
    return g;
}

void rt_gathering_free(rt_gathering *g) {
    if (g && g->is_persistent && g->library != MPI_REQUEST_NULL)
        PMPI_Request_free(&g->library);
    free(g);
}

bool rt_gathering_needs_library(const rt_gathering *g) {
    return g->beside_library;
}

bool rt_gathering_is_pending(const rt_gathering *g) {
    return g && g->is_pending;
}

void rt_gathering_load(rt_gathering *g, const rt_plan *plan) {
    *block_at(g, 0) =
        (heading){rt_key_of_call(plan->communicator->name, plan, g->starts++), g->is_chosen};
    if (plan->slots > 0)
        memcpy(block_at(g, 0) + 1, plan->input, input_bytes(plan));
    g->is_pending = true;
    if (g->is_persistent && g->beside_library)
        PMPI_Start(&g->library);
}

int rt_gathering_begin(rt_gathering *g, const rt_reduction *r, MPI_Request *request) {
    int bytes = (int)g->stride;
    void *own = block_at(g, 0);
    void *all = block_at(g, 1);
    if (r->mode == RT_BLOCKING) { /* han has lost data in its blocking gathers */
        MPI_Request gathering;
        RT_MPI_TRY(
            PMPI_Iallgather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, r->comm, &gathering));
        return PMPI_Wait(&gathering, MPI_STATUS_IGNORE);
    }
    g->library = g->beside_library ? *request : MPI_REQUEST_NULL;
    g->is_persistent = r->mode == RT_PERSISTENT;
#ifdef ALLGATHERV_INIT
    if (g->is_persistent) {
        int ranks;
        PMPI_Comm_size(r->comm, &ranks);
        int *counts = (int *)block_at(g, 1 + (size_t)ranks);
        int *starts = counts + ranks;
        for (int rank = 0; rank < ranks; rank++) {
            counts[rank] = bytes;
            starts[rank] = rank * bytes;
        }
        return ALLGATHERV_INIT(own, bytes, MPI_BYTE, all, counts, starts, MPI_BYTE, r->comm,
                               MPI_INFO_NULL, request);
    }
#endif
    return PMPI_Iallgather(own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, r->comm, request);
}

/* Every rank started the library's call before its allgather, so waiting for that needs no more of
 * the program. */
bool rt_gathering_finish(rt_gathering *g, const rt_plan *plan) {
    g->is_pending = false;
    if (g->library != MPI_REQUEST_NULL)
        PMPI_Wait(&g->library, MPI_STATUS_IGNORE);
    bool is_chosen = false;
    for (size_t rank = 0; rank < plan->kind.ranks; rank++)
        is_chosen |= block_at(g, 1 + rank)->is_chosen != 0;
    const rt_replacement *replacement = is_chosen ? &rt_audit.replacement : &rt_audit.otherwise;
    const rt_gathered gathered = {plan, (char *)(block_at(g, 1) + 1), g->stride,
                                  block_at(g, 1)->key};
    if (replacement->kind == RT_KEEP_LIBRARY ||
        ((plan->kind.flags & RT_HAS_USER_OP) && !rt_results_show_a_sum(&gathered)))
        return false;
    if (rt_sum_gathered(&gathered, replacement) == RT_OK)
        return true;
    rt_abort_for_memory();
    return false;
}
