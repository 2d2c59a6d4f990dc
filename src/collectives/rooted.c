/* Allreduces that reduce up a tree to rank 0, and broadcast back down it: binomial,
 * hierarchical, and along any given tree. Each addition is made by the lowest rank under it. In
 * ((0,1),(2,3)), rank 1 sends to rank 0 and rank 3 to rank 2, and then rank 2 sends to rank 0. */
#include "collectives/registry.h"

#include "base/stack.h"
#include "mpi/locate.h"
#include "mpi/waiting.h"
#include "tree/families.h"

#include <limits.h>

/* One rank's part in a tree. */
typedef struct role {
    int parent; /* MPI_PROC_NULL at the root */
    const int *children;
    size_t child_count;
} role;

static int up_and_down(rt_exchange *x, role r) {
    rt_range all = {0, x->elements};
    for (size_t i = 0; i < r.child_count; i++) {
        RT_MPI_TRY(rt_exchange_add(x, x->own, all, MPI_PROC_NULL, all, r.children[i]));
        x->own = x->result;
    }
    RT_MPI_TRY(rt_exchange_copy(x, x->own, all, r.parent, all, MPI_PROC_NULL));
    RT_MPI_TRY(rt_exchange_copy(x, x->own, all, MPI_PROC_NULL, all, r.parent));
    for (size_t i = r.child_count; i-- > 0;)
        RT_MPI_TRY(rt_exchange_copy(x, x->result, all, r.children[i], all, MPI_PROC_NULL));
    return MPI_SUCCESS;
}

int rt_schedule_binomial(rt_exchange *x, const void *unused) {
    (void)unused;
    int rank = x->channel->rank;
    int children[CHAR_BIT * sizeof rank]; /* at most one for each bit of a rank */
    role r = {rank == 0 ? MPI_PROC_NULL : rank & (rank - 1), children, 0};
    for (int distance = 1; !(rank & distance) && distance < x->channel->rank_count - rank;
         distance *= 2)
        children[r.child_count++] = rank + distance;
    return up_and_down(x, r);
}

int rt_schedule_along_tree(rt_exchange *x, const void *argument) {
    const rt_tree *tree = argument;
    uint32_t leaves = tree->leaves;
    RT_OWNED int *lowest = NULL;
    if (RT_NEW(lowest, 2 * (size_t)leaves) != RT_OK)
        return rt_channel_out_of_memory(x->channel);
    int *children = lowest + leaves;
    role r = {MPI_PROC_NULL, children, 0};
    for (size_t j = 0; j + 1 < leaves; j++) {
        rt_addition a = tree->additions[j];
        int adder = lowest[j] = a.left < leaves ? (int)a.left : lowest[a.left - leaves];
        int sender = a.right < leaves ? (int)a.right : lowest[a.right - leaves];
        if (adder == x->channel->rank)
            children[r.child_count++] = sender;
        if (sender == x->channel->rank)
            r.parent = adder;
    }
    return up_and_down(x, r);
}

static int find_hierarchy(void *argument) {
    rt_channel *channel = argument;
    RT_OWNED rt_place *places = NULL;
    if (RT_NEW(places, (size_t)channel->rank_count) != RT_OK)
        return rt_channel_out_of_memory(channel);
    /* Not an allgather, for which SimGrid sends P² messages. */
    RT_MPI_TRY(rt_gather_places(channel->comm, places, NULL));
    rt_broadcast_politely(places, (int)sizeof *places * channel->rank_count, channel->comm);
    if (rt_tree_of_places(places, (size_t)channel->rank_count, &channel->hierarchy) != RT_OK)
        return rt_channel_out_of_memory(channel);
    return MPI_SUCCESS;
}

int rt_schedule_hierarchical(rt_exchange *x, const void *unused) {
    (void)unused;
    rt_channel *channel = x->channel;
    if (!channel->hierarchy)
        RT_MPI_TRY(rt_call_with_stack_room(find_hierarchy, channel));
    return rt_schedule_along_tree(x, channel->hierarchy);
}

rt_status rt_tree_of_binomial(const rt_channel *channel, uint64_t elements, uint64_t element,
                              rt_tree **tree) {
    (void)elements, (void)element;
    return rt_tree_binomial((uint64_t)channel->rank_count, tree);
}

rt_status rt_tree_of_hierarchical(const rt_channel *channel, uint64_t elements, uint64_t element,
                                  rt_tree **tree) {
    (void)elements, (void)element;
    return rt_tree_copy(channel->hierarchy, tree);
}

int rt_allreduce_binomial(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                          MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_binomial, NULL);
}

int rt_allreduce_hierarchical(const void *send, void *receive, int count, MPI_Datatype type,
                              MPI_Op op, MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_hierarchical, NULL);
}

int rt_allreduce_tree(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                      MPI_Comm comm, const rt_tree *tree) {
    int rank_count;
    RT_MPI_TRY(MPI_Comm_size(comm, &rank_count));
    if (!tree || tree->leaves != (uint32_t)rank_count)
        return MPI_ERR_ARG;
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_along_tree, tree);
}
