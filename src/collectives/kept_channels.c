/* The channel of each communicator, kept from its first collective until it is freed.
 *
 * The usual way to keep such a thing is an attribute under one key that is made once. But a library
 * may forget all keys when its last session ends, and give their numbers to the program in the next
 * one, and it tells nobody. So no key outlives its communicator here: a table finds the channel by
 * the communicator's handle, and each entry has a key of its own, whose callback removes it. */
#include "collectives/channel.h"

#include "base/hash.h"
#include "base/stack.h"

#include <pthread.h>

typedef struct entry {
    MPI_Comm comm;
    rt_channel *channel;
    int key; /* under which `comm` has this entry as an attribute */
    bool was_made_in_world;
    struct entry *next;
} entry;

enum { BUCKETS = 256 };

/* No MPI call is made under the lock, since the library may hold its own during a callback. */
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;
static entry *table[BUCKETS];

/* The link that points to the communicator's entry, or else the one that ends its bucket. */
static entry **link_to(MPI_Comm comm) {
    entry **link = &table[rt_mix((uintptr_t)comm) % BUCKETS];
    while (*link && (*link)->comm != comm)
        link = &(*link)->next;
    return link;
}

static entry *find_entry(MPI_Comm comm) {
    pthread_mutex_lock(&table_lock);
    entry *found = *link_to(comm);
    pthread_mutex_unlock(&table_lock);
    return found;
}

static void add_entry(entry *added) {
    pthread_mutex_lock(&table_lock);
    *link_to(added->comm) = added;
    pthread_mutex_unlock(&table_lock);
}

static entry *take_entry(MPI_Comm comm) {
    pthread_mutex_lock(&table_lock);
    entry **link = link_to(comm);
    entry *taken = *link;
    if (taken)
        *link = taken->next;
    pthread_mutex_unlock(&table_lock);
    return taken;
}

static void free_entry(entry *freed) {
    if (freed)
        rt_channel_free(freed->channel);
    free(freed);
}

void rt_channels_finish(void) {
    pthread_mutex_lock(&table_lock);
    for (size_t i = 0; i < BUCKETS; i++)
        while (table[i]) {
            entry *first = table[i];
            table[i] = first->next;
            free_entry(first);
        }
    pthread_mutex_unlock(&table_lock);
}

static int close_channel(MPI_Comm comm, int key, void *attribute, void *state) {
    (void)key, (void)attribute, (void)state;
    entry *closed = take_entry(comm);
    /* The world's attributes may be deleted so late in MPI_Finalize that no call is allowed. A
     * session's communicators can still be in use after that, and must be cleaned up. */
    bool is_too_late = comm == MPI_COMM_WORLD && !rt_world_is_running();
    if (closed && !is_too_late) {
        MPI_Comm_free(&closed->channel->comm);
        MPI_Comm_free_keyval(&closed->key);
    }
    free_entry(closed);
    return MPI_SUCCESS;
}

/* If a program ends a session without freeing a communicator, no callback runs, and a communicator
 * of a later session may get the same handle. Only the attribute tells the two apart. */
static bool is_current(const entry *found) {
    if (found->was_made_in_world && rt_world_is_running())
        return true; /* The library cannot have shut down since. */
    /* To ask for a forgotten key is an error, which must not reach the program's handler. */
    MPI_Errhandler programs;
    MPI_Comm_get_errhandler(found->comm, &programs);
    MPI_Comm_set_errhandler(found->comm, MPI_ERRORS_RETURN);
    void *attribute = NULL;
    int is_set = false;
    int code = MPI_Comm_get_attr(found->comm, found->key, &attribute, &is_set);
    MPI_Comm_set_errhandler(found->comm, programs);
    MPI_Errhandler_free(&programs);
    return code == MPI_SUCCESS && is_set && attribute == found;
}

/* A split, unlike a dup, does not run the copy callbacks of the user's attributes. */
static int duplicate_user_comm(void *argument) {
    rt_channel *channel = argument;
    return MPI_Comm_split(channel->user_comm, 0, 0, &channel->comm);
}

static int open_channel(MPI_Comm comm, rt_channel **channel) {
    rt_channel opened = {.user_comm = comm};
    RT_MPI_TRY(rt_refuse_intercommunicator(comm));
    RT_MPI_TRY(rt_call_with_stack_room(duplicate_user_comm, &opened));
    MPI_Comm_rank(comm, &opened.rank);
    MPI_Comm_size(comm, &opened.rank_count);
    RT_OWNED rt_channel *kept = NULL;
    RT_OWNED entry *added = NULL;
    if (RT_NEW(kept, 1) != RT_OK || RT_NEW(added, 1) != RT_OK)
        return rt_channel_out_of_memory(&opened);
    *kept = opened;
    *added = (entry){.comm = comm, .was_made_in_world = rt_world_is_running()};
    RT_MPI_TRY(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, close_channel, &added->key, NULL));
    RT_MPI_TRY(MPI_Comm_set_attr(comm, added->key, added));
    *channel = added->channel = RT_TAKE(kept);
    add_entry(RT_TAKE(added));
    return MPI_SUCCESS;
}

int rt_channel_of(MPI_Comm comm, rt_channel **channel) {
    const entry *found = find_entry(comm);
    if (found && is_current(found)) {
        *channel = found->channel;
        return MPI_SUCCESS;
    }
    free_entry(take_entry(comm)); /* Its key and its duplicate died with their session. */
    return open_channel(comm, channel);
}
