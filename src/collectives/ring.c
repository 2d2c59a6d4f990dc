/* The ring: a reduce-scatter and then an allgather, each of P − 1 steps between neighbours. */
#include "collectives/registry.h"

#include "tree/families.h"

/* The first count mod P chunks have one element more than the others. */
static rt_range chunk(const rt_exchange *x, int index) {
    int size = x->channel->size;
    int least = x->count / size;
    int longer = x->count % size;
    index = (index % size + size) % size;
    return (rt_range){index * least + RT_MIN(index, longer), least + (index < longer)};
}

int rt_schedule_ring(rt_exchange *x, const void *unused) {
    (void)unused;
    int rank = x->channel->rank;
    int size = x->channel->size;
    int next = (rank + 1) % size;
    int previous = (rank + size - 1) % size;
    /* A rank adds to each chunk once, so `own` stays its input throughout. */
    for (int step = 0; step < size - 1; step++)
        RT_MPI_TRY(rt_exchange_add(x, step == 0 ? x->own : x->result, chunk(x, rank - step), next,
                                   chunk(x, rank - step - 1), previous));
    for (int step = 0; step < size - 1; step++)
        RT_MPI_TRY(rt_exchange_copy(x, x->result, chunk(x, rank + 1 - step), next,
                                    chunk(x, rank - step), previous));
    return MPI_SUCCESS;
}

rt_status rt_tree_of_ring(const rt_channel *channel, uint64_t count, uint64_t element,
                          rt_tree **tree) {
    uint64_t size = (uint64_t)channel->size;
    return rt_tree_ring(size, rt_ring_chunk(size, count, element), tree);
}

int rt_allreduce_ring(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                      MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_ring, NULL);
}
