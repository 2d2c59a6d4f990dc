#include "audit/runtime/replacing/replace.h"

#include "audit/runtime/interception/requests.h"
#include "audit/runtime/recording/host_memory.h"
#include "audit/runtime/replacing/gathered_sums.h"
#include "audit/runtime/replacing/only.h"
#include "base/stack.h"
#include "mpi/library.h"
#include "mpi/locate.h"

static bool is_hierarchical(const rt_replacement *replacement) {
    return replacement->kind == RT_RUN_ALGORITHM &&
           rt_own_algorithms[replacement->algorithm].schedule == rt_schedule_hierarchical;
}

/* `hierarchical` needs to know where every rank runs. We ask now, since a nonblocking call could
 * not wait for the answer. */
bool rt_replacement_start(const char *only) {
    if (!rt_only_start(only))
        return false;
    if (!is_hierarchical(&rt_audit.replacement) && !is_hierarchical(&rt_audit.otherwise))
        return true;
    int has_room = RT_NEW(rt_audit.places, rt_audit.ranks) == RT_OK;
    PMPI_Allreduce(MPI_IN_PLACE, &has_room, 1, MPI_INT, MPI_MIN, rt_audit.comm);
    return has_room && rt_gather_places(rt_audit.comm, rt_audit.places, NULL) == MPI_SUCCESS &&
           PMPI_Bcast(rt_audit.places, (int)rt_audit.ranks * RT_LEVELS, MPI_INT, 0,
                      rt_audit.comm) == MPI_SUCCESS;
}

void rt_replacement_finish(void) {
    rt_only_finish();
    rt_release(&rt_audit.places);
}

const rt_own_algorithm *rt_sole_replacement(void) {
    return rt_audit.replacement.kind == RT_RUN_ALGORITHM &&
                   rt_audit.otherwise.kind == RT_KEEP_LIBRARY
               ? &rt_own_algorithms[rt_audit.replacement.algorithm]
               : NULL;
}

/* The channels of all the program's communicators send on the audit's one communicator, so opening
 * one needs no message, and cannot wait for another rank. */
static int open_channel(MPI_Comm comm, rt_communicator *c) {
    if (!c->channel)
        RT_MPI_TRY(rt_channel_new_shared(comm, &c->channel));
    c->channel->comm = rt_audit.comm;
    if (!rt_audit.places || c->channel->hierarchy)
        return MPI_SUCCESS;
    RT_OWNED rt_place *places = NULL;
    if (RT_NEW(places, (size_t)c->ranks) != RT_OK)
        return MPI_ERR_NO_MEM;
    for (int rank = 0; rank < c->ranks; rank++)
        places[rank] = rt_audit.places[rt_channel_peer(c->channel, rank)];
    return rt_tree_of_places(places, (size_t)c->ranks, &c->channel->hierarchy) == RT_OK
               ? MPI_SUCCESS
               : MPI_ERR_NO_MEM;
}

/* Only threads can have two calls under way between the same ranks, and those differ in their tags
 * but for one pair in MPI_TAG_UB. Rank 0's name gives the tag, as ranks that disagreed on it would
 * wait for ever. */
static int agree_on_name(MPI_Comm comm, rt_communicator *c) {
    if (c->has_common_name)
        return MPI_SUCCESS;
    c->common_name = c->name;
    RT_MPI_TRY(PMPI_Bcast(&c->common_name, 1, MPI_UINT64_T, 0, comm));
    c->channel->tag = (int)(c->common_name % rt_audit.tags);
    c->has_common_name = true;
    return MPI_SUCCESS;
}

/* Every collective is run as an allreduce of the whole vector, of which each rank keeps its part.
 */
static int run_schedule(const rt_reduction *r, const rt_plan *plan,
                        const rt_replacement *replacement) {
    rt_communicator *c = plan->communicator;
    size_t bytes = rt_number_types[plan->kind.number].bytes;
    uint64_t kept = plan->result_end - plan->result_first;
    RT_OWNED char *whole = NULL;
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_MPI_TRY(agree_on_name(r->comm, c));
    if (kept < plan->slots && RT_NEW_ALIGNED(whole, plan->slots * bytes) != RT_OK)
        return MPI_ERR_NO_MEM;
    uint64_t key = rt_key_of_call(c->common_name, plan, 0);
    if (replacement->kind == RT_SHUFFLE &&
        rt_shuffled_tree(replacement, key, c->ranks, &tree) != RT_OK)
        return MPI_ERR_NO_MEM;
    int elements = (int)(plan->kind.flags & RT_IS_COMPLEX ? plan->slots / 2 : plan->slots);
    RT_MPI_TRY(rt_exchange_run_on(
        c->channel, plan->input, whole ? whole : r->receive, elements, r->type, r->op,
        tree ? rt_schedule_along_tree : rt_own_algorithms[replacement->algorithm].schedule, tree));
    if (whole && kept > 0)
        memcpy(r->receive, whole + plan->result_first * bytes, kept * bytes);
    return MPI_SUCCESS;
}

