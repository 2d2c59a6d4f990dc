#include "audit/runtime/interception/communicators.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/recording/unwind.h"
#include "base/hash.h"
#include "base/map.h"

enum { UNKNOWN_LINEAGE, WORLD_LINEAGE, SELF_LINEAGE };

static int key = MPI_KEYVAL_INVALID;
static rt_communicator *world;

/* Looking an attribute up costs a tenth of a short allreduce, so each thread remembers its latest.
 * Handles are reused, so freeing any communicator makes all threads forget. */
static atomic_uint_fast64_t generation = 1;
static _Thread_local struct {
    MPI_Comm comm;
    rt_communicator *found;
    uint64_t generation;
} latest;

/* How often rt_end_by_members has met each parent, tag and set of members. */
static struct {
    rt_map index_of;
    uint64_t *counts;
    size_t capacity;
} repeats;

/* The thread's call that only some of a parent's ranks make. Open MPI copies attributes there too,
 * and we must not count that as a duplicate. */
static _Thread_local rt_call_mark by_members;

/* The latest such call of each thread, until it returns. */
typedef struct construction {
    pthread_t thread;
    uint64_t kind; /* its parent and tag */
    bool overlapped;
} construction;

static RT_LIST_OF(construction) under_way;

/* The communicators that the thread is freeing, the outermost first: a callback may free another.
 */
enum { MOST_NESTED_FREES = 8 };
static _Thread_local struct freeing {
    rt_call_mark call;
    MPI_Comm comm;
    rt_communicator *record;
} being_freed[MOST_NESTED_FREES];
static _Thread_local size_t freeing_count;

void rt_communicator_release(rt_communicator *communicator) {
    if (--communicator->users > 0)
        return;
    rt_close_steps(&communicator->steps);
    rt_channel_free(communicator->channel);
    free(communicator);
}

static rt_communicator *new_record(uint64_t lineage) {
    rt_communicator *record;
    if (RT_NEW(record, 1) == RT_OK)
        *record = (rt_communicator){.lineage = lineage, .users = 1};
    return record;
}

/* `how` is even for a parent's duplicates, and odd for its other children. */
static uint64_t descendant(uint64_t lineage, uint64_t how) {
    return lineage == UNKNOWN_LINEAGE ? UNKNOWN_LINEAGE : rt_hash(lineage, how);
}

/* MPICH runs these two inside any MPI call, even a wait, so they take no lock and call no MPI. */
static int on_copy(MPI_Comm comm, int keyval, void *state, void *attribute, void *copy, int *made) {
    (void)comm, (void)keyval, (void)state;
    rt_communicator *parent = attribute;
    if (by_members.caller && rt_call_has_ended(by_members, 0))
        by_members = (rt_call_mark){0};
    rt_communicator *child =
        by_members.caller ? NULL
                          : new_record(descendant(parent->lineage, 2 * parent->duplicates++));
    *(rt_communicator **)copy = child;
    *made = child != NULL;
    return MPI_SUCCESS;
}

static int on_delete(MPI_Comm comm, int keyval, void *attribute, void *state) {
    (void)comm, (void)keyval, (void)state;
    generation++;
    rt_communicator_release(attribute);
    return MPI_SUCCESS;
}

static rt_communicator *attach(MPI_Comm comm, uint64_t lineage) {
    rt_communicator *record = comm == MPI_COMM_NULL ? NULL : new_record(lineage);
    if (record)
        PMPI_Comm_set_attr(comm, key, record);
    return record;
}

static rt_communicator *record_of(MPI_Comm comm) {
    rt_communicator *record;
    int found;
    if (!rt_is_communicator(comm) || PMPI_Comm_get_attr(comm, key, &record, &found) != MPI_SUCCESS)
        return NULL;
    for (const struct freeing *f = being_freed; !found && f < being_freed + freeing_count; f++)
        if (f->comm == comm && !rt_call_has_ended(f->call, 0))
            return f->record;
    return found ? record : attach(comm, UNKNOWN_LINEAGE);
}

/* This also ends any nested MPI_Comm_free that an exception has left. */
void rt_end_freeing(rt_call_mark call) {
    while (freeing_count > 0 && being_freed[freeing_count - 1].call.position <= call.position)
        rt_communicator_release(being_freed[--freeing_count].record);
    generation++;
}

void rt_begin_freeing(rt_call_mark call, MPI_Comm comm) {
    rt_end_freeing(call);
    rt_communicator *record = record_of(comm);
    if (!record || freeing_count == MOST_NESTED_FREES)
        return;
    record->users++;
    being_freed[freeing_count++] = (struct freeing){call, comm, record};
}

/* A hash of the world ranks of the group's first members, or 0 if one of them belongs to a spawned
 * or connected job. This frees the group. */
static uint64_t digest_of_group(MPI_Group group, int most_ranks) {
    MPI_Group job;
    int ranks;
    PMPI_Comm_group(rt_audit.comm, &job);
    PMPI_Group_size(group, &ranks);
    uint64_t digest = 1;
    for (int rank = 0, member; rank < RT_MIN(ranks, most_ranks) && digest != 0; rank++) {
        PMPI_Group_translate_ranks(group, 1, &rank, job, &member);
        digest = member == MPI_UNDEFINED ? 0 : rt_hash(digest, (uint64_t)member);
    }
    PMPI_Group_free(&job);
    PMPI_Group_free(&group);
    return digest;
}

