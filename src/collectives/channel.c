#include "collectives/channel.h"

#include <string.h>

void rt_channel_free(rt_channel *channel) {
    if (!channel)
        return;
#ifndef RT_SUMS_ONLY
    rt_tree_free(channel->hierarchy);
#endif
    free(channel->peers);
    free(channel->scratch.memory);
    free(channel->input_scratch.memory);
    free(channel->pair_scratch.memory);
    free(channel->word_scratch.memory);
    free(channel->accumulator_scratch.memory);
    free(channel);
}

int rt_channel_out_of_memory(const rt_channel *channel) {
    MPI_Comm_call_errhandler(channel->user_comm, MPI_ERR_NO_MEM);
    return MPI_ERR_NO_MEM;
}

bool rt_world_is_running(void) {
    int initialized;
    int finalized;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    return initialized && !finalized;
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

int rt_channel_new_shared(MPI_Comm user_comm, rt_channel **channel) {
    rt_channel opened = {.user_comm = user_comm};
    MPI_Comm_rank(user_comm, &opened.rank);
    MPI_Comm_size(user_comm, &opened.rank_count);
    RT_OWNED int *peers = NULL;
    if (RT_NEW(peers, (size_t)opened.rank_count) != RT_OK || RT_NEW(*channel, 1) != RT_OK)
        return rt_channel_out_of_memory(&opened);
    opened.peers = memset(RT_TAKE(peers), -1, (size_t)opened.rank_count * sizeof(int));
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

int rt_channel_transfer(rt_channel *channel, MPI_Datatype type, const void *out, int out_elements,
                        int to, void *in, int in_elements, int from) {
    MPI_Comm comm = channel->comm;
    int tag = channel->tag;
    bool sends = to != MPI_PROC_NULL && out_elements > 0;
    bool receives = from != MPI_PROC_NULL && in_elements > 0;
    to = rt_channel_peer(channel, to);
    from = rt_channel_peer(channel, from);
    if (sends && receives)
        return MPI_Sendrecv(out, out_elements, type, to, tag, in, in_elements, type, from, tag,
                            comm, MPI_STATUS_IGNORE);
    if (sends)
        return MPI_Send(out, out_elements, type, to, tag, comm);
    if (receives)
        return MPI_Recv(in, in_elements, type, from, tag, comm, MPI_STATUS_IGNORE);
    return MPI_SUCCESS;
}

int rt_channel_reserve(const rt_channel *channel, rt_buffer *buffer, size_t bytes) {
    if (bytes <= buffer->bytes)
        return MPI_SUCCESS;
    free(buffer->memory);
    buffer->bytes = RT_NEW_ALIGNED(buffer->memory, bytes) == RT_OK ? bytes : 0;
    return buffer->memory ? MPI_SUCCESS : rt_channel_out_of_memory(channel);
}
