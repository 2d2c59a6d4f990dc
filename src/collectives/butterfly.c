/* Recursive doubling and Rabenseifner's algorithm. Both need a power of two of ranks, so the first
 * ranks pair up beforehand: the even one of a pair hands over its input, and waits for the sum. */
#include "collectives/registry.h"

#include "tree/families.h"

typedef struct butterfly {
    int size;  /* the power of two */
    int pairs; /* how many ranks wait */
    int index; /* of this rank among those that do not */
} butterfly;

static int partner(butterfly b, int distance) {
    int index = b.index ^ distance;
    return index < b.pairs ? 2 * index + 1 : index + b.pairs;
}

static int double_recursively(rt_exchange *x, butterfly b) {
    for (int distance = 1; distance < b.size; distance *= 2) {
        RT_MPI_TRY(rt_exchange_add_mutually(x, partner(b, distance)));
        x->own = x->result;
    }
    return MPI_SUCCESS;
}

static int halve_then_double(rt_exchange *x, butterfly b) {
    rt_range kept[32] = {{0, x->count}}; /* before each step */
    rt_range given[32];
    int step = 0;
    for (; 1 << step < b.size; step++) {
        int peer = partner(b, 1 << step);
        rt_range low = {kept[step].first, kept[step].count / 2};
        rt_range high = {low.first + low.count, kept[step].count - low.count};
        bool keeps_high = b.index & 1 << step;
        kept[step + 1] = keeps_high ? high : low;
        given[step] = keeps_high ? low : high;
        RT_MPI_TRY(rt_exchange_add(x, x->own, given[step], peer, kept[step + 1], peer));
        x->own = x->result;
    }
    while (step-- > 0) {
        int peer = partner(b, 1 << step);
        RT_MPI_TRY(rt_exchange_copy(x, x->result, kept[step + 1], peer, given[step], peer));
    }
    return MPI_SUCCESS;
}

int rt_exchange_butterfly(rt_exchange *x, bool halving) {
    int rank = x->channel->rank;
    rt_range all = {0, x->count};
    butterfly b = {.size = 1 << (31 - __builtin_clz((unsigned)x->channel->size))};
    b.pairs = x->channel->size - b.size;
    bool paired = rank < 2 * b.pairs;
    b.index = paired ? rank / 2 : rank - b.pairs;
    if (paired && rank % 2 == 0) {
        RT_MPI_TRY(rt_exchange_copy(x, x->own, all, rank + 1, all, MPI_PROC_NULL));
        return rt_exchange_copy(x, x->own, all, MPI_PROC_NULL, all, rank + 1);
    }
    if (paired) {
        RT_MPI_TRY(rt_exchange_add(x, x->own, all, MPI_PROC_NULL, all, rank - 1));
        x->own = x->result;
    }
    RT_MPI_TRY(halving ? halve_then_double(x, b) : double_recursively(x, b));
    return rt_exchange_copy(x, x->result, all, paired ? rank - 1 : MPI_PROC_NULL, all,
                            MPI_PROC_NULL);
}

int rt_schedule_recursive_doubling(rt_exchange *x, const void *unused) {
    (void)unused;
    return rt_exchange_butterfly(x, false);
}

int rt_schedule_rabenseifner(rt_exchange *x, const void *unused) {
    (void)unused;
    return rt_exchange_butterfly(x, true);
}

rt_status rt_tree_of_recursive_doubling(const rt_channel *channel, uint64_t count, uint64_t element,
                                        rt_tree **tree) {
    (void)count, (void)element;
    return rt_tree_recursive_doubling((uint64_t)channel->size, tree);
}

rt_status rt_tree_of_rabenseifner(const rt_channel *channel, uint64_t count, uint64_t element,
                                  rt_tree **tree) {
    return rt_tree_of_recursive_doubling(channel, count, element, tree);
}

int rt_allreduce_recursive_doubling(const void *send, void *receive, int count, MPI_Datatype type,
                                    MPI_Op op, MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_recursive_doubling,
                           NULL);
}

int rt_allreduce_rabenseifner(const void *send, void *receive, int count, MPI_Datatype type,
                              MPI_Op op, MPI_Comm comm) {
    return rt_exchange_run(send, receive, count, type, op, comm, rt_schedule_rabenseifner, NULL);
}