static bool is_intercommunicator(MPI_Comm comm) {
    int is_inter;
    PMPI_Comm_test_inter(comm, &is_inter);
    return is_inter;
}

/* Both sides of an intercommunicator get the same hash. */
static uint64_t digest_of_members(MPI_Comm comm, int most_ranks) {
    MPI_Group group;
    PMPI_Comm_group(comm, &group);
    uint64_t local = digest_of_group(group, most_ranks);
    if (!is_intercommunicator(comm))
        return local;
    PMPI_Comm_remote_group(comm, &group);
    uint64_t remote = digest_of_group(group, most_ranks);
    return local && remote ? local + remote : 0;
}

void rt_record_child(MPI_Comm parent, MPI_Comm made) {
    rt_communicator *record = record_of(parent);
    if (record)
        attach(made, descendant(record->lineage, 2 * record->children++ + 1));
}

static uint64_t next_of_its_kind(uint64_t kind) {
    size_t known = repeats.index_of.count;
    size_t index;
    if (RT_RESERVE(repeats.counts, repeats.capacity, known + 1) != RT_OK ||
        rt_map_intern(&repeats.index_of, kind, &index) != RT_OK)
        return UNKNOWN_LINEAGE;
    repeats.counts[index] = index < known ? repeats.counts[index] + 1 : 0;
    return rt_hash(kind, repeats.counts[index]);
}

/* Removes the calling thread's construction, and returns whether another overlapped it. */
static bool end_construction(void) {
    for (size_t i = 0; i < under_way.count; i++) {
        construction ended = under_way.items[i];
        if (pthread_equal(ended.thread, pthread_self())) {
            under_way.items[i] = under_way.items[--under_way.count];
            return ended.overlapped;
        }
    }
    return false;
}

uint64_t rt_begin_by_members(rt_call_mark call, MPI_Comm parent, uint64_t tag) {
    const rt_communicator *record = record_of(parent);
    construction own = {pthread_self(), rt_hash(record ? record->lineage : 0, tag), false};
    by_members = call;
    rt_audit_lock();
    end_construction(); /* one that an exception has left */
    for (size_t i = 0; i < under_way.count; i++)
        if (under_way.items[i].kind == own.kind)
            under_way.items[i].overlapped = own.overlapped = true;
    if (RT_RESERVE(under_way.items, under_way.capacity, under_way.count + 1) == RT_OK)
        under_way.items[under_way.count++] = own;
    rt_audit_unlock();
    return own.kind;
}

/* Two threads that make the same communicator at once may finish in another order on another rank.
 * Those get names of this rank's own, so that their calls are counted but never joined wrongly. */
void rt_end_by_members(uint64_t kind, MPI_Comm made) {
    uint64_t members = made == MPI_COMM_NULL ? 0 : digest_of_members(made, INT_MAX);
    by_members = (rt_call_mark){0};
    rt_audit_lock();
    bool overlapped = end_construction();
    uint64_t lineage = members ? next_of_its_kind(rt_hash(kind, members)) : UNKNOWN_LINEAGE;
    rt_audit_unlock();
    attach(made, overlapped ? descendant(lineage, (uint64_t)rt_audit.rank) : lineage);
}

static rt_skip_reason reason_to_exclude(MPI_Comm comm, const rt_communicator *record) {
    if (is_intercommunicator(comm))
        return RT_INTERCOMMUNICATOR;
    if (record->lineage != UNKNOWN_LINEAGE)
        return RT_NOT_SKIPPED;
    return digest_of_members(comm, INT_MAX) ? RT_UNKNOWN_COMMUNICATOR : RT_OTHER_JOB;
}

static __attribute__((noinline)) rt_communicator *look_up(MPI_Comm comm) {
    rt_communicator *record = record_of(comm);
    if (!record || record->is_described)
        return record;
    PMPI_Comm_rank(comm, &record->rank);
    PMPI_Comm_size(comm, &record->ranks);
    record->excluded = reason_to_exclude(comm, record);
    if (record->lineage != WORLD_LINEAGE) /* `diff` needs the world's name to stay 0 */
        record->name = rt_hash(record->lineage, digest_of_members(comm, 1));
    if (record->excluded == RT_NOT_SKIPPED)
        rt_open_steps(&record->steps, record->name, record->ranks);
    record->is_described = true;
    return record;
}

rt_communicator *rt_communicator_of(MPI_Comm comm) {
    if (comm == MPI_COMM_WORLD)
        return world;
    uint64_t now = generation;
    if (latest.comm != comm || latest.generation != now) {
        latest.found = look_up(comm);
        latest.comm = comm;
        latest.generation = now;
    }
    return latest.found;
}

const rt_step_log *rt_steps_of(MPI_Comm comm) {
    const rt_communicator *record = rt_communicator_of(comm);
    return record && record->steps.entry ? &record->steps : NULL;
}

void rt_record_predefined(void) {
    attach(MPI_COMM_WORLD, WORLD_LINEAGE);
    attach(MPI_COMM_SELF, SELF_LINEAGE);
    world = look_up(MPI_COMM_WORLD);
}

void rt_communicators_start(void) {
    PMPI_Comm_create_keyval(on_copy, on_delete, &key, NULL);
}

void rt_communicators_finish(void) {
    PMPI_Comm_free_keyval(&key);
    generation++;
    world = NULL;
    rt_map_clear(&repeats.index_of);
}
