#include "collectives/channel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

static atomic_int channel_key = MPI_KEYVAL_INVALID;

void rt_channel_free(rt_channel *channel) {
    if (!channel)
        return;
    rt_tree_free(channel->hierarchy);
    free(channel->peers);
    free(channel->scratch.memory);
    free(channel->input_scratch.memory);
    free(channel->pair_scratch.memory);
    free(channel->word_scratch.memory);
    free(channel->accumulator_scratch.memory);
    free(channel);
}

static int delete_channel(MPI_Comm comm, int key, void *attribute, void *state) {
    (void)comm, (void)key, (void)state;
    rt_channel *channel = attribute;
    int finalized;
    MPI_Finalized(&finalized); /* MPI_COMM_WORLD's attributes may be deleted that late */
    if (!finalized)
        MPI_Comm_free(&channel->comm);
    rt_channel_free(channel);
    return MPI_SUCCESS;
}

static void create_key(void) {
    static pthread_mutex_t creating = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&creating);
    int key = channel_key;
    if (key == MPI_KEYVAL_INVALID)
        MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, delete_channel, &key, NULL);
    channel_key = key;
    pthread_mutex_unlock(&creating);
}

void rt_channels_finish(void) {
    int key = atomic_exchange(&channel_key, MPI_KEYVAL_INVALID);
    if (key != MPI_KEYVAL_INVALID)
        MPI_Comm_free_keyval(&key);
}

int rt_channel_out_of_memory(const rt_channel *channel) {
    MPI_Comm_call_errhandler(channel->user_comm, MPI_ERR_NO_MEM);
    return MPI_ERR_NO_MEM;
}

int rt_refuse_intercommunicator(MPI_Comm comm) {
    int is_inter = 0;
#ifdef RT_SIMGRID /* which has no intercommunicators, and aborts when asked */
    (void)comm;
#else
    RT_MPI_TRY(MPI_Comm_test_inter(comm, &is_inter));
#endif
    return is_inter ? MPI_ERR_COMM : MPI_SUCCESS;
}

static int open_channel(MPI_Comm comm, rt_channel **channel) {
    rt_channel opened = {.user_comm = comm};
    RT_MPI_TRY(rt_refuse_intercommunicator(comm));
    /* A split, unlike a dup, does not run the copy callbacks of the user's attributes. */
    RT_MPI_TRY(MPI_Comm_split(comm, 0, 0, &opened.comm));
    MPI_Comm_rank(comm, &opened.rank);
    MPI_Comm_size(comm, &opened.size);
    if (RT_NEW(*channel, 1) != RT_OK)
        return rt_channel_out_of_memory(&opened);
    **channel = opened;
    return MPI_Comm_set_attr(comm, channel_key, *channel);
}

int rt_channel_of(MPI_Comm comm, rt_channel **channel) {
    if (channel_key == MPI_KEYVAL_INVALID)
        create_key();
    int found;
    RT_MPI_TRY(MPI_Comm_get_attr(comm, channel_key, channel, &found));
    return found ? MPI_SUCCESS : open_channel(comm, channel);
}

int rt_channel_new_shared(MPI_Comm user_comm, rt_channel **channel) {
    rt_channel opened = {.user_comm = user_comm};
    MPI_Comm_rank(user_comm, &opened.rank);
    MPI_Comm_size(user_comm, &opened.size);
    RT_OWNED int *peers = NULL;
    if (RT_NEW(peers, (size_t)opened.size) != RT_OK || RT_NEW(*channel, 1) != RT_OK)
        return rt_channel_out_of_memory(&opened);
    opened.peers = memset(RT_TAKE(peers), -1, (size_t)opened.size * sizeof(int));
    **channel = opened;
    return MPI_SUCCESS;
}

/* One at a time, since a library may search the whole group for each, and a rank has few peers. */
int rt_channel_peer(rt_channel *channel, int rank) {
    if (!channel->peers || rank == MPI_PROC_NULL)
        return rank;
    if (channel->peers[rank] < 0) {
        MPI_Group users;
        MPI_Group shared;
        MPI_Comm_group(channel->user_comm, &users);
        MPI_Comm_group(channel->comm, &shared);
        MPI_Group_translate_ranks(users, 1, &rank, shared, &channel->peers[rank]);
        MPI_Group_free(&users);
        MPI_Group_free(&shared);
    }
    return channel->peers[rank];
}

int rt_channel_reserve(const rt_channel *channel, rt_buffer *buffer, size_t bytes) {
    if (bytes <= buffer->bytes)
        return MPI_SUCCESS;
    free(buffer->memory);
    buffer->bytes = RT_NEW_ALIGNED(buffer->memory, bytes) == RT_OK ? bytes : 0;
    return buffer->memory ? MPI_SUCCESS : rt_channel_out_of_memory(channel);
}
