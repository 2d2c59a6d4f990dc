/* Recursive doubling and Rabenseifner's algorithm as allreduces of their own. The exact sums use
 * their schedules too, so those stand apart, in butterfly.c. */
#include "collectives/registry.h"
#include "tree/families.h"

rt_status rt_tree_of_recursive_doubling(const rt_channel *channel, uint64_t elements,
                                        uint64_t element, rt_tree **tree) {
    (void)elements, (void)element;
    return rt_tree_recursive_doubling((uint64_t)channel->rank_count, tree);
}

rt_status rt_tree_of_rabenseifner(const rt_channel *channel, uint64_t elements, uint64_t element,
                                  rt_tree **tree) {
    return rt_tree_of_recursive_doubling(channel, elements, element, tree);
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
