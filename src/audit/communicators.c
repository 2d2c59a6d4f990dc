#include "audit/communicators.h"

#include "base/hash.h"

rt_communicator rt_world;

static int key;

/* Looking an attribute up costs a tenth of a short allreduce, so each thread remembers its latest.
 * Handles are reused, so freeing any communicator makes all threads forget. */
static atomic_uint_fast64_t generation = 1;
static RT_THREAD_LOCAL struct {
    MPI_Comm comm;
    rt_communicator *found;
    uint64_t generation;
} latest;

uint64_t rt_communicator_name(rt_communicator *communicator) {
    static pthread_mutex_t waiting = PTHREAD_MUTEX_INITIALIZER;
    /* Threads may complete requests on one communicator together, but only one may wait on this. */
    for (int known = communicator->name_is_known; !known;) {
        pthread_mutex_lock(&waiting);
        PMPI_Test(&communicator->naming, &known, MPI_STATUS_IGNORE);
        pthread_mutex_unlock(&waiting);
    }
    communicator->name_is_known = true;
    return communicator->name;
}

void rt_communicator_release(rt_communicator *communicator) {
    if (--communicator->users == 0)
        free(communicator);
}

static int forget(MPI_Comm comm, int keyval, void *attribute, void *state) {
    (void)comm, (void)keyval, (void)state;
    generation++;
    rt_communicator_name(attribute);
    rt_communicator_release(attribute);
    return MPI_SUCCESS;
}

void rt_communicators_prepare(void) {
    rt_world = (rt_communicator){.excluded = RT_REASONS, .name_is_known = true, .users = 1};
    PMPI_Comm_rank(MPI_COMM_WORLD, &rt_world.rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &rt_world.size);
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, forget, &key, NULL);
}

/* Ranks of a spawned or connected job may have no audit, and would not join the broadcast. */
static rt_reason exclusion_of(MPI_Comm comm) {
    int is_inter;
    PMPI_Comm_test_inter(comm, &is_inter);
    if (is_inter)
        return RT_INTERCOMMUNICATOR;
    MPI_Group groups[3];
    int strangers;
    PMPI_Comm_group(comm, &groups[0]);
    PMPI_Comm_group(MPI_COMM_WORLD, &groups[1]);
    PMPI_Group_difference(groups[0], groups[1], &groups[2]);
    PMPI_Group_size(groups[2], &strangers);
    for (size_t i = 0; i < RT_LENGTH(groups); i++)
        if (groups[i] != MPI_GROUP_EMPTY)
            PMPI_Group_free(&groups[i]);
    return strangers > 0 ? RT_OTHER_JOB : RT_REASONS;
}

/* The members alone would not do as a name: threads and nonblocking calls can first use two
 * communicators of the same ranks in a different order on each. */
static void introduce(MPI_Comm comm, bool may_block, rt_communicator *c) {
    static atomic_uint_fast64_t named;
    *c = (rt_communicator){.excluded = exclusion_of(comm), .naming = MPI_REQUEST_NULL, .users = 1};
    if (c->excluded != RT_REASONS)
        return;
    PMPI_Comm_rank(comm, &c->rank);
    PMPI_Comm_size(comm, &c->size);
    if (c->rank == 0)
        c->name = rt_hash((uint64_t)rt_world.rank, ++named);
    if (may_block)
        PMPI_Bcast(&c->name, 1, MPI_UINT64_T, 0, comm);
    else
        PMPI_Ibcast(&c->name, 1, MPI_UINT64_T, 0, comm, &c->naming);
}

rt_communicator *rt_communicator_of(MPI_Comm comm, bool may_block) {
    uint64_t now = generation;
    if (latest.comm == comm && latest.generation == now)
        return latest.found;
    rt_communicator *c;
    int found;
    if (comm == MPI_COMM_NULL || PMPI_Comm_get_attr(comm, key, &c, &found) != MPI_SUCCESS)
        return NULL;
    if (!found) {
        /* Going on without the broadcast would leave the other ranks waiting in it. */
        if (RT_NEW(c, 1) != RT_OK) {
            PMPI_Comm_call_errhandler(comm, MPI_ERR_NO_MEM);
            return NULL;
        }
        introduce(comm, may_block, c);
        PMPI_Comm_set_attr(comm, key, c);
    }
    latest.comm = comm;
    latest.generation = now;
    return latest.found = c;
}
