/* The ring: a reduce-scatter and then an allgather, each of P − 1 steps between neighbours. */
#include "collectives/registry.h"

#include "tree/families.h"

/* The vector is cut into one chunk for each of the P ranks, and `index` is taken mod P. The
 * first (elements mod P) chunks have one element more than the others. */
static rt_range chunk(const rt_exchange *x, int index) {
    int rank_count = x->channel->rank_count;
    int least = x->elements / rank_count;
    int longer = x->elements % rank_count;
    index = (index % rank_count + rank_count) % rank_count;
    return (rt_range){index * least + RT_MIN(index, longer), least + (index < longer)};
}

int rt_schedule_ring(rt_exchange *x, const void *unused) {
    (void)unused;
    int rank = x->channel->rank;
    int rank_count = x->channel->rank_count;
    int next = (rank + 1) % rank_count;
    int previous = (rank + rank_count - 1) % rank_count;
    /* A rank adds to each chunk once, so `own` stays its input throughout. */
    for (int step = 0; step < rank_count - 1; step++)
        RT_MPI_TRY(rt_exchange_add(x, step == 0 ? x->own : x->result, chunk(x, rank - step), next,
                                   chunk(x, rank - step - 1), previous));
    for (int step = 0; step < rank_count - 1; step++)
        RT_MPI_TRY(rt_exchange_copy(x, x->result, chunk(x, rank + 1 - step), next,
                                    chunk(x, rank - step), previous));
    return MPI_SUCCESS;
}

rt_status rt_tree_of_ring(const rt_channel *channel, uint64_t elements, uint64_t element,
                          rt_tree **tree) {
    uint64_t rank_count = (uint64_t)channel->rank_count;
    return rt_tree_ring(rank_count, rt_ring_chunk(rank_count, elements, element), tree);
}

int rt_allreduce_ring(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                      MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_ring, NULL);
}
