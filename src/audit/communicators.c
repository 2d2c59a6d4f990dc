#include "audit/communicators.h"

#include "audit/spool_writer.h"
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

/* Threads may complete requests on one communicator together, but only one may test its naming. */
static bool has_name(rt_communicator *c) {
    static pthread_mutex_t testing = PTHREAD_MUTEX_INITIALIZER;
    int known = c->name_is_known;
    if (!known) {
        pthread_mutex_lock(&testing);
        PMPI_Test(&c->naming, &known, MPI_STATUS_IGNORE);
        pthread_mutex_unlock(&testing);
    }
    if (known)
        c->name_is_known = true;
    return known;
}

void rt_communicator_release(rt_communicator *communicator) {
    if (--communicator->users == 0)
        free(communicator);
}

typedef struct parcel {
    struct parcel *next;
    rt_communicator *communicator;
    rt_sample *samples;
    size_t count;
} parcel;

static parcel *parked;

static void park(parcel *p) {
    rt_audit_lock();
    p->next = parked;
    parked = p;
    rt_audit_unlock();
}

static void commit(const parcel *p) {
    rt_audit_lock();
    for (size_t i = 0; i < p->count; i++) {
        p->samples[i].call_key = rt_hash(p->communicator->name, p->samples[i].call_key);
        rt_spool_commit(&p->samples[i]);
    }
    rt_audit_unlock();
}

static void commit_named(void) {
    rt_audit_lock();
    parcel *waiting = RT_TAKE(parked);
    rt_audit_unlock();
    for (parcel *next; waiting; waiting = next) {
        next = waiting->next;
        if (!has_name(waiting->communicator)) {
            park(waiting);
            continue;
        }
        commit(waiting);
        rt_communicator_release(waiting->communicator);
        free(waiting->samples);
        free(waiting);
    }
}

void rt_commit_when_named(rt_communicator *communicator, rt_sample *samples, size_t count) {
    parcel *p;
    if (RT_NEW(p, 1) != RT_OK) {
        free(samples);
        return;
    }
    *p = (parcel){NULL, communicator, samples, count};
    communicator->users++;
    park(p);
    commit_named();
}

void rt_commit_all(void) {
    while (parked)
        commit_named();
}

/* Freeing a communicator is collective, so this may wait. */
static int forget(MPI_Comm comm, int keyval, void *attribute, void *state) {
    (void)comm, (void)keyval, (void)state;
    generation++;
    while (!has_name(attribute))
        continue;
    rt_communicator_release(attribute);
    return MPI_SUCCESS;
}

void rt_communicators_prepare(void) {
    rt_world = (rt_communicator){.excluded = RT_REASONS, .name_is_known = true, .users = 1};
    PMPI_Comm_rank(MPI_COMM_WORLD, &rt_world.rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &rt_world.size);
    PMPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, forget, &key, NULL);
}

/* False if some are of a spawned or connected job, which may have no audit to join the broadcast.
 */
static bool digest_members(MPI_Comm comm, int size, uint64_t *digest) {
    MPI_Group own;
    MPI_Group world;
    PMPI_Comm_group(comm, &own);
    PMPI_Comm_group(MPI_COMM_WORLD, &world);
    int member = 0;
    *digest = 0;
    for (int rank = 0; rank < size && member != MPI_UNDEFINED; rank++) {
        PMPI_Group_translate_ranks(own, 1, &rank, world, &member);
        *digest = rt_hash(*digest, (uint64_t)member);
    }
    PMPI_Group_free(&own);
    PMPI_Group_free(&world);
    return member != MPI_UNDEFINED;
}

/* A name is the members and how many communicators of theirs came before, so it holds from run to
 * run. Rank 0's count decides: threads and nonblocking calls can first use two in another order
 * elsewhere. */
static void introduce(MPI_Comm comm, bool may_block, rt_communicator *c) {
    static atomic_uint_fast64_t earlier[4096];
    *c =
        (rt_communicator){.excluded = RT_INTERCOMMUNICATOR, .naming = MPI_REQUEST_NULL, .users = 1};
    int is_inter;
    uint64_t members;
    PMPI_Comm_test_inter(comm, &is_inter);
    if (is_inter)
        return;
    PMPI_Comm_rank(comm, &c->rank);
    PMPI_Comm_size(comm, &c->size);
    c->excluded = digest_members(comm, c->size, &members) ? RT_REASONS : RT_OTHER_JOB;
    if (c->excluded != RT_REASONS)
        return;
    c->name = c->salt = rt_hash(members, ++earlier[members % RT_LENGTH(earlier)]);
    if (!may_block) {
        PMPI_Ibcast(&c->name, 1, MPI_UINT64_T, 0, comm, &c->naming);
        return;
    }
    PMPI_Bcast(&c->name, 1, MPI_UINT64_T, 0, comm);
    c->salt = c->name;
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
