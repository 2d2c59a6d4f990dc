#include "audit/runtime/replace.h"

#include "audit/parallel/job_trees.h"

/* All communicators share the audit's. Only threads can have two calls under way between the same
 * ranks, and those differ in their tags but for one pair in MPI_TAG_UB. Rank 0's name gives the
 * tag, as ranks that disagreed on it would wait for ever. */
static int run(const rt_reduction *r, rt_communicator *c, void *receive) {
    if (!c->channel) {
        RT_MPI_TRY(rt_channel_new_shared(r->comm, &c->channel));
        c->channel->tag = (int)(c->name % rt_audit.tags);
        RT_MPI_TRY(PMPI_Bcast(&c->channel->tag, 1, MPI_INT, 0, r->comm));
    }
    c->channel->comm = rt_audit.comm;
    return rt_exchange_run_on(c->channel, r->send, receive, (int)r->count, r->type, r->op,
                              rt_audit.replacement->schedule, NULL);
}

bool rt_run_replacement(const rt_reduction *r, const rt_plan *plan, int *code) {
    if (rt_job_algorithm(rt_audit.replacement, r->collective).provider != RT_BY_OWN ||
        r->count == 0 || plan->kind.ranks == 1 || !rt_is_plain_sum(plan->kind) ||
        r->count > INT_MAX || !rt_host_can_read(plan->input))
        return false;
    /* A reduce is an allreduce whose result the other ranks throw away. */
    bool receives = r->collective == RT_ALLREDUCE || plan->communicator->rank == r->root;
    RT_OWNED char *discarded = NULL;
    if (!receives &&
        RT_NEW_ALIGNED(discarded, plan->slots * rt_number_types[plan->kind.number].bytes) != RT_OK)
        *code = MPI_ERR_NO_MEM;
    else
        *code = run(r, plan->communicator, receives ? r->receive : discarded);
    if (*code != MPI_SUCCESS)
        PMPI_Comm_call_errhandler(r->comm, *code);
    return true;
}
