#include "audit/parallel/transport.h"

#include "mpi/waiting.h"

#include <string.h>

enum { PIECE_BYTES = 1 << 18, TAG = 0 };

rt_transport rt_transport_new(MPI_Comm comm) {
    rt_transport transport = {.comm = comm};
    MPI_Comm_rank(comm, &transport.rank);
    MPI_Comm_size(comm, &transport.ranks);
    transport.status = RT_NEW(transport.piece, PIECE_BYTES);
    return transport;
}

static void keep_piece(rt_transport *transport, size_t bytes, rt_byte_list *in) {
    if (transport->status != RT_OK || bytes == 0)
        return;
    transport->status = RT_RESERVE(in->memory, in->capacity, in->bytes + bytes);
    if (transport->status != RT_OK)
        return;
    memcpy(in->memory + in->bytes, transport->piece, bytes);
    in->bytes += bytes;
}

/* No length is sent ahead. A piece that is not full is the last, even if it must be empty. */
void rt_transport_exchange(rt_transport *transport, rt_buffer out, int to, rt_byte_list *in,
                           int from) {
    for (size_t sent = 0; to != MPI_PROC_NULL || from != MPI_PROC_NULL;) {
        size_t bytes = RT_MIN(out.bytes - sent, PIECE_BYTES);
        MPI_Request receiving = MPI_REQUEST_NULL;
        MPI_Request sending = MPI_REQUEST_NULL;
        MPI_Status status;
        int received = 0;
        if (from != MPI_PROC_NULL)
            MPI_Irecv(transport->piece, PIECE_BYTES, MPI_BYTE, from, TAG, transport->comm,
                      &receiving);
        if (to != MPI_PROC_NULL)
            MPI_Isend(bytes ? (char *)out.memory + sent : NULL, (int)bytes, MPI_BYTE, to, TAG,
                      transport->comm, &sending);
        rt_wait_politely(&receiving, &status);
        rt_wait_politely(&sending, MPI_STATUS_IGNORE);
        if (from != MPI_PROC_NULL)
            MPI_Get_count(&status, MPI_BYTE, &received);
        keep_piece(transport, (size_t)received, in);
        sent += bytes;
        to = bytes < PIECE_BYTES ? MPI_PROC_NULL : to;
        from = received < PIECE_BYTES ? MPI_PROC_NULL : from;
    }
}

void rt_transport_reduce(rt_transport *transport, void *state, rt_packer *pack, rt_merger *merge) {
    int distance = 1;
    for (; distance < transport->ranks && !(transport->rank & distance); distance *= 2) {
        rt_byte_list packed = {0};
        if (transport->rank + distance < transport->ranks)
            rt_transport_exchange(transport, (rt_buffer){0}, MPI_PROC_NULL, &packed,
                                  transport->rank + distance);
        if (transport->status == RT_OK && packed.bytes > 0)
            transport->status = merge(state, packed.memory);
        free(packed.memory);
    }
    if (transport->rank == 0)
        return;
    rt_buffer packed = {0};
    if (transport->status == RT_OK)
        transport->status = pack(state, &packed);
    rt_transport_exchange(transport, transport->status == RT_OK ? packed : (rt_buffer){0},
                          transport->rank - distance, NULL, MPI_PROC_NULL);
    free(packed.memory);
}