/* Ranks may reach one call by different paths, and it matches if any of those does. */
static int vote(MPI_Comm comm, bool *is_chosen) {
    int any = *is_chosen;
    int code = PMPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, comm);
    *is_chosen = any;
    return code;
}

/* Such a call is left to the library, so that the program gets the library's own error. Calls that
 * are gathered need no such care, since the library sees them first. */
static bool would_be_refused(const rt_reduction *r, const rt_plan *plan) {
    bool is_bystander = r->collective == RT_REDUCE && plan->communicator->rank != r->root;
    bool is_scan = r->collective == RT_SCAN || r->collective == RT_EXSCAN;
    return r->send == r->receive && r->mode == RT_BLOCKING && plan->slots > 0 && !is_bystander &&
           !is_scan && rt_library_refuses_one_buffer(r->collective, r->elements);
}

/* All ranks decide this alike, as long as their buffers are all on the host or all on devices. */
static bool may_replace(const rt_reduction *r, const rt_plan *plan) {
    int commutes = true;
    if (plan->kind.flags & RT_HAS_USER_OP)
        PMPI_Op_commutative(r->op, &commutes);
    return rt_number_has_format((rt_number_type)plan->kind.number) && commutes &&
           plan->slots <= INT_MAX && (plan->slots == 0 || rt_host_can_read(plan->input));
}

static int start_gathering(const rt_reduction *r, const rt_plan *plan, bool is_chosen,
                           rt_gathering **gathering) {
    /* On one rank, the program's own op has nothing to show. And in an attribute's callback, MPICH
     * may hold a lock that a gather would need, though a sum on one rank does not. */
    bool shows_nothing = plan->kind.ranks == 1 || plan->slots == 0;
    if (!rt_can_gather(plan) || (r->mode != RT_PERSISTENT && shows_nothing))
        return MPI_SUCCESS;
    if (r->mode != RT_BLOCKING && !rt_requests_reserve())
        return MPI_ERR_NO_MEM;
    if (!(*gathering = rt_gathering_new(plan, r->mode, is_chosen)))
        return MPI_ERR_NO_MEM;
    if (r->mode != RT_PERSISTENT)
        rt_gathering_load(*gathering, plan);
    return MPI_SUCCESS;
}

static int replace(const rt_reduction *r, const rt_plan *plan, const rt_recording *recording,
                   rt_gathering **gathering, bool *made) {
    rt_audit_lock();
    bool is_chosen = rt_only_matches(plan->path);
    rt_audit_unlock();
    RT_MPI_TRY(open_channel(r->comm, plan->communicator));
    /* A nonblocking call that adds nothing keeps the library's request, which may be complete at
     * once, and then gives its errors to another handler than an allgather's would. */
    bool adds = plan->kind.ranks > 1 && plan->slots > 0;
    if (r->mode == RT_PERSISTENT || (r->mode == RT_NONBLOCKING && adds) ||
        (plan->kind.flags & RT_HAS_USER_OP))
        return start_gathering(r, plan, is_chosen, gathering);
    if (rt_audit.has_only && r->mode == RT_BLOCKING)
        RT_MPI_TRY(vote(r->comm, &is_chosen));
    const rt_replacement *replacement = is_chosen ? &rt_audit.replacement : &rt_audit.otherwise;
    if (replacement->kind == RT_KEEP_LIBRARY)
        return MPI_SUCCESS;
    bool needs_all_terms = replacement->kind == RT_PERTURB || replacement->kind == RT_LOCAL_NOISE;
    if (adds && (needs_all_terms || r->collective == RT_SCAN || r->collective == RT_EXSCAN))
        return start_gathering(r, plan, is_chosen, gathering);
    rt_count_replaced(recording);
    *made = adds;
    return adds ? run_schedule(r, plan, replacement) : MPI_SUCCESS;
}

typedef struct attempt {
    const rt_reduction *reduction;
    const rt_plan *plan;
    const rt_recording *recording;
    rt_gathering **gathering;
    bool made;
} attempt;

static int try_replacing(void *context) {
    attempt *a = context;
    if (!may_replace(a->reduction, a->plan) || would_be_refused(a->reduction, a->plan))
        return MPI_SUCCESS;
    return replace(a->reduction, a->plan, a->recording, a->gathering, &a->made);
}

/* The handler is called on the program's own stack, since it may throw an exception. */
bool rt_replace(const rt_reduction *r, const rt_plan *plan, const rt_recording *recording,
                rt_gathering **gathering, int *code) {
    attempt a = {r, plan, recording, gathering, false};
    *code = rt_call_with_stack_room(try_replacing, &a);
    if (*code != MPI_SUCCESS)
        PMPI_Comm_call_errhandler(r->comm, *code);
    return a.made || *code != MPI_SUCCESS;
}
